//! JPEG, through the decoder that the `image` crate uses. Called directly, it can skip the colour,
//! and report broken data that `image` would fill in silently.

use std::io::Read;

use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::{JpegDecoder, SampleRatios};

use super::exif::Exif;
use super::failure;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::page::{Resolution, Unit};
use crate::raster::density::is_measured;
use crate::raster::grey::{check_size, zeroed};
use crate::raster::picture::Picture;
use crate::raster::samples::{Channels, Pixels};

/// Whether a file starts with the SOI marker and then a segment that can come first.
pub(super) fn starts(head: &[u8]) -> bool {
    matches!(head, [0xFF, 0xD8, 0xFF, 0xC0..=0xCF | 0xDB | 0xDD | 0xE0..=0xEF | 0xFE | 0xFF, ..])
}

pub(super) fn read(input: impl Read, limits: Limits) -> Result<Picture> {
    // No JPEG within the limits is larger than its pixels.
    let mut file = Vec::new();
    input.take((limits.pixels / 8).max(1 << 24)).read_to_end(&mut file)?;

    // Stray bytes between the headers are common and harmless. Faults in the pixels are neither.
    let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder =
        JpegDecoder::new_with_options(ZCursor::new(&file), options.set_strict_mode(false));
    decoder.decode_headers().map_err(explain)?;
    let (info, stored) =
        decoder.info().zip(decoder.input_colorspace()).ok_or_else(|| failure::cut_short("JPEG"))?;
    let (wanted, channels) = match stored {
        // Asked for grey, the decoder reads past the end of a picture whose colour is halved only
        // downwards, as it is in a camera's picture after a lossless turn.
        ColorSpace::YCbCr if info.sample_ratio == SampleRatios::V => {
            (ColorSpace::RGB, Channels::Rgb)
        }
        ColorSpace::Luma | ColorSpace::YCbCr => (ColorSpace::Luma, Channels::Grey),
        _ => (ColorSpace::RGB, Channels::Rgb),
    };
    decoder.set_options(options.set_strict_mode(true).jpeg_set_out_colorspace(wanted));

    let size = (u32::from(info.width), u32::from(info.height));
    // A progressive picture is held as 16-bit coefficients until its last scan.
    let held = if info.sof.is_progressive() { stored.num_components() } else { 0 };
    check_size(limits, size.0, size.1, 8 * wanted.num_components().max(2 * held) as u32)?;
    let mut data = zeroed(size.0 as usize * size.1 as usize * wanted.num_components())?;
    decoder.decode_into(&mut data).map_err(explain)?;

    let exif = decoder.exif().map(|exif| Exif::parse(exif)).unwrap_or_default();
    let jfif = jfif_resolution(&file);
    // One of the two is often a program's default, and the other the scanner's own.
    let resolution = [jfif, exif.resolution].into_iter().flatten().find(is_measured);
    let resolution = resolution.or(jfif).or(exif.resolution);
    Picture::new(Pixels::from_channels(size, channels, data)?, resolution, exif.orientation)
}

/// The density in the JFIF segment, which comes first if there is one.
fn jfif_resolution(file: &[u8]) -> Option<Resolution> {
    let [0xFF, 0xE0, _, _, b'J', b'F', b'I', b'F', 0, _, _, unit, x0, x1, y0, y1, ..] =
        *file.get(2..)?
    else {
        return None;
    };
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
