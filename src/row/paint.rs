//! From changing elements to pixels.

use alloc::vec;
use alloc::vec::Vec;

use fearless_simd::{Level, dispatch};

use super::PixelFormat;

/// Paints rows of one width.
pub(crate) struct Painter {
    level: Level,
    width: u32,
    /// For a row that does not end on a word, a copy that does.
    whole_words: Vec<[u8; 8]>,
}

impl Painter {
    pub(crate) fn new(width: u32) -> Self {
        let ends_on_word = PixelFormat::BlackIs1.row_bytes(width).is_multiple_of(8);
        let words = if ends_on_word { 0 } else { width.div_ceil(64) as usize };
        Self { level: crate::simd::level(), width, whole_words: vec![[0; 8]; words] }
    }

    /// Paints into `pixels`, which must be exactly one row. Padding bits become 0.
    #[inline]
    pub(crate) fn paint(&mut self, changes: &[u32], format: PixelFormat, pixels: &mut [u8]) {
        match format {
            PixelFormat::BlackIs1 => self.paint_bits(changes, pixels),
            PixelFormat::BlackIs0 => {
                self.paint_bits(changes, pixels);
                pixels.iter_mut().for_each(|byte| *byte = !*byte);
                pixels[pixels.len() - 1] &= 0xFF << (self.width.wrapping_neg() % 8);
            }
            PixelFormat::Grey => paint_bytes(changes, 0xFF, pixels),
            PixelFormat::InvertedGrey => paint_bytes(changes, 0, pixels),
        }
    }

    #[inline(always)]
    fn paint_bits(&mut self, changes: &[u32], pixels: &mut [u8]) {
        let width = self.width;
        if self.whole_words.is_empty() {
            return dispatch!(self.level, _ => paint_words(changes, width, pixels.as_chunks_mut().0));
        }
        dispatch!(self.level, _ => paint_words(changes, width, &mut self.whole_words));
        pixels.copy_from_slice(&self.whole_words.as_flattened()[..pixels.len()]);
    }
}

/// A change flips every pixel from there to the end of its word of 64.
///
/// The word in hand stays in a register and is stored after every change, so that no branch asks
/// whether it is finished. Only a black run that covers a whole word takes one.
#[inline(always)]
fn paint_words(changes: &[u32], width: u32, words: &mut [[u8; 8]]) {
    let flip = |x: u32| u64::MAX >> (x % 64);
    words.fill([0; 8]);
    let (mut index, mut word) = (0, 0);
    let (black_runs, last_start) = changes.as_chunks();
    for &[start, end] in black_runs {
        let (first, last) = (start as usize / 64, end as usize / 64);
        word = core::hint::select_unpredictable(first == index, word, 0) ^ flip(start);
        words[first] = word.to_be_bytes();
        word = core::hint::select_unpredictable(last == first, word, u64::MAX) ^ flip(end);
        words[last] = word.to_be_bytes();
        if last > first + 1 {
            words[first + 1..last].fill([0xFF; 8]);
        }
        index = last;
    }
    if let &[start] = last_start {
        let rest = &mut words[start as usize / 64..];
        rest.fill([0xFF; 8]);
        rest[0] = (if start as usize / 64 == index { word } else { 0 } ^ flip(start)).to_be_bytes();
        let last = &mut rest[rest.len() - 1];
        *last = (u64::from_be_bytes(*last) & u64::MAX << (width.wrapping_neg() % 64)).to_be_bytes();
    }
}

fn paint_bytes(changes: &[u32], white: u8, pixels: &mut [u8]) {
    pixels.fill(white);
    for black_run in changes.chunks(2) {
        let end = black_run.get(1).map_or(pixels.len(), |&end| end as usize);
        pixels[black_run[0] as usize..end].fill(!white);
    }
}
