//! Gives each cell a threshold between its ground and the marks on it, and applies them.

use super::cells::Cells;
use super::filter;
use super::grounds::{Ground, Grounds, without_dark_marks};
use crate::raster::grey::Grey;

/// How far from the ground to the strongest mark nearby the threshold lies, in sixteenths. It is
/// under half, so that the thin parts of a letter hold together.
const SIXTEENTHS_TO_MARK: u16 = 7;
/// Flags for a pixel in a thin dark line, and in a thin light one.
const LINE: u8 = 1;
const GAP: u8 = 2;

/// The picture with every pixel 0 or 255.
pub(super) fn apply(grey: &Grey, cells: &Cells, grounds: &Grounds) -> Grey {
    let is_dark = |cell: usize| grounds.of(cell) == Ground::Dark;
    let level = &grounds.regions.level;
    let on_light = Side { darkest: &cells.darkest, lightest: &cells.lightest, level }.thresholds(
        cells,
        &grounds.regions.empty,
        |cell| !is_dark(cell),
    );
    // Light marks on a dark ground are dark marks on a light one in the negative.
    let [darkest, lightest, level] = [&cells.lightest, &cells.darkest, level].map(filter::inverted);
    let on_dark = Side { darkest: &darkest, lightest: &lightest, level: &level }.thresholds(
        cells,
        &grounds.regions.empty,
        is_dark,
    );
    let thresholds = cells
        .plane(|cell| if is_dark(cell) { !on_dark.pixels[cell] } else { on_light.pixels[cell] });

    let line_contrast = 2 * cells.least_contrast(u8::MAX);
    let mut result = enlarged(&thresholds, cells, grey);
    for (y, row) in result.pixels.chunks_exact_mut(grey.width).enumerate() {
        filter::merge(row, grey.row(y), |threshold, value| all_if(value >= threshold));
        keep_thin_lines(row, grey, y, line_contrast);
    }
    result
}

/// The cells as seen from a light ground.
struct Side<'a> {
    darkest: &'a Grey,
    lightest: &'a Grey,
    level: &'a Grey,
}

impl Side<'_> {
    /// Thresholds for the cells whose ground `is_ours`.
    fn thresholds(&self, cells: &Cells, empty: &[bool], is_ours: impl Fn(usize) -> bool) -> Grey {
        let ink = filter::darkest(self.darkest, 1);
        let wiped = without_dark_marks(self.lightest, 2);
        // Beside the other kind of ground, the slope down to it is an edge to draw, not a shadow.
        let at_border = cells.near(4, |cell| !is_ours(cell));
        let lightest_near = filter::lightest(self.lightest, 3);
        // A tinted band that is thin enough to be wiped off is still paper.
        let bare = |cell: usize| {
            if empty[cell] && is_ours(cell) { self.lightest.pixels[cell] } else { u8::MAX }
        };
        let bare_near = filter::darkest(&cells.plane(bare), 2);
        cells.plane(|cell| {
            let paper = if at_border[cell] { &lightest_near } else { &wiped }.pixels[cell];
            // The halo that sharpening puts around text is lighter than any paper. A rough dark
            // patch has no empty cells to be judged by, but is darker than any.
            let level = self.level.pixels[cell];
            let paper = paper
                .min(bare_near.pixels[cell])
                .clamp(level / 2, level.saturating_add(cells.grain));
            let depth = u16::from(paper.saturating_sub(ink.pixels[cell]));
            let step = (depth * SIXTEENTHS_TO_MARK / 16) as u8;
            paper.saturating_sub(step.max(cells.least_contrast(paper)))
        })
    }
}

/// A value for each pixel of `grey`, blended from the four nearest cells.
fn enlarged(plane: &Grey, cells: &Cells, grey: &Grey) -> Grey {
    let columns: Vec<_> =
        (0..grey.width).map(|x| Blend::at(x, cells.size.across, plane.width)).collect();
    let widen = |row: &[u8]| -> Vec<u8> {
        columns.iter().map(|blend| blend.of(row[blend.first], row[blend.second])).collect()
    };
    let wide: Vec<_> = plane.rows().map(widen).collect();
    let mut pixels = Vec::with_capacity(grey.pixels.len());
    for blend in (0..grey.height).map(|y| Blend::at(y, cells.size.down, plane.height)) {
        let pairs = wide[blend.first].iter().zip(&wide[blend.second]);
        pixels.extend(pairs.map(|(&above, &below)| blend.of(above, below)));
    }
    Grey { pixels, ..*grey }
}

/// The two cells whose centres a pixel lies between, and the share of the second in 256ths.
struct Blend {
    first: usize,
    second: usize,
    share: u16,
}

impl Blend {
    fn at(pixel: usize, cell_side: usize, cell_count: usize) -> Self {
        let place = ((2 * pixel as u64 + 1) * 128 / cell_side as u64).saturating_sub(128);
        let first = (place / 256) as usize;
        Self { first, second: (first + 1).min(cell_count - 1), share: (place % 256) as u16 }
    }

    fn of(&self, first: u8, second: u8) -> u8 {
        ((u16::from(first) * (256 - self.share) + u16::from(second) * self.share) >> 8) as u8
    }
}

/// Draws the faint lines, and opens the narrow gaps, that a stronger mark nearby has outweighed.
fn keep_thin_lines(result: &mut [u8], grey: &Grey, y: usize, contrast: u8) {
    if grey.width < 5 || y < 2 || y + 2 >= grey.height {
        return;
    }
    let across = [0, 1, 2, 3, 4].map(|x| &grey.row(y)[x..]);
    let down = [y - 2, y - 1, y, y + 1, y + 2].map(|y| &grey.row(y)[2..]);
    let mut found = vec![0; grey.width - 4];
    find_thin_lines(&mut found, across, contrast);
    find_thin_lines(&mut found, down, contrast);
    filter::merge(&mut result[2..], &found, |pixel, found| {
        (pixel | all_if(found == GAP)) & !all_if(found == LINE)
    });
}

/// Flags each place where the middle one of five pixels in a line is a trough or a crest.
fn find_thin_lines(found: &mut [u8], [a, b, c, d, e]: [&[u8]; 5], contrast: u8) {
    let fives = a.iter().zip(b).zip(c).zip(d).zip(e);
    for (found, ((((&a, &b), &c), &d), &e)) in found.iter_mut().zip(fives) {
        let is_trough = (c <= b) & (c < d) & (a.min(e).saturating_sub(c) > contrast);
        let is_crest = (c >= b) & (c > d) & (c.saturating_sub(a.max(e)) > contrast);
        *found |= all_if(is_trough) & LINE | all_if(is_crest) & GAP;
    }
}

/// All bits or none. Masks in place of branches let the compiler make vector code of the loops.
fn all_if(condition: bool) -> u8 {
    u8::from(condition).wrapping_neg()
}
