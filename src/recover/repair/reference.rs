//! Guesses at the reference line after a gap in MMR.
//!
//! Text and drawings have moved on, but rules, frames and dark margins run through a gap. So the
//! guesses are white, the last row, those of its black runs that have long kept to their columns,
//! the emptiest row lately, and what most rows of the page have.

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::context::Line;
use super::path::PathRow;

/// The rows above a gap that are looked at.
const HISTORY: usize = 128;
/// Each guess keeps the runs that have stood for one of these numbers of rows.
const AGES: [usize; 5] = [0, 12, 22, 40, 100];
const MAX_RULE_WIDTH: u32 = 40;
/// A guess with more edges than this is too far off for a small change to help.
const MAX_EDGES: usize = 64;

/// The guesses for a gap below `last`.
pub(super) fn guesses(last: &Rc<PathRow>, work: &mut u64) -> Vec<Line> {
    let history = last.upwards().filter(|row| !row.is_gap).take(HISTORY).map(|row| &row.line);
    let changes = last.last_decoded().line.changes();
    let edges: Vec<(u32, usize)> =
        (0..).zip(changes).map(|(index, x)| (x, age(history.clone(), x, index % 2))).collect();
    *work += (HISTORY + edges.iter().map(|(_, age)| age + 3).sum::<usize>()) as u64;
    let mut guesses = vec![Vec::new(), usual_changes(last, work)];
    guesses.extend(AGES.map(|least| {
        // Text may touch one side of a rule, and hide the age of that edge.
        let is_old = |run: &&[(u32, usize)]| {
            let is_thin = run[run.len() - 1].0 < run[0].0 + MAX_RULE_WIDTH;
            run.iter().all(|&(_, age)| age >= least)
                || is_thin && run.iter().any(|&(_, age)| age >= 4 * least)
        };
        edges.chunks(2).filter(is_old).flatten().map(|&(x, _)| x).collect()
    }));
    guesses.extend(history.min_by_key(|line| line.edges().len()).map(Line::changes));
    let mut distinct = Vec::new();
    for guess in guesses {
        if let Err(place) = distinct.binary_search(&guess) {
            distinct.insert(place, guess);
        }
    }
    distinct.iter().map(|changes| Line::from_changes(changes, last.line.width())).collect()
}

/// The changing elements that most of the page's rows have, as those of a frame do.
fn usual_changes(last: &Rc<PathRow>, work: &mut u64) -> Vec<u32> {
    let (mut counts, mut rows) = (vec![[0u8; 2]; last.line.width() as usize], 0);
    const STEP: usize = 16;
    let sample = last.upwards().step_by(STEP).take(HISTORY).filter(|row| !row.is_gap);
    for edges in sample.map(|row| row.line.edges()) {
        for (index, edge) in edges.iter().enumerate() {
            let count = &mut counts[edge.x as usize][index % 2];
            *count = count.saturating_add(1);
        }
        rows += 1;
        *work += (STEP + edges.len() / 4) as u64;
    }
    *work += counts.len() as u64 / 16;
    let mut changes = Vec::new();
    for (x, count) in (0..).zip(counts) {
        changes.extend((count[changes.len() % 2] > rows / 2).then_some(x));
    }
    changes
}

/// The lines that differ a little from the guess of `gap`: by an edge or a run that has moved, a
/// run that has ended, or a run of the row above that has not.
pub(super) fn variants(gap: &Rc<PathRow>) -> Vec<Line> {
    let (guess, width) = (gap.line.changes(), gap.line.width());
    let above = gap.last_decoded().line.changes();
    let mut variants = Vec::new();
    let mut edit = |range: Range<usize>, with: &[u32]| {
        let changes = [&guess[..range.start], with, &guess[range.end..]].concat();
        if changes.iter().chain([&width]).is_sorted_by(|left, right| left < right) {
            variants.push(Line::from_changes(&changes, width));
        }
    };
    if guess.len() <= MAX_EDGES {
        for (index, &x) in guess.iter().enumerate() {
            let pair = guess.get(index..index + 2);
            for by in [-1, 1, -2, 2, -3, 3] {
                edit(index..index + 1, &[x.wrapping_add_signed(by)]);
                if let Some(&[left, right]) = pair.filter(|_| index % 2 == 0) {
                    edit(index..index + 2, &[left, right].map(|x| x.wrapping_add_signed(by)));
                }
            }
            pair.inspect(|_| edit(index..index + 2, &[]));
        }
        for run in above.chunks_exact(2).take(MAX_EDGES) {
            let index = guess.partition_point(|&x| x < run[0]);
            edit(index..index, run);
        }
    }
    variants
}

/// For how many of `lines` an edge to `colour` stays within two pixels of `x`, over short breaks.
fn age<'a>(lines: impl Iterator<Item = &'a Line>, x: u32, colour: usize) -> usize {
    let (mut rows, mut misses) = (0, 0);
    for edges in lines.map(Line::edges) {
        let first = edges.partition_point(|edge| edge.x + 2 < x);
        match edges.get(first + (first + colour) % 2) {
            Some(edge) if edge.x <= x + 2 => rows += 1,
            _ if misses < 2 + rows / 4 => misses += 1,
            _ => break,
        }
    }
    rows
}
