//! Packed rows as 64-bit words, the leftmost pixel in the high bit.

use alloc::vec;

use super::{Bitmap, last_byte_mask};

/// The 64 pixels from byte `start` on. Those past the end of the row are white.
#[inline]
pub(crate) fn load(row: &[u8], start: usize) -> u64 {
    let rest = row.get(start..).unwrap_or_default();
    match rest.first_chunk() {
        Some(bytes) => u64::from_be_bytes(*bytes),
        None => rest.iter().rev().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
    }
}

/// Writes as many of 64 pixels as fit from byte `start` on.
#[inline]
pub(crate) fn store(row: &mut [u8], start: usize, word: u64) {
    let (rest, bytes) = (&mut row[start..], word.to_be_bytes());
    match rest.first_chunk_mut() {
        Some(target) => *target = bytes,
        None => rest.copy_from_slice(&bytes[..rest.len()]),
    }
}

/// The 64 pixels from column `x` on. Those outside the row are white.
#[inline]
pub(crate) fn pixels_at(row: &[u8], x: i64) -> u64 {
    match usize::try_from(x) {
        Ok(x) => {
            let next = row.get(x / 8 + 8).map_or(0, |&byte| u64::from(byte));
            load(row, x / 8) << (x % 8) | next >> (8 - x % 8)
        }
        Err(_) if x > -64 => load(row, 0) >> -x,
        Err(_) => 0,
    }
}

/// Each word of a row, with the column of its first pixel.
#[inline]
pub(crate) fn of_row(row: &[u8]) -> impl DoubleEndedIterator<Item = (u32, u64)> {
    (0..row.len().div_ceil(8)).map(|index| (64 * index as u32, load(row, 8 * index)))
}

/// The offsets of a word's black pixels, left to right.
#[inline]
pub(crate) fn set_bits(word: u64) -> impl Iterator<Item = u32> {
    // The lowest bit is the cheapest to find and clear.
    let mut rest = if word == 0 { 0 } else { word.reverse_bits() };
    core::iter::from_fn(move || {
        let offset = (rest != 0).then(|| rest.trailing_zeros())?;
        rest &= rest - 1;
        Some(offset)
    })
}

/// Packs the low bit of each byte, the first into the high bit.
#[cfg(feature = "image")]
#[inline(always)]
pub(crate) fn pack_low_bits(mask: &[u8], packed: &mut [u8]) {
    // The product puts byte i's bit at place 63 - i, and no two partial products meet.
    let gather = |eight: [u8; 8]| {
        let bits = u64::from_le_bytes(eight) & 0x0101_0101_0101_0101;
        (bits.wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8
    };
    let (eights, rest) = mask.as_chunks();
    packed.iter_mut().zip(eights).for_each(|(byte, &eight)| *byte = gather(eight));
    if !rest.is_empty() {
        packed[eights.len()] =
            gather(core::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)));
    }
}

impl Bitmap {
    /// Replaces the word at column `x` of row `y` by `new_word(old_row, y, x)`. White rows stay.
    pub(crate) fn rewrite_rows(&mut self, new_word: impl Fn(&[u8], u32, i64) -> u64) {
        let (white, mask) = (vec![0; self.stride()], last_byte_mask(self.width));
        let mut old = white.clone();
        for y in 0..self.height {
            let row = self.row_mut(y);
            if *row != *white {
                old.copy_from_slice(row);
                for start in (0..row.len()).step_by(8) {
                    store(row, start, new_word(&old, y, 8 * start as i64));
                }
                row[row.len() - 1] &= mask;
            }
        }
    }
}
