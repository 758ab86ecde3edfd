//! Logarithms of odds, in integers, so that every machine comes to the same result.

use core::ops::Range;

/// A base-2 logarithm of odds, in units of which [`BIT`] make one.
pub(super) type Score = i64;

const FRACTION_BITS: u32 = 6;
pub(super) const BIT: Score = 1 << FRACTION_BITS;

/// The course of the score during one reading.
#[derive(Clone)]
pub(super) struct Tally {
    pub(super) score: Score,
    /// The highest score within `bits`.
    pub(super) best: Score,
    /// The deepest fall from an earlier high.
    pub(super) dip: Score,
    high: Score,
    /// Gains after these bits are not counted, so that all readings end at the same place.
    bits: Range<u64>,
}

impl Tally {
    pub(super) fn new(score: Score, bits: Range<u64>) -> Self {
        Self { score, best: Score::MIN / 2, dip: 0, high: score, bits }
    }

    /// Counts a gain, or a loss, from the code words that end at `bit`.
    #[inline(always)]
    pub(super) fn add(&mut self, gain: Score, bit: u64) {
        self.score += if bit <= self.bits.end { gain } else { 0 };
        self.high = self.high.max(self.score);
        self.dip = self.dip.max(self.high - self.score);
        if bit > self.bits.start {
            self.best = self.best.max(self.score);
        }
    }

    /// Counts a cost that no later gain makes good, and that is no dip in the picture.
    pub(super) fn penalise(&mut self, cost: Score) {
        self.score -= cost;
        self.best -= cost;
        self.high -= cost;
    }
}

/// How surprising something is that happens `part` times in `whole`. Neither may be 0.
pub(super) fn cost_of(part: u64, whole: u64) -> Score {
    log2(whole) - log2(part)
}

/// Squaring a number doubles its logarithm, which brings the next binary digit before the point.
fn log2(value: u64) -> Score {
    let mut log = Score::from(value.ilog2());
    let mut mantissa = value << value.leading_zeros() >> 32;
    for _ in 0..FRACTION_BITS {
        let square = mantissa * mantissa;
        let digit = square >> 63;
        log = log << 1 | digit as Score;
        mantissa = square >> (31 + digit);
    }
    log
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_right_to_the_last_digit() {
        for value in (1..5000).chain([1 << 40, 3 << 50]) {
            assert_eq!(log2(value), ((value as f64).log2() * BIT as f64) as Score, "{value}");
        }
    }
}
