//! How much work the repair of a page may take.
//!
//! Work is counted in code words decoded, not in time, so every machine gives the same result.

use super::word_decoder::WordDecoder;

/// The narrowest beam takes about this much.
const WORK_PER_BIT: u64 = 12;
/// The rest is earned by the symbols that the model has learnt, so mere noise gets little.
const WORK_PER_SYMBOL: u64 = 1500;
const MAX_EARNED: u64 = 48_000_000;

pub(super) struct Budget {
    /// The bits in the page, and in the segments that are done.
    bits: u64,
    bits_done: u64,
    spent: u64,
}

impl Budget {
    pub(super) fn new(bits: u64) -> Self {
        Self { bits, bits_done: 0, spent: 0 }
    }

    /// The work that may still be done at `bit` of the current segment. A quarter of the budget
    /// is there from the start, and the rest comes in step with the data.
    pub(super) fn left(&self, decoder: &WordDecoder<'_>, bit: u64) -> u64 {
        let earned = MAX_EARNED.min(WORK_PER_SYMBOL * decoder.model.picture.symbols);
        let per_bit = WORK_PER_BIT + earned / (self.bits + 1);
        let allowed = per_bit * (self.bits + 3 * self.bits.min(self.bits_done + bit)) / 4;
        allowed.saturating_sub(self.spent + decoder.work)
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    pub(super) fn finish_segment(&mut self, bits: u64) {
        self.bits_done += bits;
    }
}
