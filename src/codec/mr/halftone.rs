//! Decoding the modes of a halftone, where few vertical modes come together.
//!
//! Each mode waits for its b1, so the way from one b1 to the next is kept short: the mode alone
//! narrows it down to two elements, and one comparison picks. `decoding` takes any row.

use crate::bits::BitReader;
use crate::codec::tables::{Element, SHORT_MODE_BITS, SHORT_MODES};
use crate::row::{Row, window_mut};

/// The modes that one refill has bits for.
const STEPS: usize = (BitReader::REFILLED_BITS / SHORT_MODE_BITS) as usize;

/// Whether a line's runs are so short that the row below it is best decoded here.
#[inline(always)]
pub(super) fn is_halftone(reference: &Row) -> bool {
    /// With longer runs, dense small print comes here and is slower for it.
    const MEAN_RUN: u32 = 4;
    /// A few letters on a scrap are as dense.
    const MIN_CHANGES: usize = 32;
    reference.changes().len() > MIN_CHANGES.max((reference.width() / MEAN_RUN) as usize)
}

/// Decodes pass and vertical modes with no branch on which it is, since in a halftone no processor
/// can foresee that. It stops before any other mode, an error or the end of the row.
///
/// Takes and gives the next free slot, the slot of b1, and a0, which must not be negative.
#[inline(always)]
pub(super) fn decode_short_modes(
    bits: &mut BitReader<'_>,
    reference: &[u32],
    slots: &mut [u32],
    (mut end, mut b, mut a0): (usize, usize, i32),
) -> (usize, usize, i32) {
    bits.refill();
    loop {
        // Windows of a fixed size spare each mode its bounds checks. With each, b1 goes back by at
        // most one element, or on by at most four.
        let above = b.checked_sub(STEPS + 1).and_then(|start| reference[start..].first_chunk());
        let (Some::<&[u32; 6 * STEPS]>(above), Some(changes)) =
            (above, window_mut::<STEPS>(slots, end))
        else {
            return (end, b, a0);
        };
        let (mut before_b1, mut count, mut steps) = (STEPS, 0, 0);
        while steps < STEPS {
            let mode = &SHORT_MODES[bits.peek(SHORT_MODE_BITS)];
            let (origin, next) = (mode.origin as usize, mode.next as usize);
            let a1 = above[origin..][before_b1] as i32 + i32::from(mode.offset);
            // No element is right of the width, so this also stops at the end of the row.
            if mode.length == 0 || a1 <= a0 || a1 >= above[before_b1 + 4] as i32 {
                break;
            }
            changes[count] = a1 as u32;
            bits.skip(mode.length.into());
            let is_vertical = origin == Element::B1 as usize;
            (count, a0, steps) = (count + usize::from(is_vertical), a1, steps + 1);
            let is_passed = above[next..][before_b1] as i32 <= a1;
            before_b1 = before_b1 + next - 1 + 2 * usize::from(is_passed);
        }
        (end, b) = (end + count, b + before_b1 - STEPS);
        bits.refill();
        if steps < STEPS {
            return (end, b, a0);
        }
    }
}
