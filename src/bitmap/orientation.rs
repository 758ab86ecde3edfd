//! Turning and mirroring.

use alloc::vec;

use super::{Bitmap, reserve, words};
use crate::error::Result;

/// What must be done to the stored pixels to show them upright: the Orientation of TIFF and EXIF.
///
/// The discriminants are the values of that tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Orientation {
    /// Nothing.
    #[default]
    Upright = 1,
    /// Swap left and right.
    FlipHorizontal = 2,
    /// Turn upside down.
    Rotate180 = 3,
    /// Swap top and bottom.
    FlipVertical = 4,
    /// Swap rows and columns.
    Transpose = 5,
    /// Turn a quarter clockwise.
    Rotate90 = 6,
    /// Swap rows and columns, then turn upside down.
    Transverse = 7,
    /// Turn a quarter anticlockwise.
    Rotate270 = 8,
}

impl Orientation {
    /// A clockwise turn, or `None` unless `degrees` is a multiple of 90. It may be negative.
    pub fn from_degrees(degrees: i32) -> Option<Self> {
        match degrees.rem_euclid(360) {
            0 => Some(Self::Upright),
            90 => Some(Self::Rotate90),
            180 => Some(Self::Rotate180),
            270 => Some(Self::Rotate270),
            _ => None,
        }
    }

    /// The meaning of a tag's value. Values outside 1 to 8 occur, and viewers ignore them.
    #[cfg(feature = "tiff")]
    pub(crate) fn from_tag(value: u64) -> Self {
        match value {
            2 => Self::FlipHorizontal,
            3 => Self::Rotate180,
            4 => Self::FlipVertical,
            5 => Self::Transpose,
            6 => Self::Rotate90,
            7 => Self::Transverse,
            8 => Self::Rotate270,
            _ => Self::Upright,
        }
    }

    /// Whether width and height change places.
    pub fn transposes(self) -> bool {
        self as u8 >= Self::Transpose as u8
    }

    /// The two flips come after any transposition.
    pub(crate) fn flips_horizontally(self) -> bool {
        matches!(self, Self::FlipHorizontal | Self::Rotate180 | Self::Rotate90 | Self::Transverse)
    }

    pub(crate) fn flips_vertically(self) -> bool {
        matches!(self, Self::FlipVertical | Self::Rotate180 | Self::Rotate270 | Self::Transverse)
    }
}

impl Bitmap {
    /// The picture after `orientation` is applied. Only a transposition needs a second buffer.
    pub(crate) fn oriented(mut self, orientation: Orientation) -> Result<Self> {
        if orientation.transposes() {
            // Swapping rows now is cheaper than mirroring them afterwards.
            if orientation.flips_horizontally() {
                self.flip_vertically();
            }
            self = self.transposed()?;
        } else if orientation.flips_horizontally() {
            self.flip_horizontally();
        }
        if orientation.flips_vertically() {
            self.flip_vertically();
        }
        Ok(self)
    }

    /// The picture with rows and columns swapped.
    pub(crate) fn transposed(&self) -> Result<Self> {
        let mut turned = Self::new(self.height, self.width)?;
        for top in (0..self.height).step_by(64) {
            for left in (0..self.width).step_by(64) {
                let mut block = [0; 64];
                for (word, y) in block.iter_mut().zip(top..self.height) {
                    *word = words::load(self.row(y), left as usize / 8);
                }
                if block != [0; 64] {
                    transpose(&mut block);
                    for (word, y) in block.into_iter().zip(left..self.width) {
                        words::store(turned.row_mut(y), top as usize / 8, word);
                    }
                }
            }
        }
        Ok(turned)
    }

    fn flip_vertically(&mut self) {
        let stride = self.stride();
        let mut rows = self.bytes.chunks_exact_mut(stride);
        while let (Some(upper), Some(lower)) = (rows.next(), rows.next_back()) {
            upper.swap_with_slice(lower);
        }
    }

    fn flip_horizontally(&mut self) {
        let last_word = i64::from(self.width) - 64;
        self.rewrite_rows(|row, _, x| words::pixels_at(row, last_word - x).reverse_bits());
    }

    /// The picture with every row twice. It grows in place, from its end.
    pub(crate) fn rows_doubled(mut self) -> Result<Self> {
        let stride = self.stride();
        let size = reserve(&mut self.bytes, self.width, 2 * u64::from(self.height))?;
        self.bytes.resize(size, 0);
        self.height *= 2;
        for y in (0..self.height as usize).rev() {
            self.bytes.copy_within(y / 2 * stride..(y / 2 + 1) * stride, y * stride);
        }
        Ok(self)
    }

    /// The picture with every column twice. It grows in place, from its end.
    pub(crate) fn columns_doubled(mut self) -> Result<Self> {
        let narrow = self.stride();
        self.width *= 2;
        let size = reserve(&mut self.bytes, self.width, self.height.into())?;
        self.bytes.resize(size, 0);
        let (wide, mut doubled) = (self.stride(), vec![[0; 2]; narrow]);
        for y in (0..self.height).rev() {
            for (pair, &byte) in doubled.iter_mut().zip(&self.bytes[y as usize * narrow..]) {
                *pair = double_bits(byte).to_be_bytes();
            }
            self.row_mut(y).copy_from_slice(&doubled.as_flattened()[..wide]);
        }
        Ok(self)
    }
}

/// Transposes 64x64 pixels: swaps the upper right and lower left quarters, then does the same
/// within each quarter, and so on down to single pixels.
fn transpose(block: &mut [u64; 64]) {
    // A constant size lets the compiler unroll and vectorise each step.
    fn swap_quarters<const SIZE: usize>(block: &mut [u64; 64]) {
        let right_halves = u64::MAX / ((1 << SIZE) + 1);
        for rows in block.chunks_exact_mut(2 * SIZE) {
            let (upper, lower) = rows.split_at_mut(SIZE);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper ^ *lower >> SIZE) & right_halves;
                *upper ^= difference;
                *lower ^= difference << SIZE;
            }
        }
    }
    swap_quarters::<32>(block);
    swap_quarters::<16>(block);
    swap_quarters::<8>(block);
    swap_quarters::<4>(block);
    swap_quarters::<2>(block);
    swap_quarters::<1>(block);
}

/// Each bit of `byte` twice.
fn double_bits(byte: u8) -> u16 {
    let mut bits = u16::from(byte);
    bits = (bits | bits << 4) & 0x0F0F;
    bits = (bits | bits << 2) & 0x3333;
    bits = (bits | bits << 1) & 0x5555;
    bits | bits << 1
}

#[cfg(test)]
mod tests {
    use super::Orientation::*;
    use super::*;

    fn drawn(rows: &[&str]) -> Bitmap {
        let is_black = |x: u32, y: u32| rows[y as usize].as_bytes()[x as usize] == b'#';
        Bitmap::from_fn(rows[0].len() as u32, rows.len() as u32, is_black).unwrap()
    }

    #[test]
    fn every_orientation_moves_the_pixels_as_tiff_says() {
        let expected: [(Orientation, &[&str]); 8] = [
            (Upright, &["##.", "..."]),
            (FlipHorizontal, &[".##", "..."]),
            (Rotate180, &["...", ".##"]),
            (FlipVertical, &["...", "##."]),
            (Transpose, &["#.", "#.", ".."]),
            (Rotate90, &[".#", ".#", ".."]),
            (Transverse, &["..", ".#", ".#"]),
            (Rotate270, &["..", "#.", "#."]),
        ];
        for (orientation, rows) in expected {
            assert_eq!(drawn(&["##.", "..."]).oriented(orientation).unwrap(), drawn(rows));
        }
    }

    #[test]
    fn turning_and_doubling_hold_across_words_and_padding() {
        for (width, height) in [(1, 1), (3, 70), (64, 64), (65, 7), (132, 129), (200, 63)] {
            let pattern = |x: u32, y: u32| (x * x + 3 * y * y + x * y) % 7 < 3;
            let picture = || Bitmap::from_fn(width, height, pattern).unwrap();
            let (right, bottom) = (width - 1, height - 1);
            let cases = [
                (
                    picture().oriented(Rotate90),
                    Bitmap::from_fn(height, width, |x, y| pattern(y, bottom - x)),
                ),
                (
                    picture().oriented(Rotate180),
                    Bitmap::from_fn(width, height, |x, y| pattern(right - x, bottom - y)),
                ),
                (
                    picture().oriented(Rotate270),
                    Bitmap::from_fn(height, width, |x, y| pattern(right - y, x)),
                ),
                (
                    picture().rows_doubled(),
                    Bitmap::from_fn(width, 2 * height, |x, y| pattern(x, y / 2)),
                ),
                (
                    picture().columns_doubled(),
                    Bitmap::from_fn(2 * width, height, |x, y| pattern(x / 2, y)),
                ),
            ];
            for (got, wanted) in cases {
                assert_eq!(got.unwrap(), wanted.unwrap());
            }
        }
    }
}
