//! What the tags of a directory say about its fax data, with a default for each that is missing.

use std::io::{self, Read, Seek};

use crate::codec::{Alignment, Coding, Format};
use crate::ifd::Directory;
use crate::ifd::tags::*;

impl<R: Read + Seek> Directory<'_, R> {
    /// The format of the data, if it is fax coded.
    pub(super) fn format(&mut self) -> io::Result<Option<Format>> {
        let format = match self.compression()? {
            compression::RLE => Format::rle(),
            compression::RLE_WORD_ALIGNED => Format::rle().with_alignment(Alignment::Word),
            compression::T6 => Format::tiff(Coding::Mmr),
            compression::T4 => {
                let flags = self.integer(T4_OPTIONS)?.unwrap_or(0);
                let coding =
                    if flags & options::TWO_DIMENSIONAL == 0 { Coding::Mh } else { Coding::Mr };
                let fill =
                    if flags & options::FILL == 0 { Alignment::None } else { Alignment::Byte };
                Format::tiff(coding).with_alignment(fill)
            }
            _ => return Ok(None),
        };
        Ok(Some(format.with_bit_order(self.bit_order()?)))
    }

    /// Whether white runs, which are the pixel value 0, stand for the darker colour.
    pub(super) fn is_inverted(&mut self) -> io::Result<bool> {
        Ok(match self.integer(PHOTOMETRIC)? {
            Some(photometric::BLACK_IS_ZERO) => true,
            Some(photometric::PALETTE) => {
                // The map has all reds, then all greens, then all blues: two of each, or 256.
                let map = self.integers(COLOR_MAP, 3 * 256)?;
                let brightness = |entry: usize| -> u128 {
                    let levels = map.iter().skip(entry).step_by((map.len() / 3).max(2));
                    levels
                        .zip([299, 587, 114])
                        .map(|(&level, share)| u128::from(level) * share)
                        .sum()
                };
                brightness(0) < brightness(1)
            }
            _ => false,
        })
    }
}
