//! Scales down a black-and-white page by its changing elements, with no picture in between.

use crate::bernsen;
use crate::bitmap::{Bitmap, Scaler, words};
use crate::error::Result;

/// Shrunk any further, a line of one pixel would be too faint for the threshold.
const MAX_RATIO: u32 = 6;

/// Whether the bitmap is text or line art that is to shrink moderately. A halftone is not: it
/// would lose its tones, so it must become grey and be dithered anew.
pub(super) fn suits(bitmap: &Bitmap, (width, height): (u32, u32)) -> bool {
    /// In a word of 64 pixels at the new size. Small print has up to 24.
    const HALFTONE_CHANGES: u64 = 30;
    /// One word in so many is a square inch of a page.
    const MAX_HALFTONE_SHARE: usize = 100;
    let shrinks = |from: u32, to: u32| to <= from && from.div_ceil(to) <= MAX_RATIO;
    let dense = HALFTONE_CHANGES * u64::from(width) / u64::from(bitmap.width());
    let is_dense = |&(_, word): &(u32, u64)| u64::from((word ^ word >> 1).count_ones()) > dense;
    shrinks(bitmap.width(), width)
        && shrinks(bitmap.height(), height)
        && bitmap.rows().step_by(4).flat_map(words::of_row).filter(is_dense).count() * 4
            <= bitmap.as_bytes().len() / 8 / MAX_HALFTONE_SHARE
}

/// Each new pixel gets the share of its area that is black, and is then thresholded.
pub(super) fn shrink(bitmap: &Bitmap, (width, height): (u32, u32)) -> Result<Bitmap> {
    let mut page = Bitmap::new(width, height)?;
    let mut scaler = Scaler::new(bitmap, width, height);
    bernsen::threshold(&mut page, 0..height, &[false; 256], |y, tones| scaler.line(y, tones));
    Ok(page)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halftones_and_enlargements_go_through_grey() {
        let strokes = Bitmap::from_fn(2480, 300, |x, _| x % 12 < 4).unwrap();
        let halftone = Bitmap::from_fn(2480, 300, |x, y| x < 600 && (x + 2 * y) % 5 < 2).unwrap();
        assert!(suits(&strokes, (1686, 196)));
        assert!(!suits(&halftone, (1686, 196)));
        assert!(!suits(&strokes, (1686, 391)));
    }
}
