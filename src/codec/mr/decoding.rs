//! From mode codes to changing elements. Seven modes in eight are vertical, so those are taken up
//! to eight at a time, with one look-up and one vector addition.

use core::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i8x16, i32x8, u32x8, u64x2};

use super::halftone::{decode_short_modes, is_halftone};
use super::{LANES, find_b1};
use crate::bits::BitReader;
use crate::codec::fault::{FaultKind, Halt};
use crate::codec::mh::read_run;
use crate::codec::tables::{HORIZONTAL, PASS, VERTICAL_GROUP_BITS, VERTICAL_GROUPS, VerticalGroup};
use crate::row::{Row, window, window_mut};

/// Decodes the rest of `row`, from `a0` on.
#[inline]
pub(crate) fn decode(
    level: Level,
    bits: &mut BitReader<'_>,
    reference: &Row,
    row: &mut Row,
    a0: i32,
) -> Result<(), Halt> {
    dispatch!(level, simd => decode_modes(simd, bits, reference, row, a0))
}

#[inline(always)]
pub(in crate::codec) fn decode_modes<S: Simd>(
    simd: S,
    reader: &mut BitReader<'_>,
    reference: &Row,
    row: &mut Row,
    mut a0: i32,
) -> Result<(), Halt> {
    let is_halftone = is_halftone(reference);
    let (width, reference) = (row.width() as i32, reference.slots());
    let (slots, mut end) = row.open();
    let mut bits = *reader;
    let first = Row::FIRST + end % 2;
    let mut b = if a0 < 0 { first } else { find_b1(reference, first, a0) };
    // Runs count from 0, not from the imaginary pixel.
    a0 = a0.max(0);
    bits.refill();
    let outcome = loop {
        // No mode takes more than 3 + 2 * 13 bits after a refill, so this look-up has its bits
        // already and need not wait for the next one.
        let group = &VERTICAL_GROUPS[bits.peek(VERTICAL_GROUP_BITS)];
        bits.refill();
        let Some(changes) = window_mut(slots, end) else {
            break Err(FaultKind::TooManyRuns);
        };
        if bits.take(HORIZONTAL) {
            let (colour, start) = (end % 2, a0 as u32);
            let a1 = match read_run(&mut bits, colour, width as u32 - start) {
                Ok(run) => start + run,
                Err(kind) => break Err(kind),
            };
            let a2 = match read_run(&mut bits, colour ^ 1, width as u32 - a1) {
                Ok(run) => a1 + run,
                Err(kind) => break Err(kind),
            };
            (changes[0], changes[1]) = (a1, a2);
            end += 2;
            a0 = a2 as i32;
        } else if let around = window(reference, b + usize::from(group.passed) - 1)
            && group.count > 0
            // After a pass, b1 must lie right of the new a0. At the end of the row it does not.
            && around[0] + u32::from(group.passed) / 2 <= around[1]
        {
            b += usize::from(group.passed);
            a0 = select_unpredictable(group.passed > 0, around[0] as i32, a0);
            let doubtful = place_verticals(simd, group, around, changes);
            if (changes[0] as i32) < a0 {
                break Err(FaultKind::Backwards);
            }
            if doubtful == 0 {
                let count = usize::from(group.count);
                bits.skip(group.length.into());
                (end, b) = (end + count, b + count);
                a0 = changes[(count - 1) % LANES] as i32;
                continue;
            }
            let last = doubtful.trailing_zeros();
            bits.skip(group.length_through(last));
            end += last as usize + 1;
            a0 = changes[last as usize] as i32;
            // The next b1 can be the element before the last one, but no earlier one.
            b = b + last as usize - 1;
        } else if bits.take(PASS) {
            a0 = reference[b + 1] as i32;
        } else {
            break Err(FaultKind::InvalidCode);
        }
        if a0 >= width {
            break if a0 == width { Ok(()) } else { Err(FaultKind::RowTooLong) };
        }
        b = find_b1(reference, b, a0);
        if is_halftone {
            (end, b, a0) = decode_short_modes(&mut bits, reference, slots, width, (end, b, a0));
        }
    };
    *reader = bits;
    row.close(end);
    outcome.map_err(|kind| Halt { kind, reached: a0.min(width) as u32 })
}

/// Stores a1 for every code of `group`, on the bet that each b1 is simply the reference element
/// after the last. `around` is the reference line from the element before the first b1.
///
/// Returns a bit for each lane after which the bet may be lost. The lanes up to and including the
/// first such one are right. The sentinels make sure that the end of the row is such a lane.
#[inline(always)]
fn place_verticals<S: Simd>(
    simd: S,
    group: &VerticalGroup,
    around: &[u32; LANES + 2],
    changes: &mut [u32; LANES],
) -> u32 {
    let (before, b1, b2) = (load(simd, around), load(simd, &around[1..]), load(simd, &around[2..]));
    let (offsets, next_offsets) = (widen(simd, group.offsets), widen(simd, group.offsets >> 8));
    let a1 = b1 + offsets;
    a1.cast_unsigned().store_slice(changes);
    // b2 is not the next b1 if a1 has reached it, or has stepped back past the element before.
    // A next a1 that would not lie right of this one is left to the caller's check, too.
    let doubtful = (b2 + next_offsets.min(0)).simd_le(a1) | before.simd_gt(a1);
    doubtful.to_bitmask() as u32 & ((1 << group.count) - 1)
}

#[inline(always)]
fn load<S: Simd>(simd: S, slots: &[u32]) -> i32x8<S> {
    u32x8::from_slice(simd, &slots[..LANES]).cast_signed()
}

/// Eight signed bytes, the lowest first, as lanes.
#[inline(always)]
fn widen<S: Simd>(simd: S, bytes: u64) -> i32x8<S> {
    let (low, high) = u64x2::splat(simd, bytes).bitcast::<i8x16<S>>().widen().0.widen();
    low.combine(high)
}
