//! Erases the connected components whose edges are too weak for ink: stains, noise, and print that
//! shows through from the back.

use super::cells::{Cells, Edge, typical_contrast};
use super::components::{Labeller, Run};
use super::filter::{map, merge, percentile, share, zip};
use crate::bitmap::Bitmap;
use crate::raster::grey::Grey;

/// Components are tested when this many runs have gathered, which bounds the memory for noise.
const MAX_RUNS: usize = 1 << 21;

/// `solid` is a mask of the cells whose background is black. Their outline needs no edge.
pub(super) fn erase(grey: &Grey, cells: &Cells, solid: &[u8], bitmap: &mut Bitmap) {
    // A page that was drawn on pure white, not scanned, has no stains.
    if cells.noise == 0 && percentile(&cells.background, 2) == u8::MAX {
        return;
    }
    let min_edges =
        zip(&min_edges(cells), &cells.dilated(solid, 3), |min_edge, solid| min_edge & !solid);
    let mut labeller = Labeller::new(bitmap.width());
    for y in 0..bitmap.height() {
        labeller.push_row(y, bitmap.row(y));
        if labeller.len() > MAX_RUNS || y + 1 == bitmap.height() {
            let (runs, _) = labeller.finish();
            let surplus = surplus(&runs, grey, cells, &min_edges);
            for run in runs.iter().filter(|run| surplus[run.component()] < 0) {
                bitmap.clear_run(run.y, run.x.clone());
            }
        }
    }
}

/// The contrast that the edges of a component need at each cell.
///
/// Stains and show-through have under 11/16 of the contrast of the text. So has pencil beside
/// print, which must stay: it is enough to stand well clear of the paper's noise and texture.
fn min_edges(cells: &Cells) -> Vec<u8> {
    let paper = &cells.paper;
    let contrasts = map(&cells.edges, Edge::contrast);
    // Contrast falls with the light, so it is compared in 256ths of the paper's level.
    let relative = contrasts.iter().zip(paper).step_by(7).map(|(&contrast, &paper)| {
        (u16::from(contrast) * 256 / u16::from(paper.max(cells.white / 4).max(1))).min(255) as u8
    });
    let of_text = u16::from(share(typical_contrast(relative), 11));
    // An opening leaves the contrast that no cell within 2 mm is without, such as a halftone's.
    let texture = cells.dilated(&cells.eroded(&contrasts, 4), 5);
    let mut min_edges = zip(paper, &texture, |paper, texture| {
        let clear = texture.saturating_mul(2).max(3 * cells.noise).saturating_add(paper / 32);
        clear.min((u16::from(paper) * of_text / 256) as u8)
    });
    // What is nearly black is ink, even if it is out of focus.
    let is_black = zip(&cells.darkest, paper, |darkest, paper| darkest < paper / 4);
    merge(&mut min_edges, &is_black, |edge, is_black| if is_black { edge / 2 } else { edge });
    min_edges
}

/// By how much the edges of each component, sampled at the ends of its runs, exceed `min_edges`.
fn surplus(runs: &[Run], grey: &Grey, cells: &Cells, min_edges: &[u8]) -> Vec<i64> {
    let mut surplus = Vec::new();
    let max_handicap = 2 * i64::from(cells.noise).pow(2);
    for row in runs.chunk_by(|a, b| a.y == b.y) {
        let y = row[0].y as usize;
        let min_edges = &min_edges[y / cells.size.1 * cells.columns..];
        let [above, here, below] =
            [y.saturating_sub(1), y, (y + 1).min(grey.height - 1)].map(|y| grey.row(y));
        for run in row {
            for x in [run.x.start as usize, run.x.end as usize - 1] {
                let (left, right) = (here[x.saturating_sub(1)], here[(x + 1).min(grey.width - 1)]);
                let cross = [above[x], below[x], left, right];
                let contrast = cross.into_iter().fold(here[x], u8::max)
                    - cross.into_iter().fold(here[x], u8::min);
                let min_edge = i64::from(min_edges[x / cells.size.0]);
                if run.component() == surplus.len() {
                    // On a noisy page a speck needs more contrast than a letter.
                    surplus.push(-max_handicap.min(5 * min_edge));
                }
                // A rule has few runs, so a long one counts for more.
                surplus[run.component()] +=
                    (i64::from(contrast) - min_edge) * (1 + run.x.len() as i64 / 32);
            }
        }
    }
    surplus
}
