//! Drives the beam through a stream.
//!
//! The beam is narrow until its best candidate needs a correction and falls below an earlier peak.
//! The search then goes back and repeats that part with a wider beam, as often as the fall and the
//! budget warrant. Where even that fails, skipping the bits scores better than reading them, and
//! candidates that resynchronise after a gap take over.

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::num::NonZeroU64;
use core::ops::Range;

use super::beam::{Beam, Size};
use super::budget::Budget;
use super::candidate::Candidate;
use super::path::{PathRow, Totals};
use super::reference::{guesses, variants};
use super::score::{BIT, Score};
use super::word_decoder::WordDecoder;
use crate::bits::BitReader;
use crate::codec::eol::{EOL_ZEROS, eols_from};
use crate::codec::{Coding, bit_length};

/// The bits in a round of the beam, and in the blocks for which an effort level is kept.
const ROUND: u64 = 16;
const BLOCK: u64 = 128;
/// Each level has three times the candidates of the one before, and goes back twice as far.
const BASE_WIDTH: usize = 12;
const MAX_LEVEL: u8 = 4;
/// From this level on, a candidate may be two flips behind the best, not just one.
const TWO_FLIP_LEVEL: u8 = 3;
/// Each level keeps candidates that are this much further behind, and tolerates a deeper fall.
const MARGIN_PER_LEVEL: Score = 4 * BIT;
const FALL_PER_LEVEL: Score = 12 * BIT;
/// A candidate that has needed no correction for so many bits is not reading noise.
const QUIET_BITS: u64 = 512;
/// The cost of a gap, beyond that of two flips, and of each bit in it.
const GAP: Score = 20 * BIT;
const GAP_BIT: Score = BIT / 16;
/// Without EOLs every bit may start a row, so the beam must be wide, and drop false starts soon.
const RESYNC_LEVEL: u8 = 2;
const RESYNC_MARGIN: Score = 14 * BIT;
/// In MMR, fewer bits than this between two gaps were read against a wrong reference line.
const FALSE_START: u64 = 4000;
/// How far into a gap the rows above still tell much, and how far after it an error is blamed on
/// the guess.
const NEAR_BITS: u64 = 16_000;
/// A burst and the false starts after it take fewer corrections than this.
const SCATTERED: u32 = 8;
/// After a gap longer than a dense page, 256 KiB, the rest is taken for noise and left unread.
const MAX_GAP_BITS: u64 = 1 << 21;
/// The most bytes that the rows of a stream may take.
const MAX_MEMORY: usize = 128 << 20;

/// The rows of a stream, as far as they could be read.
pub(super) struct Reading {
    pub(super) last: Rc<PathRow>,
    /// The last row is followed by the end of the stream, not by a gap.
    pub(super) is_complete: bool,
}

/// Where the best candidate last stood highest. A gap would start there.
struct Peak {
    row: Rc<PathRow>,
    bit: u64,
    score: Score,
    /// Gaps below `row`, one for each guess at the reference line. They are made when needed.
    gaps: Vec<Rc<PathRow>>,
}

impl Peak {
    fn new(row: &Rc<PathRow>, bit: u64, score: Score) -> Self {
        Self { row: row.clone(), bit, score, gaps: Vec::new() }
    }

    /// The gap that ends within `bits` before it, if there is one, and the row below that gap.
    fn recent_gap(&self, bits: u64, work: &mut u64) -> Option<(&Rc<PathRow>, &Rc<PathRow>)> {
        let recent = self.row.upwards().take_while(|row| row.bits.start + bits > self.bit);
        let below = recent.inspect(|_| *work += 1).find(|row| row.is_below_gap())?;
        Some((below.above.as_ref()?, below))
    }

    /// Its score, less the cost of skipping on to `bit`.
    fn score_at(&self, bit: u64) -> Score {
        self.score - GAP_BIT * bit.saturating_sub(self.bit) as Score
    }
}

struct Search<'a, 'b> {
    decoder: WordDecoder<'a>,
    budget: &'b mut Budget,
    beam: Beam,
    peak: Peak,
    bit: u64,
    /// The effort level of each block. Levels only rise, so the search ends.
    levels: Vec<u8>,
    /// The model has learnt the rows before this bit.
    learnt: u64,
    /// Guessed reference lines have been refined for the errors before this bit.
    refined: u64,
}

/// Finds the best reading of a stream. Gives `None` if its rows take too much memory.
pub(super) fn search(decoder: WordDecoder<'_>, width: u32, budget: &mut Budget) -> Option<Reading> {
    let top = PathRow::top(width);
    let levels = vec![0; (bit_length(decoder.data) / BLOCK) as usize + 2];
    let (beam, peak) = (Beam::default(), Peak::new(&top, 0, 0));
    let mut search = Search { decoder, budget, beam, peak, bit: 0, levels, learnt: 0, refined: 0 };
    search.restart(&top);
    let reading = search.run();
    search.budget.spend(search.decoder.work);
    reading
}

impl Search<'_, '_> {
    fn run(&mut self) -> Option<Reading> {
        while self.bit < bit_length(self.decoder.data) + ROUND {
            self.round();
            if self.peak.row.memory_in_use() > MAX_MEMORY {
                self.beam.candidates.truncate(1);
                (self.peak.row.memory_in_use() <= MAX_MEMORY).then_some(())?;
            }
            if self.has_recent_error() && (self.refine_guess() || self.widen()) {
                continue;
            }
            let best = self.beam.candidates.first();
            // Whatever follows twice the stated rows is no part of the page.
            let is_overrun = self.decoder.height.is_some_and(|h| self.peak.row.totals.rows / 2 > h);
            let is_noise = self.bit > self.peak.bit + MAX_GAP_BITS;
            if is_overrun
                || is_noise
                || self.bit >= self.decoder.end && best.is_none_or(Candidate::has_ended)
            {
                break;
            }
        }
        let skipping = self.peak.score_at(self.bit) - self.gap_cost();
        Some(match self.beam.candidates.first().filter(|best| best.totals.score >= skipping) {
            Some(best) => {
                Reading { last: best.above.last_decoded().clone(), is_complete: best.is_complete() }
            }
            None => Reading { last: self.peak.row.last_decoded().clone(), is_complete: false },
        })
    }

    fn round(&mut self) {
        let bits = self.bit..self.bit + ROUND;
        let mut level = self.levels[(self.bit / BLOCK) as usize];
        let mut has_budget = self.budget.left(&self.decoder, self.bit) > 0;
        let (mut seeds, mut skipping) = (Vec::new(), Score::MIN / 2);
        if self.has_recent_error() {
            skipping = self.peak.score_at(self.bit) - self.gap_cost();
            let best = self.beam.candidates.first().map(|best| best.totals.score);
            if best.is_none_or(|best| best < skipping + self.size(level).margin) {
                // The rest of the page depends on it, so this may use the whole budget.
                has_budget = self.budget.left(&self.decoder, self.decoder.end) > 0;
                seeds = self.resynchronise(bits.clone(), skipping, has_budget);
                level = level.max(if self.decoder.format.eol { 0 } else { RESYNC_LEVEL });
            }
        }
        let size = self.size(if has_budget { level } else { 0 });
        let floor = skipping - if self.decoder.format.eol { size.margin } else { RESYNC_MARGIN };
        self.beam.advance(&mut self.decoder, bits.end, size, seeds, floor);
        self.bit = bits.end;
        if let Some(best) = self.beam.candidates.first() {
            let is_stale = !self.has_recent_error() && self.peak.bit + 2 * QUIET_BITS < self.bit;
            if is_stale || best.totals.score >= self.peak.score_at(self.bit) {
                self.peak = Peak::new(&best.above, self.bit, best.totals.score);
            }
        }
    }

    fn gap_cost(&self) -> Score {
        2 * self.decoder.model.flip_cost + GAP
    }

    fn size(&self, level: u8) -> Size {
        let flips = 1 + Score::from(level >= TWO_FLIP_LEVEL);
        let margin =
            flips * self.decoder.model.flip_cost + MARGIN_PER_LEVEL * Score::from(level + 1);
        Size { width: BASE_WIDTH * 3_usize.pow(level.into()), margin }
    }

    /// Whether no candidate is left, or the best has needed a correction lately.
    fn has_recent_error(&self) -> bool {
        let is_recent = |error: NonZeroU64| error.get() + QUIET_BITS > self.bit;
        self.beam
            .candidates
            .first()
            .is_none_or(|best| best.totals.last_error.is_some_and(is_recent))
    }

    /// In MMR, an error soon after a gap is blamed on the guessed reference line. Goes back to the
    /// end of the gap with variants of the guess, for as long as that lets more be read.
    fn refine_guess(&mut self) -> bool {
        let least = self.peak.score - self.decoder.model.flip_cost / 2;
        if self.decoder.format.coding != Coding::Mmr
            || self.peak.bit <= self.refined
            || self.beam.candidates.first().is_some_and(|best| best.totals.score >= least)
            || self.budget.left(&self.decoder, self.decoder.end) == 0
        {
            return false;
        }
        self.refined = self.peak.bit;
        let Some((gap, first)) = self.peak.recent_gap(NEAR_BITS, &mut self.decoder.work) else {
            return false;
        };
        let (gap, bit, score) = (gap.clone(), first.bits.start, first.totals.score);
        let variants = variants(&gap).into_iter().map(|line| gap.then_gap(line));
        let seeds = [gap.clone()].into_iter().chain(variants).map(|gap| {
            let totals = Totals { score, last_error: NonZeroU64::new(bit), ..gap.totals };
            self.decoder.start_row(gap, bit, totals)
        });
        self.beam.candidates = seeds.collect();
        self.raise_levels(bit..self.bit + QUIET_BITS, MAX_LEVEL - 1);
        (self.bit, self.peak) = (bit, Peak::new(&gap, bit, score));
        true
    }

    fn raise_levels(&mut self, bits: Range<u64>, level: u8) {
        let blocks = self.levels.iter_mut().take((bits.end / BLOCK) as usize + 1);
        blocks.skip((bits.start / BLOCK) as usize).for_each(|old| *old = level.max(*old));
    }

    /// Goes back to before the peak with a wider beam, if the fall since then calls for one.
    fn widen(&mut self) -> bool {
        let level = self.levels[(self.peak.bit.saturating_sub(1) / BLOCK) as usize];
        // The further an error can spread, the longer it can hide, and the more a wrong
        // correction costs: in MMR every correction is worth checking at two more levels.
        let (reach, checks) = match self.decoder.format.coding {
            Coding::Mh => (64 << level, 0),
            Coding::Mr => (256 << level, 0),
            Coding::Mmr => (1024 << level, 2),
        };
        let best = self.beam.candidates.first().map_or(Score::MIN / 2, |best| best.totals.score);
        let fall = self.peak.score_at(self.bit) - best - self.decoder.model.flip_cost;
        let excess = fall - FALL_PER_LEVEL * Score::from(level);
        if level == MAX_LEVEL || self.peak.row.is_gap || excess <= -FALL_PER_LEVEL * checks {
            return false;
        }
        // In MMR, corrections so soon after a gap are a sign of a false start, not worth the work.
        let is_mmr = self.decoder.format.coding == Coding::Mmr;
        let gap = self.peak.recent_gap(FALSE_START, &mut self.decoder.work).filter(|_| is_mmr);
        if gap.is_some_and(|(gap, _)| gap.totals.corrections < self.peak.row.totals.corrections) {
            return false;
        }
        // A mere check must leave most of the budget to the errors that need it.
        let share = if excess > 0 { 2 } else { 64 };
        let cost = (self.bit - self.peak.bit + 2 * reach) * self.size(level + 1).width as u64;
        if cost > self.budget.left(&self.decoder, self.bit) / share {
            return false;
        }
        let first = self.peak.bit.saturating_sub(reach);
        // Going back over a gap in MMR would undo the work on its reference line.
        let is_start = |row: &&Rc<PathRow>| row.bits.end <= first || is_mmr && row.is_below_gap();
        let start = self.peak.row.upwards().filter(|row| !row.is_gap).find(is_start);
        let Some(start) = start.cloned() else { return false };
        self.raise_levels(start.bits.end..self.bit + reach / 2, level + 1);
        self.learn(&start);
        self.restart(&start);
        true
    }

    fn restart(&mut self, row: &Rc<PathRow>) {
        (self.bit, self.peak) = (row.bits.end, Peak::new(row, row.bits.end, row.totals.score));
        let mut candidate = self.decoder.start_row(row.clone(), self.bit, row.totals);
        // Rivals that parted from the best candidate before this row stay in the beam.
        let leaders =
            self.beam.candidates.iter().take(BASE_WIDTH).chain(self.beam.candidates.last());
        let rivals = leaders.filter_map(|rival| {
            let row = rival.above.upwards().find(|row| row.bits.end <= self.bit)?;
            let is_abreast = row.bits.end == self.bit && !row.is_gap;
            is_abreast.then(|| self.decoder.start_row(row.clone(), self.bit, row.totals))
        });
        self.beam.candidates = [candidate.clone()].into_iter().chain(rivals).collect();
        // Some senders leave out the first EOL.
        if row.above.is_none() && !candidate.has_ended() {
            self.decoder.skip_eol(&mut candidate);
            self.beam.candidates.push(candidate);
        }
    }

    /// Teaches the model the rows down to `last`, most of which it could not read before.
    fn learn(&mut self, last: &Rc<PathRow>) {
        for row in last.upwards().take_while(|row| row.bits.end > self.learnt) {
            if let Some(above) = row.above.as_ref().filter(|above| !row.is_gap && !above.is_gap) {
                self.decoder.model.picture.learn_row(&above.line, &row.line.changes());
            }
        }
        self.learnt = self.learnt.max(last.bits.end);
        self.decoder.model.picture.update();
    }

    /// Candidates that skip from the peak to each place in `bits` where a row could start.
    fn resynchronise(
        &mut self,
        bits: Range<u64>,
        score: Score,
        has_budget: bool,
    ) -> Vec<Candidate> {
        let (decoder, peak) = (&mut self.decoder, &mut self.peak);
        let (format, end) = (decoder.format, bits.end.min(decoder.end));
        let starts: Vec<u64> = if format.eol {
            let near = decoder.data.len().min(((end + EOL_ZEROS) / 8) as usize + 1);
            eols_from(&decoder.data[..near], bits.start).take_while(|&eol| eol < end).collect()
        } else {
            (bits.start..end).filter(|bit| bit.is_multiple_of(format.alignment.bits())).collect()
        };
        if peak.gaps.is_empty() && !starts.is_empty() {
            let (above, lines) = match format.coding {
                Coding::Mmr => {
                    // Rows read against a wrong guess would spoil the next guesses and the count.
                    let false_start = peak.recent_gap(FALSE_START, &mut decoder.work);
                    let above = false_start.map_or(&peak.row, |(gap, _)| gap);
                    (above, guesses(above, &mut decoder.work))
                }
                _ => (&peak.row, vec![peak.row.line.clone()]),
            };
            peak.gaps = lines.into_iter().map(|line| above.then_gap(line)).collect();
        }
        // In MMR the likeliest start is a row that repeats the guess. Only those are tried far into
        // a gap, if the page has scattered errors that will need the budget.
        let is_scattered = peak.row.totals.corrections >= SCATTERED;
        let may_spend = has_budget && (!is_scattered || bits.start < peak.bit + NEAR_BITS);
        let (data, tries_all) = (decoder.data, may_spend || format.coding != Coding::Mmr);
        let is_repeated = |gap: &PathRow, bit| {
            let edges = gap.line.edges().len().min(16);
            BitReader::at(data, bit).window().leading_ones() as usize > edges
        };
        let starts = starts.iter().filter(|&&bit| bit > peak.row.bits.end);
        let pairs = peak.gaps.iter().flat_map(|gap| starts.clone().map(move |&bit| (gap, bit)));
        let pairs = pairs.filter(|&(gap, bit)| tries_all || is_repeated(gap, bit));
        let seeds = pairs.map(|(gap, bit)| {
            let totals = Totals { score, last_error: NonZeroU64::new(bit), ..gap.totals };
            decoder.start_row(gap.clone(), bit, totals)
        });
        seeds.collect()
    }
}
