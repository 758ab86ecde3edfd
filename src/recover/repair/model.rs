//! How likely a row is, given the rows above it.
//!
//! The model follows edges. It predicts the mode of each step from how the edge above has been
//! leaning, how wide the runs beside it are, and the step before. It starts from the odds that
//! the lengths of the standard's code words imply, and learns the rest from the page itself.

use alloc::vec;
use alloc::vec::Vec;

use super::score::{BIT, Score, cost_of};
use crate::codec::Attempt;
use crate::codec::tables::{HORIZONTAL, PASS, RUN_WORDS, VERTICAL_WORDS};
use crate::recover::choices::{Choice, Mode};

/// Seven vertical modes, pass and horizontal.
const MODES: usize = 9;
/// Contexts come in three grades. One that has seen little leans on the coarser one that holds it.
const COARSE: usize = 3 * 4;
const MIDDLE_PER_COARSE: usize = 5 * 4;
const FINE_PER_MIDDLE: usize = 9 * 3;
const FINE: usize = COARSE * MIDDLE_PER_COARSE * FINE_PER_MIDDLE;
/// How many observations the coarser odds are worth.
const PRIOR_WEIGHT: u64 = 12;
/// A probability of 1.
const CERTAIN: u64 = 1 << 20;
/// Runs under 16 have a class each, longer ones four an octave; the last is "to the end of the row".
const RUN_CLASSES: usize = 16 + 4 * 21 + 1;

/// How an edge has come down the page. The default is an upright one.
#[derive(Clone, Copy, Default)]
pub(super) struct Trend {
    last_step: u8,
    /// How far the edge lies right of its running average, in eighths of a pixel. On a slope
    /// that grows, and tells what comes next; on a line that only wavers, it tells the opposite.
    lead: i8,
}

const STRAIGHT: u8 = 0;
const LEFT: u8 = 1;
const RIGHT: u8 = 2;
const BORN: u8 = 3;
/// Only as the step before: no edge continues from a pass.
const PASSED: u8 = 4;
pub(super) const NEW_EDGE: Trend = Trend { last_step: BORN, lead: 0 };

/// What the model sees of one step.
#[derive(Clone, Copy)]
pub(super) struct Event {
    context: usize,
    mode: usize,
    /// In horizontal mode, the table and the class of each run, and the bits that pick it within.
    runs: Option<[(usize, usize, u32); 2]>,
}

/// Turns the choices of one row into events, and notes the trends of the row's edges.
pub(super) struct Observer<'a> {
    above: &'a [u32],
    width: u32,
    trends_above: &'a [Trend],
    trends: &'a mut [Trend],
    last_step: u8,
}

impl<'a> Observer<'a> {
    /// The trends are by slot, as the changes are.
    pub(super) fn new(
        attempt: Attempt<'a>,
        trends_above: &'a [Trend],
        trends: &'a mut [Trend],
    ) -> Self {
        let (above, width) = (attempt.above.slots(), attempt.row.width());
        Self { above, width, trends_above, trends, last_step: STRAIGHT }
    }

    #[inline(always)]
    pub(super) fn observe(&mut self, choice: &Choice) -> Event {
        let (b1, b2) = (self.above[choice.b], self.above[choice.b + 1]);
        let colour = choice.a % 2;
        let (side, trend) = if b1 == self.width {
            (2, Trend::default())
        } else {
            (colour, self.trends_above[choice.b])
        };
        let steps =
            |size: u32, bounds: &[u32]| bounds.iter().filter(|&&bound| size > bound).count();
        let lean = steps(trend.lead.unsigned_abs().into(), &[1, 5, 11, 23]);
        let lean = if trend.lead < 0 { 4 - lean } else { 4 + lean };
        let coarse = side * 4 + usize::from(trend.last_step);
        let middle = (coarse * 5 + usize::from(self.last_step)) * 4 + steps(b2 - b1, &[2, 4, 9]);
        let behind = if side == 2 { &[60, self.width - 1] } else { &[3, 8] };
        let context = (middle * 9 + lean) * 3 + steps(b1 - choice.from, behind);

        let (mode, step, runs) = match choice.mode {
            Mode::Vertical(offset) => {
                let step = u8::from(offset < 0) * LEFT + u8::from(offset > 0) * RIGHT;
                let lead = (i32::from(trend.lead) + 8 * offset) * 13 / 16;
                self.trends[choice.a] = Trend { last_step: step, lead: lead as i8 };
                ((offset + 3) as usize, step, None)
            }
            Mode::Pass => (7, PASSED, None),
            Mode::Horizontal([first, second]) => {
                self.trends[choice.a..choice.a + 2].fill(NEW_EDGE);
                let run = |table: usize, run: u32, end: u32| {
                    let (class, bits) =
                        if end == self.width { (RUN_CLASSES - 1, 0) } else { run_class(run) };
                    (table, class, bits)
                };
                let runs =
                    [run(colour, first, choice.to - second), run(3 - colour, second, choice.to)];
                (8, BORN, Some(runs))
            }
        };
        self.last_step = step;
        Event { context, mode, runs }
    }
}

/// The class of a run, and the bits that it takes to tell the runs of that class apart.
#[inline(always)]
fn run_class(run: u32) -> (usize, u32) {
    if run < 16 {
        return (run as usize, 0);
    }
    let bits = run.ilog2() - 2;
    ((4 + 4 * bits + (run >> bits)) as usize, bits)
}

pub(super) struct Model {
    mode_counts: Vec<[u32; MODES]>,
    mode_costs: Vec<[u16; MODES]>,
    /// For the first run of horizontal mode in white and in black, then for the second.
    run_counts: [[u32; RUN_CLASSES]; 4],
    run_costs: [[u16; RUN_CLASSES]; 4],
    events: u64,
    /// The number of events at which the costs are next worked out.
    refresh_at: u64,
}

impl Model {
    pub(super) fn new() -> Self {
        Self {
            mode_counts: vec![[0; MODES]; FINE],
            mode_costs: vec![[0; MODES]; FINE],
            run_counts: [[0; RUN_CLASSES]; 4],
            run_costs: [[0; RUN_CLASSES]; 4],
            events: 0,
            refresh_at: 0,
        }
    }

    pub(super) fn steps_learnt(&self) -> u64 {
        self.events
    }

    #[inline(always)]
    pub(super) fn cost(&self, event: &Event) -> Score {
        let mut cost = Score::from(self.mode_costs[event.context][event.mode]);
        for &(table, class, bits) in event.runs.iter().flatten() {
            cost += Score::from(self.run_costs[table][class]) + Score::from(bits) * BIT;
        }
        cost
    }

    #[inline]
    pub(super) fn learn(&mut self, event: &Event) {
        // Long before a count could overflow, there is nothing left to learn.
        if self.events < 1 << 24 {
            self.events += 1;
            self.mode_counts[event.context][event.mode] += 1;
            for &(table, class, _) in event.runs.iter().flatten() {
                self.run_counts[table][class] += 1;
            }
        }
    }

    /// Brings the costs up to date, if enough was learnt to matter.
    pub(super) fn refresh(&mut self) {
        if self.events < self.refresh_at {
            return;
        }
        self.refresh_at = self.events + self.events / 4 + 500;
        let standard = core::array::from_fn(|mode| {
            let word =
                VERTICAL_WORDS.get(mode).unwrap_or(if mode == 7 { &PASS } else { &HORIZONTAL });
            CERTAIN >> word.length()
        });
        let per_coarse = MIDDLE_PER_COARSE * FINE_PER_MIDDLE;
        for (counts, costs) in
            self.mode_counts.chunks(per_coarse).zip(self.mode_costs.chunks_mut(per_coarse))
        {
            let coarse = blend(counts, &standard, PRIOR_WEIGHT);
            for (counts, costs) in
                counts.chunks(FINE_PER_MIDDLE).zip(costs.chunks_mut(FINE_PER_MIDDLE))
            {
                let middle = blend(counts, &coarse, PRIOR_WEIGHT);
                costs.fill(costs_of(middle, &standard));
                for (counts, costs) in
                    counts.iter().zip(costs).filter(|(counts, _)| **counts != [0; MODES])
                {
                    *costs = costs_of(blend(&[*counts], &middle, PRIOR_WEIGHT), &standard);
                }
            }
        }
        for (table, costs) in self.run_costs.iter_mut().enumerate() {
            let standard = standard_runs(table % 2);
            *costs =
                costs_of(blend(&[self.run_counts[table]], &standard, 8 * PRIOR_WEIGHT), &standard);
        }
    }
}

/// The odds of the classes of runs that the code words imply, with a floor under them.
fn standard_runs(colour: usize) -> [u64; RUN_CLASSES] {
    let mut odds = [CERTAIN >> 10; RUN_CLASSES];
    for (run, word) in (0..64).zip(&RUN_WORDS[colour]) {
        odds[run_class(run).0] += CERTAIN >> word.length();
    }
    odds[run_class(64).0..run_class(2048).0].fill(CERTAIN >> (7 + 2 * colour));
    odds[RUN_CLASSES - 1] = CERTAIN >> 5;
    odds
}

/// The odds after seeing all of `counts`, when `prior` is worth `weight` observations.
fn blend<const N: usize>(counts: &[[u32; N]], prior: &[u64; N], weight: u64) -> [u64; N] {
    let seen: [u64; N] =
        core::array::from_fn(|symbol| counts.iter().map(|counts| u64::from(counts[symbol])).sum());
    let total = seen.iter().sum::<u64>() + weight;
    core::array::from_fn(|symbol| (seen[symbol] * CERTAIN + prior[symbol] * weight) / total)
}

/// A page can change its character at any row, so a share of the standard's odds always remains.
fn costs_of<const N: usize>(learnt: [u64; N], standard: &[u64; N]) -> [u16; N] {
    const PARTS: u64 = 6;
    core::array::from_fn(|symbol| {
        let odds = (learnt[symbol] * (PARTS - 1) + standard[symbol]) / PARTS;
        cost_of(odds.clamp(1, CERTAIN), CERTAIN) as u16
    })
}
