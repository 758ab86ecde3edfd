//! How many rows a stretch of bits is likely to hold, judged by the rest of the page.
//!
//! This is a kernel density estimate. Every few consecutive rows of the page, with the row above
//! and the row below, are an example. It votes for its number of rows by how like the stretch and
//! its two neighbours it is, in proportions above all and in size a little.

use alloc::vec::Vec;

use super::path::PathRow;
use super::score::cost_of;

/// The most rows that examples have. Of more, their lengths tell nothing that the height does not.
pub(super) const MAX_ROWS: usize = 32;
/// The examples of each size, for all the stretches of a segment together. This bounds the time.
const EXAMPLES: usize = 1 << 19;
/// The difference of two values over their sum at which they are half alike.
const PROPORTION: f32 = 0.02;
const SIZE: f32 = 0.05;
/// Half of all bursts are taken to be longer than this, 10 ms at 14,400 bit/s.
const BURST_BITS: f32 = 150.0;

pub(super) struct RowLengths {
    bits: Vec<f32>,
    /// How far above and below a stretch the examples are taken from.
    reach: usize,
}

impl RowLengths {
    pub(super) fn new(rows: &[&PathRow], stretches: usize) -> Self {
        let bits = rows.iter().map(|row| (row.bits.end - row.bits.start) as f32).collect();
        Self { bits, reach: EXAMPLES / 2 / stretches.max(1) }
    }

    /// The cost of 1, 2 ... rows in `bits` bits between the rows `..above` and the rows `below..`.
    /// So many of their `eols` are left.
    pub(super) fn costs(
        &self,
        bits: u64,
        above: usize,
        below: usize,
        eols: usize,
    ) -> [u16; MAX_ROWS] {
        let (above, below) = (&self.bits[..above], &self.bits[below..]);
        let Some(&first) = above.last().or(below.first()) else { return [0; _] };
        let (bits, last) = (bits as f32 + 1.0, *below.first().unwrap_or(&first));
        let near = [
            &above[above.len().saturating_sub(self.reach)..],
            &below[..self.reach.min(below.len())],
        ];
        // A burst must have destroyed the rows between the lost EOLs. These are their shares of the
        // rows between the first and the last.
        let shares: [f32; MAX_ROWS] = core::array::from_fn(|more| {
            more.saturating_sub(eols.max(1)) as f32 / (more.max(2) - 1) as f32
        });
        let mut votes = [0.0; MAX_ROWS];
        for rows in near {
            for (index, &before) in rows.iter().enumerate() {
                let mut sum = 0.0;
                for ((vote, share), pair) in
                    votes.iter_mut().zip(shares).zip(rows[index + 1..].windows(2))
                {
                    let inner = (sum - rows[index + 1]).max(0.0);
                    sum += pair[0];
                    let bursts = inner * bits / sum * share / BURST_BITS;
                    // Examples so much larger hardly count.
                    if sum > 4.0 * bits {
                        break;
                    }
                    *vote += likeness(before * bits, first * sum, PROPORTION)
                        * likeness(pair[1] * bits, last * sum, PROPORTION)
                        * likeness(sum, bits, SIZE)
                        / (1.0 + bursts * bursts * bursts);
                }
            }
        }
        const ONE: f32 = (1 << 16) as f32;
        let most = votes.iter().fold(f32::MIN_POSITIVE, |most, &vote| most.max(vote));
        votes.map(|vote| cost_of(1 + (vote / most * ONE) as u64, 1 + ONE as u64) as u16)
    }
}

/// From 1 for equal values towards 0. The tail is long, as a picture can change at any row.
fn likeness(left: f32, right: f32, half: f32) -> f32 {
    let (spread, difference) = (half * (left + right), left - right);
    spread * spread / (spread * spread + difference * difference)
}
