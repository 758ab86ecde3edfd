//! From changing elements to pixels.

use alloc::vec;
use alloc::vec::Vec;

use super::PixelFormat;

/// Paints rows of one width.
pub(crate) struct Painter {
    width: u32,
    /// For each 64 pixels, those that the changes among them flip. All zero between rows.
    flips: Vec<u64>,
    packed: Vec<[u8; 8]>,
}

impl Painter {
    pub(crate) fn new(width: u32) -> Self {
        let words = width.div_ceil(64) as usize;
        Self { width, flips: vec![0; words], packed: vec![[0; 8]; words] }
    }

    /// Paints into `pixels`, which must be exactly one row.
    pub(crate) fn paint(&mut self, changes: &[u32], format: PixelFormat, pixels: &mut [u8]) {
        match format {
            PixelFormat::BlackIs1 => pixels.copy_from_slice(self.packed(changes, false)),
            PixelFormat::BlackIs0 => pixels.copy_from_slice(self.packed(changes, true)),
            PixelFormat::Grey => paint_bytes(changes, 0xFF, pixels),
            PixelFormat::InvertedGrey => paint_bytes(changes, 0, pixels),
        }
    }

    /// The packed row, with zeros for padding.
    ///
    /// A change flips every pixel from there to the end of the row. Each flips the rest of its
    /// own word, and the colour is then carried from word to word, so no branch depends on how
    /// long a run is.
    #[inline]
    pub(crate) fn packed(&mut self, changes: &[u32], white_is_1: bool) -> &[u8] {
        for &change in changes {
            self.flips[change as usize / 64] ^= u64::MAX >> (change % 64);
        }
        let mut colour = u64::from(white_is_1).wrapping_neg();
        for (flips, bytes) in self.flips.iter_mut().zip(&mut self.packed) {
            let flips = core::mem::take(flips);
            *bytes = (flips ^ colour).to_be_bytes();
            colour ^= (flips & 1).wrapping_neg();
        }
        let row =
            &mut self.packed.as_flattened_mut()[..PixelFormat::BlackIs1.row_bytes(self.width)];
        if let Some(last) = row.last_mut().filter(|_| !self.width.is_multiple_of(8)) {
            *last &= !(0xFF >> (self.width % 8));
        }
        row
    }
}

fn paint_bytes(changes: &[u32], white: u8, pixels: &mut [u8]) {
    pixels.fill(white);
    for black_run in changes.chunks(2) {
        let end = black_run.get(1).map_or(pixels.len(), |&end| end as usize);
        pixels[black_run[0] as usize..end].fill(!white);
    }
}
