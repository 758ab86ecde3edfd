//! From mode codes to changing elements. Seven modes in eight are vertical, so those are taken up
//! to seven at a time, with one look-up and one vector addition.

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
        // No mode takes more than 3 + 2 * 13 bits after a refill, so these look-ups have their bits
        // already and need not wait for the next one.
        let group = &VERTICAL_GROUPS[bits.peek(VERTICAL_GROUP_BITS)];
        let is_horizontal = bits.peek(HORIZONTAL.length()) == HORIZONTAL.bits() as usize;
        bits.refill();
        let Some(changes) = window_mut(slots, end) else {
            break Err(FaultKind::TooManyRuns);
        };
        if is_horizontal {
            bits.skip(HORIZONTAL.length());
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
        } else if group.length > 0 {
            let b1 = b + usize::from(group.passed);
            let around = window(reference, b1 - 1);
            let irregular = place_verticals(simd, group, around, changes);
            let is_backwards = around[1] as i32 + i32::from(group.lanes as i8 >> 4) < a0;
            if irregular == 0 && !is_backwards {
                let count = usize::from(group.count) % LANES;
                bits.skip(group.length.into());
                (end, b) = (end + count, b1 + count);
                a0 = around[count] as i32 + i32::from(group.last_offset);
                continue;
            }
            if irregular & 1 != 0 && group.passed > 0 {
                bits.skip(PASS.length());
                a0 = around[0] as i32;
            } else if is_backwards {
                break Err(FaultKind::Backwards);
            } else {
                let last = irregular.trailing_zeros().saturating_sub(1) as usize % LANES;
                bits.skip(group.length_through(last as u32));
                end += last + 1;
                a0 = changes[last] as i32;
                // The next b1 can be the element before the last one, but no earlier one.
                b = b1 + last - 1;
            }
        } else {
            break Err(FaultKind::InvalidCode);
        }
        if a0 >= width {
            break if a0 == width { Ok(()) } else { Err(FaultKind::RowTooLong) };
        }
        b = find_b1(reference, b, a0);
        if is_halftone {
            (end, b, a0) = decode_short_modes(&mut bits, reference, slots, (end, b, a0));
        }
    };
    *reader = bits;
    row.close(end);
    outcome.map_err(|kind| Halt { kind, reached: a0.min(width) as u32 })
}

/// Stores a1 for every code of `group`, supposing that each b1 is simply the reference element
/// after the last. `around` is the reference line from the element before the first b1.
///
/// Returns a bit for each lane whose b1 is too close to the element before it for that to be
/// sure. The lanes before the first such one are right, and so is lane 0 unless a pass precedes it.
/// The sentinels are all equal, so the end of the row is such a lane.
#[inline(always)]
fn place_verticals<S: Simd>(
    simd: S,
    group: &VerticalGroup,
    around: &[u32; LANES + 1],
    changes: &mut [u32; LANES],
) -> u32 {
    let (before, b1, lanes) =
        (load(simd, around), load(simd, &around[1..]), widen(simd, group.lanes));
    (b1 + (lanes >> 4)).cast_unsigned().store_slice(changes);
    (lanes & 15).simd_gt(b1 - before).to_bitmask() as u32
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
