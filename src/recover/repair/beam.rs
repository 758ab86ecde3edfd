//! Beam search: the best few candidates, moved through the stream side by side.
//!
//! At every code word a candidate also branches, once for each bit that noise may have flipped.
//! Most branches fail or fall behind within a few code words.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::candidate::Candidate;
use super::score::{BIT, Score};
use super::word_decoder::WordDecoder;
use crate::codec::Coding;
use crate::codec::tables::RUN_BITS;

/// Two readings of the same bits are ambiguous if their scores differ by less than `AMBIGUOUS`
/// when a flip costs only `LIKELY_FLIP`, as on a line with one bad bit in 10,000.
const LIKELY_FLIP: Score = 13 * BIT;
const AMBIGUOUS: Score = 8 * BIT;

/// How many candidates are kept, and how far they may be behind the best.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub(super) width: usize,
    pub(super) margin: Score,
}

#[derive(Default)]
pub(super) struct Beam {
    /// The best first.
    pub(super) candidates: Vec<Candidate>,
    /// The candidates of this round. They are large, so they stay in place and are known by index.
    pool: Vec<Candidate>,
    /// Those that the round has yet to move on, and those that it has.
    pending: Vec<usize>,
    advanced: Vec<usize>,
    /// How far each of `advanced` is behind the best, above its place there: one number compares
    /// fastest. A sort in place of the heap would cost 2 kB of compressed WebAssembly.
    order: BinaryHeap<Reverse<u64>>,
    /// A hash table from a candidate's key to its index.
    keys: Vec<Option<(u32, u32)>>,
}

impl Beam {
    /// One round: moves every candidate on to the bit `until` or just past it, and keeps the best.
    /// `seeds` join the beam. Candidates under `min_score` are dropped.
    pub(super) fn advance(
        &mut self,
        decoder: &mut WordDecoder<'_>,
        until: u64,
        size: Size,
        seeds: Vec<Candidate>,
        min_score: Score,
    ) {
        let floor = self.floor(decoder, until, size).max(min_score);
        // The model can be wrong, but noise soon makes a fault. So the candidate that has gone
        // longest without a correction is kept for as long as it decodes, whatever its score.
        let oldest = self.candidates.iter().min_by_key(|candidate| candidate.totals.last_error);
        let oldest = oldest.cloned().and_then(|oldest| follow(decoder, oldest, until));
        self.pool.append(&mut self.candidates);
        self.pool.extend(seeds);
        self.pending.extend(0..self.pool.len());
        while let Some(index) = self.pending.pop() {
            while let candidate = &self.pool[index]
                && candidate.totals.score >= floor
            {
                if candidate.bit >= until || candidate.has_ended() {
                    self.advanced.push(index);
                    break;
                }
                let window = decoder.window(candidate);
                let code = decoder.read(candidate, window);
                if candidate.totals.score - decoder.model.flip_cost >= floor {
                    self.branch(decoder, index, window, 0..code.length, floor);
                }
                if decoder.apply(&mut self.pool[index], code).is_none() {
                    break;
                }
            }
        }
        self.select(decoder, size);
        if let Some(oldest) = oldest {
            match self
                .candidates
                .iter_mut()
                .find(|candidate| candidate.hash_of_state() == oldest.hash_of_state())
            {
                Some(rival) if decoder.format.coding == Coding::Mmr => {
                    prefer_fewer_flips(rival, oldest)
                }
                Some(_) => {}
                None => self.candidates.push(oldest),
            }
        }
        decoder.collect_garbage(&mut self.candidates);
    }

    /// The score under which a candidate is unlikely to be kept after this round.
    fn floor(&self, decoder: &mut WordDecoder<'_>, until: u64, size: Size) -> Score {
        let Some(best) = self.candidates.first() else { return Score::MIN };
        let last = self.candidates.get(size.width - 1).map_or(Score::MIN, |last| last.totals.score);
        // Where the picture surprises the best candidate, it will surprise the others too.
        let after = follow(decoder, best.clone(), until);
        let loss = after.map_or(size.margin, |after| best.totals.score - after.totals.score);
        last.max(best.totals.score - size.margin) - loss.clamp(0, decoder.model.flip_cost)
    }

    /// Adds the readings of the next code word in which one or more of its `bits` are flipped.
    fn branch(
        &mut self,
        decoder: &mut WordDecoder<'_>,
        parent: usize,
        window: usize,
        bits: core::ops::Range<u32>,
        floor: Score,
    ) {
        let flip_cost = decoder.model.flip_cost;
        let may_flip_again = self.pool[parent].totals.score - 2 * flip_cost >= floor;
        for bit in bits {
            let window = window ^ 1 << (RUN_BITS - 1 - bit);
            let code = decoder.read(&self.pool[parent], window);
            if !code.is_valid() && !may_flip_again {
                continue;
            }
            let index = self.pool.len();
            self.pool.push(self.pool[parent].clone());
            let child = &mut self.pool[index];
            child.totals.add_correction(child.bit + u64::from(bit), flip_cost);
            if may_flip_again {
                self.branch(decoder, index, window, bit + 1..code.length, floor);
            }
            let child = &mut self.pool[index];
            if code.is_valid()
                && decoder.apply(child, code).is_some()
                && child.totals.score >= floor
            {
                self.pending.push(index);
            } else if index + 1 == self.pool.len() {
                self.pool.truncate(index);
            }
        }
    }

    /// Keeps the best of the advanced candidates, and only the best of any that have converged.
    fn select(&mut self, decoder: &mut WordDecoder<'_>, size: Size) {
        decoder.work += 2 * self.advanced.len() as u64;
        let scores = self.advanced.iter().map(|&index| self.pool[index].totals.score);
        let best = scores.clone().max().unwrap_or(0);
        let near = scores.zip(0..).filter(|&(score, _)| best - score <= size.margin);
        self.order.clear();
        self.order.extend(near.map(|(score, place)| Reverse(best.abs_diff(score) << 32 | place)));
        self.keys.clear();
        self.keys.resize((4 * size.width.min(self.order.len())).next_power_of_two(), None);
        let mask = self.keys.len() - 1;
        while self.candidates.len() < size.width
            && let Some(Reverse(rank)) = self.order.pop()
        {
            let candidate = &self.pool[self.advanced[rank as u32 as usize]];
            let (key, score) = (decoder.key(candidate), candidate.totals.score);
            let mut slot = (key >> 16) as usize & mask;
            while self.keys[slot].is_some_and(|(other, _)| other != key) {
                slot = (slot + 1) & mask;
            }
            if let Some((_, better)) = self.keys[slot] {
                let better = &mut self.candidates[better as usize];
                let extra = Score::from(candidate.totals.corrections)
                    - Score::from(better.totals.corrections);
                let gain = score + extra * decoder.model.flip_cost - better.totals.score;
                if gain > extra * LIKELY_FLIP - AMBIGUOUS {
                    let parted = better.totals.last_error.max(candidate.totals.last_error);
                    better.ambiguous_from = better.ambiguous_from.into_iter().chain(parted).min();
                }
            } else {
                self.keys[slot] = Some((key, self.candidates.len() as u32));
                self.candidates.push(candidate.clone());
            }
        }
        self.advanced.clear();
        self.pool.clear();
    }
}

/// Of two readings of the same rows that have converged, keeps the one with fewer flips, at the
/// better score. In MMR a needless flip can straighten a whole rule, and gain more than it costs.
fn prefer_fewer_flips(better: &mut Candidate, mut other: Candidate) {
    if other.totals.corrections < better.totals.corrections
        && other.totals.rows == better.totals.rows
        && other.totals.has_gap == better.totals.has_gap
    {
        other.totals.score = other.totals.score.max(better.totals.score);
        other.ambiguous_from =
            [other.ambiguous_from, better.ambiguous_from, better.totals.last_error]
                .into_iter()
                .flatten()
                .min();
        *better = other;
    }
}

/// Moves `candidate` on to the bit `until` with no correction, unless it needs one.
fn follow(
    decoder: &mut WordDecoder<'_>,
    mut candidate: Candidate,
    until: u64,
) -> Option<Candidate> {
    while candidate.bit < until && !candidate.has_ended() {
        let code = decoder.read(&candidate, decoder.window(&candidate));
        decoder.apply(&mut candidate, code)?;
    }
    Some(candidate)
}

#[cfg(test)]
mod tests {
    use core::num::NonZeroU64;

    use super::super::path::{PathRow, Totals};
    use super::*;

    #[test]
    fn a_needless_flip_loses_to_none_however_well_it_scores() {
        let candidate = |score, corrections, last_error| {
            let totals = Totals {
                score,
                corrections,
                last_error: NonZeroU64::new(last_error),
                ..Totals::default()
            };
            Candidate::new(PathRow::top(8), 900, totals)
        };
        let mut kept = candidate(5000, 2, 700);
        prefer_fewer_flips(&mut kept, candidate(1000, 1, 100));
        assert_eq!((kept.totals.corrections, kept.totals.score), (1, 5000));
        assert_eq!(kept.ambiguous_from, NonZeroU64::new(700));
    }
}
