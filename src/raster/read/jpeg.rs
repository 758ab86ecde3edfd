//! JPEG, through the decoder that the `image` crate uses. Called directly, it can report
//! broken data that `image` would fill in silently.

use std::io::{self, BufRead};

use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::{JpegDecoder, SampleRatios};

use super::exif::Exif;
use super::{Decoded, failure, take};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::page::{Resolution, Unit};
use crate::raster::grey::{check_size, reserve};
use crate::raster::picture::Picture;

pub(super) const START_OF_IMAGE: u8 = 0xD8;
pub(super) const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;

/// What to decode the samples to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Colours {
    GreyOrRgb,
    /// Whatever they are, for a container that says what they mean.
    AsStored,
}

pub(super) fn read(file: &[u8], limits: Limits) -> Result<Picture> {
    let pixels = decode(file, Colours::GreyOrRgb, u8::MAX, limits)?.into_pixels()?;
    let exif =
        header_segment(file, 0xE1, b"Exif\0\0").map(|exif| Exif::parse(&exif)).unwrap_or_default();
    let jfif = jfif(file).and_then(|segment| jfif_resolution(&segment));
    // One of the two is often a program's default, and the other the scanner's own.
    let resolution = [jfif, exif.resolution].into_iter().flatten().find(Resolution::is_measured);
    Picture::new(pixels, resolution.or(jfif).or(exif.resolution), exif.orientation)
}

/// Decodes a JPEG as far as it is sound. The samples after a fault in its pixels are `blank`.
pub(super) fn decode(file: &[u8], colours: Colours, blank: u8, limits: Limits) -> Result<Decoded> {
    // Stray bytes between the headers are common and harmless. Faults in the pixels are neither.
    let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder =
        JpegDecoder::new_with_options(ZCursor::new(file), options.set_strict_mode(false));
    decoder.decode_headers().map_err(explain)?;
    let (info, stored) =
        decoder.info().zip(decoder.input_colorspace()).ok_or_else(|| failure::cut_short("JPEG"))?;
    let size = (u32::from(info.width), u32::from(info.height));
    // A progressive picture is held as 16-bit coefficients until its last scan.
    let held = if info.sof.is_progressive() { 2 * stored.num_components() } else { 0 };
    let check = |wanted: ColorSpace| {
        check_size(limits, size.0, size.1, 8 * wanted.num_components().max(held) as u32)
    };
    // Asked for grey, the decoder reads past the end of a picture whose colour is halved only
    // downwards, as it is in a camera's picture after a lossless turn.
    let can_skip_colour = stored == ColorSpace::YCbCr && info.sample_ratio != SampleRatios::V;
    let wanted = match stored {
        _ if colours == Colours::AsStored => stored,
        ColorSpace::Luma => stored,
        _ if can_skip_colour && check(ColorSpace::RGB).is_err() => ColorSpace::Luma,
        _ => ColorSpace::RGB,
    };
    check(wanted)?;
    decoder.set_options(options.set_strict_mode(true).jpeg_set_out_colorspace(wanted));

    let channels = wanted.num_components();
    let length = size.0 as usize * size.1 as usize * channels;
    let mut data = reserve(length)?;
    data.resize(length, blank);
    let fault = decoder.decode_into(&mut data).err().map(explain);
    Ok(Decoded { size, channels, data, fault })
}

/// Reads up to the next marker that is no part of coded data, and its segment if it has one.
pub(super) fn next_segment(input: &mut impl BufRead, segment: &mut Vec<u8>) -> io::Result<u8> {
    loop {
        input.skip_until(0xFF)?;
        let mut marker = 0xFF;
        while marker == 0xFF {
            [marker] = take(input)?;
        }
        let length = match marker {
            0 | 1 | 0xD0..=0xD7 => continue,
            START_OF_IMAGE | END_OF_IMAGE => 0,
            _ => u16::from_be_bytes(take(input)?).saturating_sub(2),
        };
        segment.resize(length.into(), 0);
        return input.read_exact(segment).map(|()| marker);
    }
}

/// What follows `name` in the first such segment before the pixels.
fn header_segment(mut file: &[u8], marker: u8, name: &[u8]) -> Option<Vec<u8>> {
    let mut segment = Vec::new();
    loop {
        let found =
            next_segment(&mut file, &mut segment).ok().filter(|&found| found != START_OF_SCAN)?;
        if found == marker && segment.starts_with(name) {
            return Some(segment.split_off(name.len()));
        }
    }
}

/// The JFIF segment. It should come first, but programs put comments and EXIF before it.
pub(super) fn jfif(file: &[u8]) -> Option<Vec<u8>> {
    header_segment(file, 0xE0, b"JFIF\0")
}

fn jfif_resolution(segment: &[u8]) -> Option<Resolution> {
    let [_, _, unit, x0, x1, y0, y1, ..] = *segment else { return None };
    let (x, y) = (u16::from_be_bytes([x0, x1]), u16::from_be_bytes([y0, y1]));
    let unit = match unit {
        1 => Unit::Inch,
        2 => Unit::Centimetre,
        _ if x == y => return None,
        _ => Unit::None,
    };
    Resolution::in_unit(x.into(), y.into(), unit)
}

fn explain(cause: DecodeErrors) -> Error {
    match cause {
        DecodeErrors::ExhaustedData | DecodeErrors::IoErrors(_) => failure::cut_short("JPEG"),
        DecodeErrors::Unsupported(_) => failure::unsupported("JPEG", cause),
        _ => failure::broken("JPEG", cause),
    }
}
