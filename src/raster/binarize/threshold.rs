//! Thresholds each cell at the level of the stroke edges around it.

use fearless_simd::dispatch;

use super::cells::{Cells, Edge, STROKE_RADIUS};
use super::filter::{self, map, merge, set_if, share, zip};
use crate::bitmap::Bitmap;
use crate::bitmap::words::pack_low_bits;
use crate::raster::grey::Grey;
use crate::simd;

/// The threshold lies this many sixteenths of the way from the paper to the middle of an edge, so
/// that the thin parts of a letter hold together.
const SIXTEENTHS_TO_EDGE: u8 = 13;

/// Draws the picture on a white `bitmap`. `solid` is a mask of the cells whose background is black.
pub(super) fn threshold(grey: &Grey, cells: &Cells, solid: &[u8], bitmap: &mut Bitmap) {
    let thresholds = thresholds(cells, solid);
    let faint = cells.min_contrast(u8::MAX);
    // JPEG rings beside an edge by up to a twelfth of its contrast, at quality 75.
    let ringing = cells.dilated(&map(&cells.edges, |edge| edge.contrast() / 12), 2);
    let mut band = Band::default();
    let mut ink = vec![0; grey.width];
    for (index, thresholds) in thresholds.chunks_exact(cells.columns).enumerate() {
        let span = index * cells.columns..(index + 1) * cells.columns;
        let darkest = cells.darkest[span.clone()].iter().fold(u8::MAX, |a, &b| a.min(b));
        if darkest >= thresholds.iter().fold(!faint, |a, &b| a.max(b)) {
            continue;
        }
        let beyond_fill =
            map(&cells.paper[span.clone()], |level| share(level, 22).saturating_add(2 * faint));
        widen(
            &map(&ringing[span], |ringing| faint + ringing),
            cells.size.0,
            &mut band.line_contrasts,
        );
        widen(thresholds, cells.size.0, &mut band.thresholds);
        widen(&beyond_fill, cells.size.0, &mut band.beyond_fill);
        for y in (index * cells.size.1..grey.height).take(cells.size.1) {
            dispatch!(simd::level(), _ => band.apply(grey, y, &mut ink));
            pack_low_bits(&ink, bitmap.row_mut(y as u32));
        }
    }
}

/// The level under which a pixel of each cell may be ink.
fn thresholds(cells: &Cells, solid: &[u8]) -> Vec<u8> {
    let edges = edge_levels(cells);
    let mut thresholds = zip(&cells.paper, &edges, |paper, edge| {
        let depth = share(paper.saturating_sub(edge), SIXTEENTHS_TO_EDGE);
        paper.saturating_sub(depth.max(cells.min_contrast(paper)))
    });
    // A solid region ends up to three cells short of its outline, and of the light text on it.
    let levels = zip(solid, &cells.background, |solid, level| solid & level.max(1));
    let on_solid = zip(&cells.dilated(&levels, 3), &edges, |level, edge| {
        set_if(level != 0) & edge.max(level.saturating_add(cells.min_contrast(level)))
    });
    merge(
        &mut thresholds,
        &on_solid,
        |on_paper, on_solid| if on_solid == 0 { on_paper } else { on_solid },
    );
    thresholds
}

/// The level halfway down the strongest edge at each cell, smoothed.
fn edge_levels(cells: &Cells) -> Vec<u8> {
    let near = filter::square(&cells.edges, cells.columns, 1, Edge::stronger);
    // The inside of a thick stroke has no edge of its own, and show-through beside a stroke has a
    // weak one.
    let far = filter::square(&near, cells.columns, STROKE_RADIUS, Edge::stronger);
    let levels = zip(&near, &far, |near, far| {
        u16::from(if near.contrast() >= far.contrast() / 4 { near.level() } else { far.level() })
    });
    map(&filter::square(&levels, cells.columns, 1, |a, b| a + b), |sum| (sum / 9) as u8)
}

/// A row of cells, with a value for each column of pixels.
#[derive(Default)]
struct Band {
    thresholds: Vec<u8>,
    /// A pixel lighter than this, which is over 11/8 of the paper, is outside the cell's fill.
    beyond_fill: Vec<u8>,
    /// How far a thin line must stand out from both its sides.
    line_contrasts: Vec<u8>,
}

impl Band {
    /// Thresholds a row, and corrects each pixel by the five across and the five down around it.
    #[inline(always)]
    fn apply(&self, grey: &Grey, y: usize, ink: &mut [u8]) {
        ink.copy_from_slice(grey.row(y));
        merge(ink, &self.thresholds, |value, threshold| set_if(value < threshold));
        if grey.width >= 5 {
            let across = [0, 1, 2, 3, 4].map(|x| &grey.row(y)[x..]);
            self.correct(ink, 2, across);
        }
        let down =
            [0, 1, 2, 3, 4].map(|n| grey.row((y + n).saturating_sub(2).min(grey.height - 1)));
        self.correct(ink, 0, down);
    }

    /// A faint line or a narrow gap beside a stronger mark is kept, and a dark fill that turns
    /// white gets an outline.
    #[inline(always)]
    fn correct(&self, ink: &mut [u8], left: usize, [a, b, c, d, e]: [&[u8]; 5]) {
        let limits = self.beyond_fill[left..].iter().zip(&self.line_contrasts[left..]);
        let fives = a.iter().zip(b).zip(c).zip(d).zip(e);
        for ((ink, (&beyond_fill, &contrast)), ((((&a, &b), &c), &d), &e)) in
            ink[left..].iter_mut().zip(limits).zip(fives)
        {
            let (low, high) = (a.min(e), a.max(e));
            let is_line = (c <= b) & (c < d) & (low.saturating_sub(c) > contrast);
            let is_gap = (c >= b) & (c > d) & (c.saturating_sub(high) > contrast);
            let is_outline =
                (high > beyond_fill) & (c < high - high / 4) & (c.saturating_sub(low) < contrast);
            *ink = *ink & !set_if(is_gap) | set_if(is_line | is_outline);
        }
    }
}

/// Repeats each value `times` times.
fn widen(values: &[u8], times: usize, wide: &mut Vec<u8>) {
    // Stores of a fixed length, each over the excess of the last, are several times faster.
    const STORE: usize = 16;
    wide.resize(values.len() * times + STORE, 0);
    for offset in (0..times).step_by(STORE).rev() {
        for (index, &value) in values.iter().enumerate() {
            wide[index * times + offset..][..STORE].fill(value);
        }
    }
}
