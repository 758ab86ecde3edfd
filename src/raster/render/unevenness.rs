//! Measures how unlike a document each part of a picture is.
//!
//! Wipe the marks off a piece of a document, and nearly all of it is at one of a few levels: the
//! paper, and perhaps a panel or two. A piece of a photograph has levels of every kind.

use super::cells::Cells;
use super::filter;
use crate::raster::grey::Grey;

/// The side of a block, in cells. A block is judged with the eight around it: about 18 mm square.
const BLOCK: usize = 12;
/// The levels that a piece of a document may have.
const LEVELS: usize = 3;

/// For each cell, the percentage of the cells around it that those few levels do not explain.
pub(super) fn measure(cells: &Cells) -> Grey {
    let (paper, backdrop) =
        (filter::lightest(&cells.lightest, 1), filter::darkest(&cells.darkest, 1));
    let tolerance = usize::from(3 + cells.grain.min(12) / 3);
    let of_block = |left: usize, top: usize| {
        let on_paper = Window::around(&paper, left, top);
        let percent = on_paper.unexplained(tolerance);
        if percent == 0 {
            return 0;
        }
        let on_dark = Window::around(&backdrop, left, top).unexplained(tolerance);
        percent.min(on_dark).min(on_paper.levelled().unexplained(tolerance))
    };
    let mut pixels = Vec::with_capacity(cells.count());
    for top in (0..paper.height).step_by(BLOCK) {
        let blocks = (0..paper.width).step_by(BLOCK).map(|left| [of_block(left, top); BLOCK]);
        let row: Vec<u8> = blocks.flatten().take(paper.width).collect();
        pixels.extend(row.repeat(BLOCK.min(paper.height - top)));
    }
    Grey { pixels, ..paper }
}

/// The levels of a block and its neighbours. Every other cell each way is sample enough.
struct Window {
    width: usize,
    levels: Vec<u8>,
}

impl Window {
    fn around(plane: &Grey, left: usize, top: usize) -> Self {
        let span = |at: usize, size: usize| at.saturating_sub(BLOCK)..(at + 2 * BLOCK).min(size);
        let columns = span(left, plane.width);
        let mut levels = Vec::with_capacity(9 * BLOCK * BLOCK / 4);
        for y in span(top, plane.height).step_by(2) {
            levels.extend(plane.row(y)[columns.clone()].iter().step_by(2));
        }
        Self { width: columns.len().div_ceil(2), levels }
    }

    /// The window less its best-fitting slope, which is the light falling off across the paper.
    fn levelled(mut self) -> Self {
        let height = self.levels.len() / self.width;
        let from_middle = |at: usize, size: usize| at as f32 - (size - 1) as f32 / 2.0;
        let places = || {
            let row = |y| {
                (0..self.width).map(move |x| [from_middle(x, self.width), from_middle(y, height)])
            };
            (0..height).flat_map(row)
        };
        let [across, down] = [0, 1].map(|axis| {
            let (mut moment, mut spread) = (0.0, f32::EPSILON);
            for (place, &level) in places().zip(&self.levels) {
                moment += place[axis] * f32::from(level);
                spread += place[axis] * place[axis];
            }
            moment / spread
        });
        for ([x, y], level) in places().zip(&mut self.levels) {
            *level = (f32::from(*level) - x * across - y * down) as u8;
        }
        self
    }

    /// The percentage that is not within `tolerance` of one of the commonest levels.
    fn unexplained(&self, tolerance: usize) -> u8 {
        let mut counts = [0; 256];
        self.levels.iter().for_each(|&level| counts[usize::from(level)] += 1);
        let (band, mut left) = (2 * tolerance + 1, self.levels.len());
        for _ in 0..LEVELS {
            let (mut best, mut best_end, mut in_band) = (0, 0, 0);
            for end in 0..counts.len() {
                in_band += counts[end];
                in_band -= end.checked_sub(band).map_or(0, |passed| counts[passed]);
                if in_band > best {
                    (best, best_end) = (in_band, end + 1);
                }
            }
            counts[best_end.saturating_sub(band)..best_end].fill(0);
            left -= best;
        }
        (100 * left / self.levels.len()) as u8
    }
}
