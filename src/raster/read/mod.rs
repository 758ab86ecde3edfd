//! Reads picture files, which are known by their content.

mod bmp_gif;
mod directory;
mod exif;
mod failure;
mod jpeg;
mod png;
mod pnm;
mod sequence;
#[cfg(test)]
mod tests;
mod tiff;
mod tiff_view;

use std::io::{BufRead, Read, Seek, SeekFrom};

pub(crate) use self::tiff::read_tiff_page;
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

/// Whether a file that starts with `head` is a picture other than a TIFF. [`Reader`] then reads
/// it, or names its format in the error.
pub(crate) fn is_picture(head: &[u8]) -> bool {
    FileFormat::of(&head[..head.len().min(HEAD_BYTES as usize)]).is_some()
}

/// The pages of a PNG, JPEG, BMP, GIF, PBM, PGM or PPM file. All but BMP and GIF can have several.
pub(crate) struct Reader<R> {
    input: R,
    format: FileFormat,
    limits: Limits,
    /// Where each page starts. One that cannot be read is the last.
    offsets: Vec<u64>,
}

impl<R: BufRead + Seek> Reader<R> {
    /// Finds the format and the pages of the file that starts at the input's position.
    pub(crate) fn new(mut input: R, limits: Limits) -> Result<Self> {
        let (mut offsets, mut head) = (vec![input.stream_position()?], Vec::new());
        input.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        input.seek(SeekFrom::Start(offsets[0]))?;
        let format = FileFormat::of(&head)
            .ok_or_else(|| Error::malformed(format!("not a picture: expected {FORMATS_READ}")))?;
        // What stops a page from being skipped is reported when it is read.
        while match format {
            FileFormat::Pnm => pnm::skip(&mut input, limits).is_ok() && pnm::has_more(&mut input)?,
            FileFormat::Png => sequence::skip_png(&mut input).unwrap_or(false),
            FileFormat::Jpeg => sequence::skip_jpeg(&mut input).unwrap_or(false),
            _ => false,
        } {
            offsets.push(input.stream_position()?);
            limits.check_pages(offsets.len())?;
        }
        Ok(Self { input, format, limits, offsets })
    }

    pub(crate) fn page_count(&self) -> usize {
        self.offsets.len()
    }

    /// Reads a page, whose index must be less than the count.
    pub(crate) fn page(&mut self, index: usize) -> Result<Picture> {
        let (input, limits) = (&mut self.input, self.limits);
        let start = input.seek(SeekFrom::Start(self.offsets[index]))?;
        let length = self.offsets.get(index + 1).map_or(u64::MAX, |end| end - start);
        let picture = match self.format {
            FileFormat::Png => png::read(input, limits),
            FileFormat::Pnm => pnm::read(input, limits),
            FileFormat::Jpeg => jpeg::read(input.take(length), limits),
            FileFormat::Bmp => bmp_gif::read_bmp(input, limits),
            FileFormat::Gif => bmp_gif::read_gif(input, limits),
            FileFormat::Other(name) => Err(Error::unsupported(format!(
                "{name} pictures are not supported; save it as {FORMATS_READ}"
            ))),
        };
        picture.map_err(|error| error.on_page((index > 0).then_some(index)))
    }
}
