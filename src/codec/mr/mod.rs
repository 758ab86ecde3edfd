//! One row in two dimensions: its changing elements, told by those of the reference line above.
//!
//! ```text
//! reference line   . . . . . # # # # . . . .      b1: the first change right of a0 to the
//!                            b1      b2               colour opposite a0's; b2: the next
//! coding line      # # . . . . # # # # # . .      a0: how far the row is coded
//!                      a0      a1        a2       a1, a2: the next two changes
//! ```
//!
//! Pass mode moves a0 under b2, when b2 is left of a1. Vertical mode gives a1 as b1 and an offset
//! of at most 3. Horizontal mode gives the runs a0a1 and a1a2. At the start of a row a0 is -1.
//!
//! Positions are `i32` here. `b` is the slot of b1 in the reference line.

mod decoding;
mod encoding;
mod halftone;

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

pub(crate) use decoding::decode;
pub(super) use decoding::decode_modes;
pub(crate) use encoding::encode;
pub(super) use encoding::{encode_modes, most_bytes};

use crate::row::window;

/// The imaginary white pixel before a row.
pub(crate) const ROW_START: i32 = -1;
/// The elements in a vector, and so the vertical modes that are taken at once.
const LANES: usize = 8;

#[inline(always)]
fn load<S: Simd>(simd: S, slots: &[u32]) -> i32x8<S> {
    u32x8::from_slice(simd, &slots[..LANES]).cast_signed()
}

/// The first of the slots `b`, `b + 2`, `b + 4` ... whose element is right of `a0`, which must be
/// less than the width.
#[inline(always)]
fn find_b1<S: Simd>(simd: S, reference: &[u32], mut b: usize, a0: i32) -> usize {
    const SAME_COLOUR: u64 = 0b0101_0101;
    loop {
        let right_of_a0 =
            load(simd, window::<LANES>(reference, b)).simd_gt(a0).to_bitmask() & SAME_COLOUR;
        if right_of_a0 != 0 {
            return b + right_of_a0.trailing_zeros() as usize;
        }
        b += LANES;
    }
}
