//! Connected components, found on the runs of each row with a union-find forest.

use std::ops::Range;

use crate::bitmap::words::pack_low_bits;
use crate::row::{ChangeFinder, PixelFormat, Row};

/// Pixels or cells side by side in row `y`.
pub(super) struct Run {
    pub(super) y: u32,
    pub(super) x: Range<u32>,
    /// An earlier run of the same component, or this one; in the end, the component's number.
    label: u32,
}

impl Run {
    pub(super) fn component(&self) -> usize {
        self.label as usize
    }

    /// Where it lies in a plane of this width.
    pub(super) fn span(&self, width: usize) -> Range<usize> {
        let row = self.y as usize * width;
        row + self.x.start as usize..row + self.x.end as usize
    }
}

/// Joins the runs that touch, diagonally too, as rows are added from the top.
pub(super) struct Labeller {
    finder: ChangeFinder,
    row: Row,
    width: u32,
    runs: Vec<Run>,
    last_row: usize,
}

impl Labeller {
    pub(super) fn new(width: u32) -> Self {
        let (finder, row) = (ChangeFinder::new(width), Row::new(width));
        Self { finder, row, width, runs: Vec::new(), last_row: 0 }
    }

    /// Adds the black runs of the next row.
    pub(super) fn push_row(&mut self, y: u32, packed: &[u8]) {
        self.finder.find(packed, PixelFormat::BlackIs1, &mut self.row);
        let (mut above, row) = (self.last_row, self.runs.len());
        for pair in self.row.changes().chunks(2) {
            let (start, end) = (pair[0], pair.get(1).copied().unwrap_or(self.width));
            let mut label = self.runs.len();
            self.runs.push(Run { y, x: start..end, label: label as u32 });
            while above < row && self.runs[above].x.end < start {
                above += 1;
            }
            let mut other = above;
            while other < row && self.runs[other].x.start <= end {
                let root = root(&mut self.runs, other);
                self.runs[root.max(label)].label = root.min(label) as u32;
                label = root.min(label);
                other += 1;
            }
        }
        self.last_row = row;
    }

    pub(super) fn len(&self) -> usize {
        self.runs.len()
    }

    /// Takes the runs so far, with the number of their components, which are numbered in order.
    pub(super) fn finish(&mut self) -> (Vec<Run>, usize) {
        let (mut runs, mut count) = (std::mem::take(&mut self.runs), 0);
        self.last_row = 0;
        for run in 0..runs.len() {
            let parent = runs[run].component();
            runs[run].label = if parent == run { count } else { runs[parent].label };
            count += u32::from(parent == run);
        }
        (runs, count as usize)
    }
}

fn root(runs: &mut [Run], mut run: usize) -> usize {
    while runs[run].component() != run {
        runs[run].label = runs[runs[run].component()].label;
        run = runs[run].component();
    }
    run
}

/// The runs of a mask, and the number of its components.
pub(super) fn label(mask: &[u8], width: usize) -> (Vec<Run>, usize) {
    let (mut labeller, mut packed) = (Labeller::new(width as u32), vec![0; width.div_ceil(8)]);
    for (y, row) in (0..).zip(mask.chunks_exact(width)) {
        pack_low_bits(row, &mut packed);
        labeller.push_row(y, &packed);
    }
    labeller.finish()
}
