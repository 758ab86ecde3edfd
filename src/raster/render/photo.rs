//! Finds the photographs in a picture.
//!
//! Wipe the marks off a document and an even ground is left, or a few with steps between them. Do
//! so to a photograph and it is still uneven all over.

use super::cells::Cells;
use super::filter;
use super::grounds::{Ground, Grounds, without_dark_marks, without_light_marks};
use crate::raster::grey::Grey;

/// Unevenness is averaged over this many cells each way: a square of about 17 mm.
const NEIGHBOURHOOD: usize = 16;
/// The share of uneven cells, of 255, from which a place is surely a photograph.
const SURELY_PHOTO: u8 = 150;
/// The share under which marks are taken for text.
const SURELY_DOCUMENT: u8 = 40;
/// About two words, in cells.
const SOME_TEXT: usize = 250;

/// Whether each cell is to be dithered.
pub(super) fn find(cells: &Cells, grounds: &Grounds) -> Vec<bool> {
    let unevenness = filter::mean(&uneven_cells(cells), NEIGHBOURHOOD);
    let is_text = |cell: usize| grounds.marked[cell] && unevenness.pixels[cell] < SURELY_DOCUMENT;
    if is_only_shading(cells, grounds) {
        return vec![true; cells.count()];
    }

    // The page is the regions that have text on them. A photograph reaches as far as the page.
    let mut text = vec![0; grounds.regions.count];
    let mut other = vec![0; grounds.regions.count];
    for cell in (0..cells.count()).filter(|&cell| !grounds.regions.empty[cell]) {
        (if is_text(cell) { &mut text } else { &mut other })[grounds.regions.of(cell)] += 1;
    }
    let is_page = |cell: usize| {
        let region = grounds.regions.of(cell);
        text[region] >= SOME_TEXT.max(other[region] / 4)
            && (grounds.regions.empty[cell] || is_text(cell))
    };
    let page: Vec<bool> = (0..cells.count()).map(is_page).collect();
    let page_area = page.iter().filter(|&&is_page| is_page).count();

    let mut dithered = cells.near(1, |cell| grounds.of(cell) == Ground::Tint);
    let mut taken = page;
    for seed in 0..cells.count() {
        if unevenness.pixels[seed] >= SURELY_PHOTO && !taken[seed] {
            let patch = Patch::grow(cells, seed, &mut taken);
            let sure = patch.cells.iter().filter(|&&cell| unevenness.pixels[cell] >= SURELY_PHOTO);
            // The desk around a photographed page is not worth minutes on the line.
            let is_desk = patch.spans_the_picture(cells) && page_area > cells.count() / 3;
            if sure.count() > patch.cells.len() / 50 && !is_desk {
                patch.mark(cells, &mut dithered);
            }
        }
    }
    dithered
}

/// 255 for each cell where neither dark nor light marks on an even ground explain the picture.
fn uneven_cells(cells: &Cells) -> Grey {
    let slope = |ground: Grey| {
        let mut range = filter::lightest(&ground, 1);
        filter::merge(&mut range.pixels, &filter::darkest(&ground, 1).pixels, |light, dark| {
            light - dark
        });
        range
    };
    let paper = slope(without_dark_marks(&cells.lightest, 2));
    let backdrop = slope(without_light_marks(&cells.darkest, 2));
    let even = 3 + cells.grain / 4;
    cells.plane(|cell| u8::from(paper.pixels[cell].min(backdrop.pixels[cell]) > even) * u8::MAX)
}

/// Whether the picture runs from dark to light with no mark on it. A threshold would leave nothing.
fn is_only_shading(cells: &Cells, grounds: &Grounds) -> bool {
    let darkest = filter::quantile(cells.lightest.pixels.iter().copied(), 0.02);
    grounds.regions.count == 1 && darkest < cells.white / 2 && !grounds.marked.contains(&true)
}

/// Cells that hang together, and the rectangle around them.
struct Patch {
    cells: Vec<usize>,
    columns: std::ops::Range<usize>,
    rows: std::ops::Range<usize>,
}

impl Patch {
    /// Takes all cells that can be reached from `seed` without crossing one that is taken.
    fn grow(cells: &Cells, seed: usize, taken: &mut [bool]) -> Self {
        let width = cells.darkest.width;
        let around = |at: usize| at..at + 1;
        let mut patch =
            Self { cells: vec![seed], columns: around(seed % width), rows: around(seed / width) };
        taken[seed] = true;
        let mut done = 0;
        while let Some(&cell) = patch.cells.get(done) {
            done += 1;
            for (range, at) in [(&mut patch.columns, cell % width), (&mut patch.rows, cell / width)]
            {
                *range = range.start.min(at)..range.end.max(at + 1);
            }
            let is_free = |&next: &usize| !std::mem::replace(&mut taken[next], true);
            patch.cells.extend(cells.neighbours(cell).filter(is_free));
        }
        patch
    }

    fn spans_the_picture(&self, cells: &Cells) -> bool {
        self.columns.len() == cells.darkest.width && self.rows.len() == cells.darkest.height
    }

    /// Photographs are rectangles, even where a pale sky runs into the paper.
    fn mark(&self, cells: &Cells, dithered: &mut [bool]) {
        if 2 * self.cells.len() > self.columns.len() * self.rows.len() {
            for y in self.rows.clone() {
                dithered[y * cells.darkest.width..][self.columns.clone()].fill(true);
            }
        } else {
            self.cells.iter().for_each(|&cell| dithered[cell] = true);
        }
    }
}
