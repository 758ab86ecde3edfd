//! Reads picture files, which are known by their content.

mod bmp_gif;
mod directory;
mod exif;
mod failure;
mod jpeg;
mod png;
mod pnm;
#[cfg(test)]
mod tests;
mod tiff;
mod tiff_view;

use std::fmt;
use std::io::{BufRead, Read, Seek};

pub use self::tiff::read_tiff_page;
use super::picture::Picture;
use crate::error::{Error, Result};
use crate::limits::Limits;

/// So many bytes at the start of a file tell its format.
const HEAD_BYTES: u64 = 64;
const FORMATS_READ: &str = "PNG, JPEG, TIFF, BMP, GIF, PBM, PGM or PPM";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FileFormat {
    Png,
    Pnm,
    Jpeg,
    Bmp,
    Gif,
    /// A picture format that is known only so that the error can name it.
    Other(&'static str),
}

impl FileFormat {
    fn of(head: &[u8]) -> Option<Self> {
        let has = |at: usize, magic: &[u8]| head.get(at..).is_some_and(|h| h.starts_with(magic));
        let has_brand = |brand: &[u8]| has(4, b"ftyp") && has(8, brand);
        Some(match head {
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            _ if jpeg::starts(head) => Self::Jpeg,
            _ if has(0, b"GIF87a") || has(0, b"GIF89a") => Self::Gif,
            _ if bmp_gif::starts_bmp(head) => Self::Bmp,
            _ if pnm::starts(head) => Self::Pnm,
            _ if has(0, b"P7\nWIDTH") => Self::Other("PAM"),
            _ if has(0, b"RIFF") && has(8, b"WEBP") => Self::Other("WebP"),
            _ if has_brand(b"hei") || has_brand(b"mif1") => Self::Other("HEIC"),
            _ if has_brand(b"avi") => Self::Other("AVIF"),
            _ if has(0, b"\0\0\0\x0CjP  ") => Self::Other("JPEG 2000"),
            _ if has(0, b"\0\0\0\x0CJXL ") => Self::Other("JPEG XL"),
            _ => return None,
        })
    }
}

/// Whether a file that starts with these 64 bytes is a picture other than a TIFF. [`Reader`] then
/// reads it, or names its format in the error.
pub fn is_picture(head: &[u8]) -> bool {
    FileFormat::of(head).is_some()
}

/// The pages of a PNG, JPEG, BMP, GIF, PBM, PGM or PPM file, read one at a time.
///
/// Only the last three have more than one page. Nothing follows an error.
pub struct Reader<R> {
    input: R,
    format: FileFormat,
    limits: Limits,
    pages_read: usize,
    finished: bool,
}

impl<R: BufRead + Seek> Reader<R> {
    /// Finds the format of the file that starts at the input's position.
    ///
    /// # Errors
    /// If reading fails, or the file is no picture.
    pub fn new(mut input: R, limits: Limits) -> Result<Self> {
        let mut head = Vec::new();
        input.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        input.seek_relative(-(head.len() as i64))?;
        let format = FileFormat::of(&head)
            .ok_or_else(|| Error::malformed(format!("not a picture: expected {FORMATS_READ}")))?;
        Ok(Self { input, format, limits, pages_read: 0, finished: false })
    }

    fn read_page(&mut self) -> Result<Option<Picture>> {
        let (input, limits) = (&mut self.input, self.limits);
        if self.pages_read > 0 && !(self.format == FileFormat::Pnm && pnm::has_more(&mut *input)?) {
            return Ok(None);
        }
        limits.check_pages(self.pages_read + 1)?;
        let picture = match self.format {
            FileFormat::Png => png::read(input, limits),
            FileFormat::Pnm => pnm::read(input, limits),
            FileFormat::Jpeg => jpeg::read(input, limits),
            FileFormat::Bmp => bmp_gif::read_bmp(input, limits),
            FileFormat::Gif => bmp_gif::read_gif(input, limits),
            FileFormat::Other(name) => Err(Error::unsupported(format!(
                "{name} pictures are not supported; save it as {FORMATS_READ}"
            ))),
        };
        picture.map(Some)
    }
}

impl<R: BufRead + Seek> Iterator for Reader<R> {
    type Item = Result<Picture>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let page = (self.pages_read > 0).then_some(self.pages_read);
        let next = self.read_page().map_err(|error| error.on_page(page)).transpose();
        self.pages_read += 1;
        self.finished = !matches!(next, Some(Ok(_)));
        next
    }
}

/// Where each page of a picture file starts. A page that cannot be read is the last.
#[cfg(feature = "pdf")]
pub(crate) fn page_offsets(input: &mut (impl BufRead + Seek), limits: Limits) -> Result<Vec<u64>> {
    let mut offsets = vec![input.stream_position()?];
    if Reader::new(&mut *input, limits)?.format == FileFormat::Pnm {
        while pnm::skip(input, limits).is_ok() && pnm::has_more(&mut *input)? {
            offsets.push(input.stream_position()?);
            limits.check_pages(offsets.len())?;
        }
    }
    Ok(offsets)
}

/// Reads the page at `index` of a picture file, at whose offset `input` stands.
#[cfg(feature = "pdf")]
pub(crate) fn read_page(
    input: impl BufRead + Seek,
    index: usize,
    limits: Limits,
) -> Result<Picture> {
    if index > 0 {
        return pnm::read(input, limits);
    }
    Reader::new(input, limits)?.next().unwrap_or_else(|| Err(Error::no_rows()))
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("format", &self.format).finish_non_exhaustive()
    }
}
