//! Finds the photographs in a picture.
//!
//! A photograph starts where the picture is most unlike a document, and reaches as far as the page
//! that it lies on. Where there is no page, it is the whole picture.

use super::cells::Cells;
use super::grounds::{Ground, Grounds};
use super::{filter, unevenness};
use crate::raster::grey::Grey;

/// From this unevenness, a place is surely in a photograph.
const SURELY_PHOTO: u8 = 36;
/// From this, it is worth seeing what lies around it.
const LIKELY_PHOTO: u8 = 27;
/// From this, it is no plain page.
const PERHAPS_PHOTO: u8 = 20;
/// Under this, marks are surely text.
const SURELY_DOCUMENT: u8 = 8;
/// About two words, in cells.
const SOME_TEXT: usize = 400;
/// About a centimetre square, in cells. Anything smaller is a bold letter or an icon.
const SMALLEST_PHOTO: usize = 400;

/// Whether each cell is to be dithered.
pub(super) fn find(cells: &Cells, grounds: &Grounds) -> Vec<bool> {
    if is_only_shading(cells, grounds) {
        return vec![true; cells.count()];
    }
    let tints = cells.near(1, |cell| grounds.of(cell) == Ground::Tint);
    let unevenness = unevenness::measure(cells);
    let seeds: Vec<usize> =
        (0..cells.count()).filter(|&cell| unevenness.pixels[cell] >= LIKELY_PHOTO).collect();
    if seeds.is_empty() {
        return tints;
    }

    let paper = filter::lightest(&cells.lightest, 1);
    let mut photos = vec![false; cells.count()];
    let mut taken = page(cells, grounds, &unevenness);
    let is_mostly_page = taken.iter().filter(|&&is_page| is_page).count() > cells.count() / 3;
    for seed in seeds {
        if !taken[seed] {
            let patch = Patch::grow(cells, seed, &mut taken);
            let count = |least: u8| {
                patch.cells.iter().filter(|&&cell| unevenness.pixels[cell] >= least).count()
            };
            let is_photo = count(SURELY_PHOTO) > patch.cells.len() / 100
                || count(PERHAPS_PHOTO) > patch.cells.len() / 4;
            // Neither a crease in a photographed page nor the desk around it is worth dithering.
            let is_scenery =
                is_mostly_page && (patch.is_shallow(&paper) || patch.spans_the_picture(cells));
            if is_photo && !is_scenery && patch.cells.len() >= SMALLEST_PHOTO.min(cells.count()) {
                patch.mark(cells, &mut photos);
            }
        }
    }
    // The rim of a photograph has the page's ground beside it, and so went to the page.
    let photos = cells.near(2, |cell| photos[cell]);
    photos.into_iter().zip(tints).map(|(photo, tint)| photo || tint).collect()
}

/// Whether each cell belongs to the page: a region that has text on it, rather than the odd twig.
fn page(cells: &Cells, grounds: &Grounds, unevenness: &Grey) -> Vec<bool> {
    let regions = &grounds.regions;
    let (mut text, mut clutter) = (vec![0; regions.count], vec![0; regions.count]);
    for cell in (0..cells.count()).filter(|&cell| !regions.empty[cell]) {
        let unevenness = unevenness.pixels[cell];
        text[regions.of(cell)] += usize::from(unevenness < SURELY_DOCUMENT && grounds.inked[cell]);
        clutter[regions.of(cell)] += usize::from(unevenness >= PERHAPS_PHOTO);
    }
    // Text beside a photograph shares its unevenness, but has the page's ground all around it.
    let around = [filter::lightest(&cells.lightest, 1), filter::darkest(&cells.darkest, 1)];
    let is_page = |cell: usize| {
        let level = regions.level.pixels[cell];
        let shows_ground =
            |plane: &Grey| plane.pixels[cell].abs_diff(level) <= cells.least_contrast(level);
        text[regions.of(cell)] >= SOME_TEXT.max(clutter[regions.of(cell)] / 3)
            && (unevenness.pixels[cell] < PERHAPS_PHOTO || around.iter().any(shows_ground))
    };
    (0..cells.count()).map(is_page).collect()
}

/// Whether the picture runs from dark to light with no mark on it. A threshold would leave nothing.
fn is_only_shading(cells: &Cells, grounds: &Grounds) -> bool {
    let darkest = filter::quantile(cells.lightest.pixels.iter().copied(), 0.02);
    darkest < cells.white / 2 && !grounds.regions.empty.contains(&false)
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

    /// Whether it has no more depth of tone, thin marks aside, than light and shade give to paper.
    fn is_shallow(&self, paper: &Grey) -> bool {
        let tone =
            |share| filter::quantile(self.cells.iter().map(|&cell| paper.pixels[cell]), share);
        tone(0.1) > tone(0.9) / 3 * 2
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
