//! Guesses at a reference line that was lost.
//!
//! Rules, frames and dark margins run on through a gap, and a row of text is much like the one
//! before it. So the guesses are the last row before the gap, its upright runs alone, and small
//! changes to those.

use alloc::vec::Vec;
use core::ops::Range;

use super::score::{BIT, Score};
use super::track::Track;

/// An edge that can be followed for so many rows belongs to a line.
const LINE_ROWS: usize = 24;
const RECENT_ROWS: usize = 64;
const WIDEST_RULE: u32 = 40;

/// The course of an edge that keeps to its column.
#[derive(Clone, Copy)]
struct Course {
    rows: usize,
    /// Where it lies on average in the nearest of those rows, in sixteenths of a pixel.
    mean: i64,
}

/// Follows an edge of the colour `index % 2` from `x` through `marks`, over short breaks.
fn follow(track: &Track, marks: impl Iterator<Item = usize>, x: u32, index: usize) -> Course {
    let (mut rows, mut misses, mut sum) = (0, 0, 0);
    for mark in marks.take(128) {
        let row = track.edges(mark).0;
        let first = row.partition_point(|&change| change + 2 < x);
        match row.get(first + (first + index) % 2).filter(|&&change| change <= x + 2) {
            Some(&change) => {
                sum += if rows < LINE_ROWS { i64::from(change) } else { 0 };
                rows += 1;
            }
            None if misses < 2 + rows / 4 => misses += 1,
            None => break,
        }
    }
    Course { rows, mean: sum * 16 / rows.clamp(1, LINE_ROWS) as i64 }
}

/// The edges of the last row before a gap, and how they came down the page.
pub(super) struct History {
    edges: Vec<(u32, Course)>,
    /// The recent row with the fewest edges, as between two lines of text.
    emptiest: Vec<u32>,
    /// The guesses for the gap before, if the rows since then are guesses too.
    inherited: Vec<Vec<u32>>,
}

impl History {
    /// Of the last row of `track`, which may itself have started after the gap of `earlier`.
    pub(super) fn of(track: &Track, earlier: Option<Self>) -> Self {
        let mark = track.rows();
        let edges = track.edges(mark).0.iter().enumerate();
        let recent = (0..=mark).rev().take(RECENT_ROWS).map(|mark| track.edges(mark).0);
        Self {
            edges: edges
                .map(|(index, &x)| (x, follow(track, (0..=mark).rev(), x, index)))
                .collect(),
            inherited: earlier.map_or(Vec::new(), |earlier| {
                earlier.references().into_iter().skip(1).take(3).collect()
            }),
            emptiest: recent.min_by_key(|row| row.len()).unwrap_or_default().to_vec(),
        }
    }

    /// The row itself, then those of its black runs that have stood for longer and longer, then
    /// the other guesses.
    pub(super) fn references(&self) -> Vec<Vec<u32>> {
        let older_than = |least: usize| -> Vec<u32> {
            // Text may touch one side of a rule, and hide the age of that edge.
            let is_old = |run: &&[(u32, Course)]| {
                let is_thin = run[run.len() - 1].0 < run[0].0 + WIDEST_RULE;
                run.iter().all(|edge| edge.1.rows >= least)
                    || is_thin && run.iter().any(|edge| edge.1.rows >= 4 * least)
            };
            let runs = self.edges.chunks(2).filter(is_old);
            runs.flatten().map(|edge| edge.0).collect()
        };
        let mut references: Vec<_> = [0, 12, 22, 40, 100].into_iter().map(older_than).collect();
        references.dedup();
        references.push(self.emptiest.clone());
        references.extend(self.inherited.iter().cloned());
        references.retain(|row| !row.is_empty());
        references
    }

    /// The line that an edge at about `x` of the colour `index % 2` would continue.
    fn line_near(&self, x: u32, index: usize) -> Option<Course> {
        let first = self.edges.partition_point(|edge| edge.0 + 3 < x);
        let (near, course) = *self.edges.get(first + (first + index) % 2)?;
        (near <= x + 3 && course.rows >= LINE_ROWS).then_some(course)
    }

    /// The reference line of `below`, with each edge moved so that it goes on where it left off.
    ///
    /// A scanned line wavers by a pixel from row to row. The stream gives the wavering but not the
    /// place, and the average over some rows tells that better than any one row does.
    pub(super) fn align(&self, below: &Track) -> Vec<u32> {
        let aligned = below.edges(0).0.iter().enumerate().map(|(index, &x)| {
            let after = follow(below, 0..=below.rows(), x, index);
            match self.line_near(x, index) {
                Some(before) if after.rows >= 6 => {
                    x.saturating_add_signed((before.mean - after.mean + 8).div_euclid(16) as i32)
                }
                _ => x,
            }
        });
        aligned.collect()
    }
}

/// The small changes that can be made to a line of `count` edges, each with the cost of supposing it.
pub(super) fn nudges(count: usize) -> impl Iterator<Item = (Nudge, Score)> {
    let farthest = if count <= 8 { 8 } else { 3 };
    let edges = (0..count).map(|index| index..index + 1);
    let black_runs = (0..count / 2).map(|run| 2 * run..2 * run + 2);
    let shifts = edges.chain(black_runs).chain(core::iter::once(0..count)).flat_map(move |edges| {
        let distances = (1..=farthest).flat_map(|by: i32| [by, -by]);
        distances.map(move |by| (Nudge::Shift(edges.clone(), by), Score::from(2 + by.abs()) * BIT))
    });
    let removals = (2..=count).map(|end| (Nudge::Remove(end - 2..end), 8 * BIT));
    let insertions = (0..=count).map(|index| (Nudge::Insert(index), 12 * BIT));
    shifts.chain(removals).chain(insertions)
}

/// A small change to a reference line, at the edges with these indices.
pub(super) enum Nudge {
    Shift(Range<usize>, i32),
    Remove(Range<usize>),
    /// A short run, in the middle of the one that ends at this edge.
    Insert(usize),
}

impl Nudge {
    /// The changed line. It may be out of order.
    pub(super) fn apply(&self, line: &[u32], width: u32) -> Vec<u32> {
        let mut line = line.to_vec();
        match self {
            Self::Shift(edges, by) => {
                line[edges.clone()].iter_mut().for_each(|x| *x = x.saturating_add_signed(*by));
            }
            Self::Remove(edges) => drop(line.drain(edges.clone())),
            &Self::Insert(index) => {
                let left = index.checked_sub(1).map_or(0, |before| line[before]);
                let right = line.get(index).copied().unwrap_or(width);
                let length = ((right - left) / 3).min(4);
                let start = (left + right - length) / 2;
                line.splice(index..index, [start, start + length]);
            }
        }
        line
    }
}
