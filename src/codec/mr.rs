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

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x8, u32x8};

use super::fault::{FaultKind, Halt};
use super::mh::{self, add_run, read_run};
use super::tables::{
    HORIZONTAL, PASS, VERTICAL_GROUP_BITS, VERTICAL_GROUPS, VERTICAL_WORDS, VerticalGroup,
};
use crate::bits::{BitReader, BitWriter, Pen};
use crate::row::Row;

/// The imaginary white pixel before a row.
pub(crate) const ROW_START: i32 = -1;
const MOST_OFFSET: i32 = 3;
const LANES: usize = 8;

/// Decodes the rest of `row`, from `a0` on.
#[inline]
pub(crate) fn decode(
    level: Level,
    bits: &mut BitReader<'_>,
    reference: &Row,
    row: &mut Row,
    a0: i32,
) -> Result<(), Halt> {
    dispatch!(level, simd => decode_modes(simd, bits, reference.slots(), row, a0))
}

#[inline(always)]
pub(super) fn decode_modes<S: Simd>(
    simd: S,
    reader: &mut BitReader<'_>,
    reference: &[u32],
    row: &mut Row,
    mut a0: i32,
) -> Result<(), Halt> {
    let width = row.width() as i32;
    let (slots, mut end) = row.open();
    let mut bits = *reader;
    let mut b = find_b1(simd, reference, Row::FIRST + end % 2, a0);
    bits.refill();
    let outcome = loop {
        // No mode takes more than 3 + 2 * 13 bits after a refill, so this look-up has its bits
        // already and need not wait for the next one.
        let group = &VERTICAL_GROUPS[bits.peek(VERTICAL_GROUP_BITS)];
        bits.refill();
        let Some(changes) = slots.get_mut(end..end + LANES) else {
            break Err(FaultKind::TooManyRuns);
        };
        if group.count > 0 {
            if reference[b] as i32 + i32::from(group.offsets[0]) < a0.max(0) {
                break Err(FaultKind::Backwards);
            }
            let doubtful = place_verticals(simd, group, &reference[b - 1..b + LANES + 1], changes);
            if doubtful == 0 {
                let count = usize::from(group.count);
                bits.skip(group.length.into());
                (end, b) = (end + count, b + count);
                a0 = slots[end - 1] as i32;
                continue;
            }
            let last = doubtful.trailing_zeros();
            bits.skip(group.length_through(last));
            end += last as usize + 1;
            a0 = slots[end - 1] as i32;
            // The next b1 can be the element before the last one, but no earlier one.
            b = b + last as usize - 1;
        } else if bits.take(HORIZONTAL) {
            let (colour, start) = (end % 2, a0.max(0) as u32);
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
        } else if bits.take(PASS) {
            a0 = reference[b + 1] as i32;
        } else {
            break Err(FaultKind::InvalidCode);
        }
        if a0 >= width {
            break if a0 == width { Ok(()) } else { Err(FaultKind::RowTooLong) };
        }
        b = find_b1(simd, reference, b, a0);
    };
    *reader = bits;
    row.close(end);
    outcome.map_err(|kind| Halt { kind, reached: a0.clamp(0, width) as u32 })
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
    around: &[u32],
    changes: &mut [u32],
) -> u32 {
    let (before, b1, b2) = (load(simd, around), load(simd, &around[1..]), load(simd, &around[2..]));
    let offsets = i32x8::from_fn(
        simd,
        #[inline(always)]
        |lane| group.offsets[lane].into(),
    );
    let next_offsets = i32x8::from_fn(
        simd,
        #[inline(always)]
        |lane| group.offsets[lane + 1].into(),
    );
    let a1 = b1 + offsets;
    a1.cast_unsigned().store_slice(changes);
    // b2 is not the next b1 if a1 has reached it, or has stepped back past the element before.
    // A next a1 that would not lie right of this one is left to the caller's check, too.
    let doubtful = (b2 + next_offsets.min(0)).simd_le(a1) | before.simd_gt(a1);
    doubtful.to_bitmask() as u32 & u32::from(group.lanes)
}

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
        let right_of_a0 = load(simd, &reference[b..]).simd_gt(a0).to_bitmask() & SAME_COLOUR;
        if right_of_a0 != 0 {
            return b + right_of_a0.trailing_zeros() as usize;
        }
        b += LANES;
    }
}

/// Encodes a row. Neither line may hold a run of length 0, other than its first.
#[inline]
pub(crate) fn encode(level: Level, writer: &mut BitWriter, reference: &Row, row: &Row) {
    let room = most_bytes(reference, row);
    dispatch!(level, simd => writer.with_pen(room, #[inline(always)] |pen| encode_modes(simd, pen, reference.slots(), row)));
}

/// A bound on the bytes that a row takes in either coding, with an EOL.
#[inline(always)]
pub(super) fn most_bytes(reference: &Row, row: &Row) -> usize {
    // A pass code is half a byte, and passes two reference elements.
    mh::most_bytes(row) + reference.changes().len() + 2
}

#[inline(always)]
pub(super) fn encode_modes<S: Simd>(simd: S, pen: &mut Pen<'_>, reference: &[u32], row: &Row) {
    let (width, line) = (row.width() as i32, row.slots());
    // `a` is the slot of a1. The first run counts from 0, not from the imaginary pixel.
    let (mut a, mut b, mut a0) = (Row::FIRST, Row::FIRST, 0);
    loop {
        let (a1, b1, b2) = (line[a] as i32, reference[b] as i32, reference[b + 1] as i32);
        if b2 < a1 {
            pen.put(PASS);
            a0 = b2;
            b += 2;
            continue;
        }
        if let Some(word) = VERTICAL_WORDS.get((a1 - b1 + MOST_OFFSET) as usize) {
            pen.put(*word);
            a0 = a1;
            a += 1;
            if b2 > a0 && reference[b - 1] as i32 <= a0 {
                b += 1;
                continue;
            }
            b -= 1;
        } else {
            let a2 = line[a + 1] as i32;
            pen.add(HORIZONTAL);
            add_run(pen, a % 2, (a1 - a0) as u32);
            add_run(pen, (a + 1) % 2, (a2 - a1) as u32);
            pen.flush();
            a0 = a2;
            a += 2;
        }
        if a0 == width {
            return;
        }
        b = find_b1(simd, reference, b, a0);
    }
}
