//! A TIFF page that is not fax coded. The `tiff` crate unpacks its samples; what they mean is
//! worked out here, as the crate knows neither palettes nor odd depths.

use std::io::{BufReader, Read, Seek};

use tiff_crate::decoder::Decoder;
use tiff_crate::tags::{PhotometricInterpretation as Photometric, SampleFormat, Tag};
use tiff_crate::{TiffError, TiffResult};

use super::directory::{Directory, Layout};
use super::failure;
use super::tiff_view::View;
use crate::bitmap::Orientation;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::raster::grey::{Grey, check_size, zeroed};
use crate::raster::picture::Picture;
use crate::raster::samples::{Pixels, luma, on_white, ramp, scale};

const FORMAT: &str = "TIFF page";
const JPEG_COMPRESSION: u64 = 7;
const LOW_BIT_FIRST: u64 = 2;
const PLANAR: u64 = 2;
const PREMULTIPLIED_ALPHA: u16 = 1;
const STRAIGHT_ALPHA: u16 = 2;

/// Reads the pixels of the TIFF page whose directory is at `directory_offset`, if it is not fax
/// coded. The rest of the file may hold anything. The picture's [`PageInfo`](crate::PageInfo) is
/// left empty.
///
/// # Errors
/// If reading fails, or the page is broken, of a kind that is not supported, or past `limits`.
pub(crate) fn read_tiff_page<R: Read + Seek>(
    reader: R,
    directory_offset: u64,
    limits: Limits,
) -> Result<Picture> {
    let from_io = |cause| failure::from_io(FORMAT, cause);
    let mut input = BufReader::new(reader);
    let mut magic = [0; 4];
    input.rewind().and_then(|()| input.read_exact(&mut magic)).map_err(from_io)?;
    let layout = Layout::of(&magic).ok_or_else(|| Error::malformed("not a TIFF file"))?;
    let mut directory = Directory::read(&mut input, layout, directory_offset).map_err(from_io)?;
    let kind = Kind::take_from(&mut directory, limits)?;

    let view = View::new(input, layout, directory_offset, directory)?;
    let mut crate_limits = tiff_crate::decoder::Limits::default();
    // Twice the pixels, as data can grow when it is compressed.
    crate_limits.intermediate_buffer_size = (limits.pixels / 4).try_into().unwrap_or(usize::MAX);
    let mut decoder = Decoder::new(view).map_err(explain)?.with_limits(crate_limits);
    Picture::new(kind.read(&mut decoder, limits)?, None, Orientation::Upright)
}

/// What the directory says about a page, before it is changed for the crate.
struct Kind {
    size: (u32, u32),
    photometric: Photometric,
    /// The bits of a pixel that is one sample of up to 15 bits, and so an index into its tones.
    index_bits: Option<u32>,
    reversed: bool,
}

impl Kind {
    /// Reads the directory, and leaves it describing the same samples in a way the crate knows.
    fn take_from(directory: &mut Directory, limits: Limits) -> Result<Self> {
        let number = |tag: Tag| directory.get(tag).map(|value| value.min(u32::MAX.into()) as u32);
        let required = |tag: Tag| {
            number(tag).ok_or_else(|| failure::broken(FORMAT, format!("it has no {tag:?} tag")))
        };
        let size = (required(Tag::ImageWidth)?, required(Tag::ImageLength)?);
        let photometric = required(Tag::PhotometricInterpretation)?;
        let photometric = u16::try_from(photometric)
            .ok()
            .and_then(Photometric::from_u16)
            .ok_or_else(|| failure::unsupported(FORMAT, format!("Photometric {photometric}")))?;
        let single = number(Tag::SamplesPerPixel).unwrap_or(1) == 1;
        let index_bits = Some(number(Tag::BitsPerSample).unwrap_or(1))
            .filter(|bits| single && (1..16).contains(bits));
        let (tile_width, tile_length) = (number(Tag::TileWidth), number(Tag::TileLength));
        check_size(limits, size.0, size.1, if index_bits == Some(1) { 1 } else { 8 })?;
        if let Some((width, length)) = tile_width.zip(tile_length) {
            // A small picture may have a tile far larger than itself, whatever the caller's limits.
            check_size(limits, width, length, 8)
                .or_else(|_| check_size(Limits::default(), width, length, 32))?;
        }
        let reversed = directory.get(Tag::FillOrder) == Some(LOW_BIT_FIRST)
            && directory.get(Tag::Compression) != Some(JPEG_COMPRESSION);

        if let Photometric::WhiteIsZero | Photometric::RGBPalette = photometric {
            directory.set(Tag::PhotometricInterpretation, Photometric::BlackIsZero.to_u16().into());
        }
        // The crate knows that the last tiles hang over the bottom only in the first plane, and
        // would run off the end of the others.
        if let Some(length) = tile_length
            .filter(|_| directory.get(Tag::PlanarConfiguration) == Some(PLANAR) && !single)
        {
            let rows = size.1.checked_next_multiple_of(length).unwrap_or(u32::MAX);
            directory.set(Tag::ImageLength, rows);
        }
        // Rows of 12-bit samples are rows of twelve times as many 1-bit ones.
        if let Some(bits @ 9..) = index_bits {
            directory.set(Tag::BitsPerSample, 1);
            directory.set(Tag::ImageWidth, size.0 * bits);
            directory.set(Tag::TileWidth, tile_width.unwrap_or(0) * bits);
        }
        Ok(Self { size, photometric, index_bits, reversed })
    }

    fn read<R: Read + Seek>(
        &self,
        decoder: &mut Decoder<View<R>>,
        limits: Limits,
    ) -> Result<Pixels> {
        let layout = decoder.image_buffer_layout().map_err(explain)?;
        let colour = decoder.colortype().map_err(explain)?;
        let (samples, bits) = (usize::from(colour.num_samples()), usize::from(colour.bit_depth()));
        if layout.sample_format != SampleFormat::Uint
            || !(self.index_bits.is_some() || matches!(bits, 8 | 16))
        {
            let cause = format!("samples of {bits} bits, in the format {:?}", layout.sample_format);
            return Err(failure::unsupported(FORMAT, cause));
        }
        let (width, height) = decoder.dimensions().map_err(explain)?;
        check_size(limits, width, height, (samples * bits) as u32)?;
        let palette = self.palette(decoder).map_err(explain)?;
        let extra: Option<Vec<u16>> =
            decoder.find_tag_unsigned_vec(Tag::ExtraSamples).map_err(explain)?;

        if self.reversed {
            decoder.inner().reverse_bits();
        }
        let mut data = zeroed(layout.complete_len)?;
        decoder.read_image_bytes(&mut data).map_err(explain)?;

        if let Some(bits) = self.index_bits {
            let mut tones = palette.unwrap_or_else(|| ramp((1 << bits) - 1));
            if self.photometric == Photometric::WhiteIsZero {
                tones.reverse();
            }
            return Pixels::from_indices(self.size, bits as usize, data, &tones);
        }
        let samples = Samples { data, count: samples, bytes: bits / 8, planar: layout.planes > 1 };
        let alpha = extra.and_then(|kinds| kinds.first().copied());
        let greys = self.greys(&samples, palette.as_deref(), alpha)?;
        Ok(Pixels::Grey(Grey::new(self.size.0, self.size.1, greys)?))
    }

    /// The grey of each colour in the ColorMap, which lists all reds, all greens, then all blues.
    fn palette(&self, decoder: &mut Decoder<impl Read + Seek>) -> TiffResult<Option<Vec<u8>>> {
        if self.photometric != Photometric::RGBPalette {
            return Ok(None);
        }
        let map = decoder.get_tag_u16_vec(Tag::ColorMap)?;
        // Old writers store 8-bit values in the 16-bit fields.
        let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
        let count = map.len() / 3;
        let colour =
            |index: usize| [0, 1, 2].map(|part| (map[part * count + index] >> shift) as u8);
        Ok(Some((0..count).map(|index| luma(colour(index))).collect()))
    }

    fn greys(
        &self,
        samples: &Samples,
        palette: Option<&[u8]>,
        alpha: Option<u16>,
    ) -> Result<Vec<u8>> {
        let colours = match self.photometric {
            Photometric::WhiteIsZero | Photometric::BlackIsZero | Photometric::RGBPalette => 1,
            Photometric::CMYK => 4,
            _ => 3,
        };
        let grey = |pixel: usize| {
            let sample = |index: usize| samples.high_byte(pixel, index);
            let grey = match self.photometric {
                Photometric::WhiteIsZero => !sample(0),
                Photometric::RGB => luma([0, 1, 2].map(sample)),
                Photometric::CMYK => scale(!luma([0, 1, 2].map(sample)), !sample(3)),
                // In YCbCr the first sample is the grey.
                _ => palette
                    .map_or(sample(0), |tones| *tones.get(samples.get(pixel, 0)).unwrap_or(&0)),
            };
            let counts_light =
                !matches!(self.photometric, Photometric::WhiteIsZero | Photometric::CMYK);
            // Without the tag, a sample after the colours is alpha in practice.
            match alpha.unwrap_or(STRAIGHT_ALPHA) {
                _ if samples.count <= colours => grey,
                PREMULTIPLIED_ALPHA if counts_light => grey.saturating_add(!sample(colours)),
                STRAIGHT_ALPHA => on_white(grey, sample(colours)),
                _ => grey,
            }
        };
        let pixels = self.size.0 as usize * self.size.1 as usize;
        if samples.count < colours || samples.data.len() < pixels * samples.count * samples.bytes {
            return Err(failure::broken(FORMAT, "its tags disagree about the size of a pixel"));
        }
        Ok((0..pixels).map(grey).collect())
    }
}

/// Samples of one or two bytes, in this machine's byte order.
struct Samples {
    data: Vec<u8>,
    /// How many a pixel has.
    count: usize,
    bytes: usize,
    /// Whether each kind of sample has a plane of its own.
    planar: bool,
}

impl Samples {
    fn get(&self, pixel: usize, index: usize) -> usize {
        let at = match self.planar {
            true => index * (self.data.len() / self.count) + pixel * self.bytes,
            false => (pixel * self.count + index) * self.bytes,
        };
        match self.bytes {
            1 => self.data[at].into(),
            _ => u16::from_ne_bytes([self.data[at], self.data[at + 1]]).into(),
        }
    }

    fn high_byte(&self, pixel: usize, index: usize) -> u8 {
        (self.get(pixel, index) >> (8 * (self.bytes - 1))) as u8
    }
}

fn explain(cause: TiffError) -> Error {
    match cause {
        TiffError::IoError(cause) => failure::from_io(FORMAT, cause),
        TiffError::UnsupportedError(cause) => failure::unsupported(FORMAT, cause),
        TiffError::LimitsExceeded => failure::too_large(FORMAT),
        cause => failure::broken(FORMAT, cause),
    }
}
