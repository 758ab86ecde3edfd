//! From pixels to changing elements.

use alloc::vec;
use alloc::vec::Vec;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x32, u8x64, u32x8};

use super::{PixelFormat, Row};

/// Bytes that are searched at once: one for each bit of a mask.
const BLOCK: usize = 64;

/// For each byte, the places of its 1 bits, counted from the high bit.
static PLACES_OF_ONES: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut place, mut count) = (0, 0);
        while place < 8 {
            if byte & (0x80 >> place) != 0 {
                table[byte][count] = place;
                count += 1;
            }
            place += 1;
        }
        byte += 1;
    }
    table
};

/// Finds the changing elements of rows of one width.
pub(crate) struct ChangeFinder {
    level: Level,
    /// The imaginary white byte left of the row, the packed row, and zeros up to a whole block.
    padded: Vec<u8>,
}

impl ChangeFinder {
    pub(crate) fn new(width: u32) -> Self {
        let size = 1 + PixelFormat::BlackIs1.row_bytes(width).next_multiple_of(BLOCK);
        Self { level: crate::simd::level(), padded: vec![0; size] }
    }

    /// Sets `row` to the changes in `pixels`, which must be exactly one row.
    pub(crate) fn find(&mut self, pixels: &[u8], format: PixelFormat, row: &mut Row) {
        dispatch!(self.level, simd => self.find_with(simd, pixels, format, row));
    }

    /// As `find`, for a caller that has chosen its vector instructions already.
    #[inline(always)]
    pub(crate) fn find_with<S: Simd>(
        &mut self,
        simd: S,
        pixels: &[u8],
        format: PixelFormat,
        row: &mut Row,
    ) {
        let white_is_1 = matches!(format, PixelFormat::BlackIs0 | PixelFormat::Grey);
        if is_all(simd, pixels, if white_is_1 { 0xFF } else { 0 }) {
            return row.clear();
        }
        let packed = &mut self.padded[1..];
        match format {
            PixelFormat::BlackIs1 | PixelFormat::BlackIs0 => {
                packed[..pixels.len()].copy_from_slice(pixels)
            }
            PixelFormat::Grey | PixelFormat::InvertedGrey => pack_high_bits(pixels, packed),
        }
        // A change is a change in either polarity; only the white at the left edge differs.
        self.padded[0] = u8::from(white_is_1);
        find_in_blocks(simd, &self.padded, row);
    }
}

/// Whether a row of at least one vector holds only this byte. The last vector overlaps the others.
#[inline(always)]
fn is_all<S: Simd>(simd: S, pixels: &[u8], byte: u8) -> bool {
    let Some(last) = pixels.last_chunk() else { return false };
    let mut others = u8x32::load_array_ref(simd, last) ^ byte;
    for block in pixels.as_chunks().0 {
        others |= u8x32::load_array_ref(simd, block) ^ byte;
    }
    others.simd_eq(0).all_true()
}

fn pack_high_bits(grey: &[u8], packed: &mut [u8]) {
    for (pixels, byte) in grey.chunks(8).zip(packed) {
        *byte = (0..).zip(pixels).fold(0, |byte, (place, pixel)| byte | (pixel & 0x80) >> place);
    }
}

#[inline(always)]
fn find_in_blocks<S: Simd>(simd: S, padded: &[u8], row: &mut Row) {
    row.restart();
    let (slots, mut end) = row.open();
    let (blocks, left_neighbours) =
        (padded[1..].as_chunks::<BLOCK>().0, padded.as_chunks::<BLOCK>().0);
    for (index, (block, left)) in blocks.iter().zip(left_neighbours).enumerate() {
        let (block, left) = (u8x64::load_array_ref(simd, block), u8x64::load_array_ref(simd, left));
        // A pixel that differs from the one on its left leaves a 1 bit.
        let edges = block ^ (block >> 1 | left << 7);
        let mut busy_bytes = edges.simd_ne(0).to_bitmask();
        let edges = edges.to_array();
        while busy_bytes != 0 {
            let byte = busy_bytes.trailing_zeros() as usize;
            busy_bytes &= busy_bytes - 1;
            let ones = edges[byte];
            let places = u32x8::load_array_ref(simd, &PLACES_OF_ONES[usize::from(ones)]);
            // All eight are stored; the next store overwrites those that were not changes.
            (places + ((index * BLOCK + byte) * 8) as u32).store_slice(&mut slots[end..end + 8]);
            end += ones.count_ones() as usize;
        }
    }
    // This also drops the changes that the padding made.
    row.close(end);
}
