//! BMP and GIF, through the `image` crate.

use std::io::{BufRead, Read, Seek};

use image::codecs::bmp::BmpDecoder;
use image::codecs::gif::GifDecoder;
use image::{DynamicImage, ImageDecoder, ImageError, ImageResult};

use super::failure;
use crate::bitmap::Orientation;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::raster::density::from_per_metre;
use crate::raster::grey::check_size;
use crate::raster::image_crate::pixels_of;
use crate::raster::picture::Picture;
use crate::raster::samples::Pixels;

/// Where a BMP has the size of its second header, and its density.
const HEADER_SIZE_AT: usize = 14;
const DENSITY_AT: usize = 38;
/// The size of the oldest header, which has no density.
const CORE_HEADER: u32 = 12;

fn field(head: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*head.get(at..)?.first_chunk()?))
}

/// Whether a file starts like a BMP. Fax data can start `BM` too, but not go on to a header's size.
pub(super) fn starts_bmp(head: &[u8]) -> bool {
    head.starts_with(b"BM")
        && matches!(field(head, HEADER_SIZE_AT), Some(CORE_HEADER | 40 | 52 | 56 | 64 | 108 | 124))
}

pub(super) fn read_bmp(mut input: impl BufRead + Seek, limits: Limits) -> Result<Picture> {
    let mut head = Vec::new();
    input.by_ref().take(DENSITY_AT as u64 + 8).read_to_end(&mut head)?;
    input.seek_relative(-(head.len() as i64))?;
    let resolution = field(&head, DENSITY_AT)
        .zip(field(&head, DENSITY_AT + 4))
        .filter(|_| field(&head, HEADER_SIZE_AT) != Some(CORE_HEADER))
        .and_then(|(x, y)| from_per_metre(x, y));
    Picture::new(decode("BMP", BmpDecoder::new(input), limits)?, resolution, Orientation::Upright)
}

/// Reads the first frame.
pub(super) fn read_gif(input: impl BufRead + Seek, limits: Limits) -> Result<Picture> {
    Picture::new(decode("GIF", GifDecoder::new(input), limits)?, None, Orientation::Upright)
}

fn decode(format: &str, decoder: ImageResult<impl ImageDecoder>, limits: Limits) -> Result<Pixels> {
    let explain = |cause| explain(format, cause);
    let mut decoder = decoder.map_err(explain)?;
    let (width, height) = decoder.dimensions();
    check_size(limits, width, height, decoder.color_type().bits_per_pixel().into())?;
    // A GIF's frame has a size of its own.
    let mut frame_limits = image::Limits::no_limits();
    frame_limits.max_alloc = Some(limits.pixels / 8);
    decoder.set_limits(frame_limits).map_err(explain)?;
    pixels_of(DynamicImage::from_decoder(decoder).map_err(explain)?)
}

fn explain(format: &str, cause: ImageError) -> Error {
    match cause {
        ImageError::IoError(cause) => failure::from_io(format, cause),
        ImageError::Limits(_) => failure::too_large(format),
        ImageError::Unsupported(cause) => failure::unsupported(format, cause),
        cause => failure::broken(format, cause),
    }
}
