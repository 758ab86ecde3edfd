//! A bitmap in grey at any size, each pixel the average of the area that it covers.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::{Bitmap, words};

/// Positions in the output are fixed-point numbers with this many bits after the point.
const FRACTION_BITS: u32 = 15;
const ONE: u64 = 1 << FRACTION_BITS;

/// Makes the output a line at a time, at a cost for each changing element and not each pixel.
///
/// A changing element raises or lowers the black area of every output pixel to its right. It is
/// noted as a step where it falls, and one running sum along the line then gives all the areas.
pub(crate) struct Scaler<'a> {
    bitmap: &'a Bitmap,
    lines: u64,
    /// Output pixels for each column, with 32 bits after the point.
    x_scale: u64,
    /// By how much each pixel's black area exceeds that of the pixel before. `ONE * ONE` is all.
    steps: Vec<i32>,
}

impl<'a> Scaler<'a> {
    /// A scaler to so many `lines` of `length` pixels. The bitmap must have rows.
    pub(crate) fn new(bitmap: &'a Bitmap, length: u32, lines: u32) -> Self {
        Self {
            bitmap,
            lines: lines.into(),
            x_scale: (u64::from(length) << 32).div_ceil(bitmap.width().into()),
            steps: vec![0; length as usize + 2],
        }
    }

    /// The rows that line `index` covers.
    pub(crate) fn rows(&self, index: u32) -> RangeInclusive<u64> {
        let (index, height) = (u64::from(index), u64::from(self.bitmap.height()));
        index * height / self.lines..=((index + 1) * height - 1) / self.lines
    }

    /// Writes line `index`, with 0 for black. If it is white, gives false and writes nothing.
    pub(crate) fn line(&mut self, index: u32, line: &mut [u8]) -> bool {
        // In these units a row is `lines` high, and a line `height`.
        let height = u64::from(self.bitmap.height());
        let (top, mut covered, mut has_ink) = (u64::from(index) * height, 0, false);
        for y in self.rows(index) {
            let end = ((y + 1) * self.lines - top).min(height) * ONE / height;
            has_ink |= self.add_row(self.bitmap.row(y as u32), (end - covered) as i32);
            covered = end;
        }
        if has_ink {
            let mut area = 0;
            for (grey, step) in line.iter_mut().zip(&self.steps) {
                area += step;
                *grey = !(((area >> FRACTION_BITS) * 255 + ONE as i32 / 2) >> FRACTION_BITS) as u8;
            }
            self.steps.fill(0);
        }
        has_ink
    }

    /// Adds a row that covers `weight` of the line's height, and says whether it has ink.
    fn add_row(&mut self, row: &[u8], mut weight: i32) -> bool {
        let (mut previous, mut ink) = (0, 0);
        for (left, word) in words::of_row(row) {
            for offset in words::set_bits(word ^ (word >> 1 | previous << 63)) {
                let position = (u64::from(left + offset) * self.x_scale) >> (32 - FRACTION_BITS);
                let (pixel, fraction) = ((position / ONE) as usize, (position % ONE) as i32);
                let steps = &mut self.steps[pixel..pixel + 2];
                steps[0] += weight * (ONE as i32 - fraction);
                steps[1] += weight * fraction;
                weight = -weight;
            }
            (previous, ink) = (word, ink | word);
        }
        ink != 0
    }
}
