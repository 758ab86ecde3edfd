//! Measures a picture in cells about as wide as a bold stroke, and estimates its background.

use fearless_simd::dispatch;

use super::filter::{self, map, merge, percentile, share, zip};
use crate::page::Resolution;
use crate::raster::grey::Grey;
use crate::simd;

const CELLS_PER_INCH: f64 = 50.0;
/// A closing of this radius removes strokes up to 2.5 mm wide, and keeps a shaded table row.
pub(super) const STROKE_RADIUS: usize = 2;
/// A huge picture gets larger cells, so that the planes stay small beside it.
const MAX_CELLS: usize = 1 << 22;

/// More contrast than this in nearly every cell is the picture's own texture.
const MAX_NOISE: u8 = 48;

/// The contrast within 2x2 pixels, above their middle level, so that the stronger is the greater.
#[derive(Clone, Copy)]
pub(super) struct Edge(u16);

impl Edge {
    #[inline]
    fn new(dark: u8, light: u8) -> Self {
        Self(u16::from(light - dark) << 8 | u16::from(dark.midpoint(light)))
    }

    #[inline]
    pub(super) fn contrast(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline]
    pub(super) fn level(self) -> u8 {
        self.0 as u8
    }

    #[inline]
    pub(super) fn stronger(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

/// Planes with a value for each cell, in rows of `columns`.
pub(super) struct Cells {
    /// The pixels in a cell, across and down.
    pub(super) size: (usize, usize),
    pub(super) columns: usize,
    pub(super) darkest: Vec<u8>,
    pub(super) lightest: Vec<u8>,
    pub(super) edges: Vec<Edge>,
    /// `lightest` without the dark strokes.
    pub(super) background: Vec<u8>,
    /// The lowest background beside each cell, so that the rim of a fill is not taken for a stroke.
    pub(super) paper: Vec<u8>,
    /// The contrast of the strongest edge in a blank cell.
    pub(super) noise: u8,
    /// The level of the best-lit paper or the lightest text.
    pub(super) white: u8,
}

impl Cells {
    pub(super) fn measure(grey: &Grey, resolution: Option<Resolution>) -> Self {
        let size = cell_size(grey, resolution);
        let columns = grey.width.div_ceil(size.0);
        let (darkest, lightest, edges) = dispatch!(simd::level(), _ => extremes(grey, size));
        let dilated = filter::square(&lightest, columns, STROKE_RADIUS, u8::max);
        let background = filter::square(&dilated, columns, STROKE_RADIUS, u8::min);
        let paper = filter::square(&background, columns, 1, u8::min);
        // Even in dense text a third of the cells are blank.
        let noise = percentile(&map(&edges, Edge::contrast), 30).min(MAX_NOISE);
        let white = percentile(&lightest, 100);
        Self { size, columns, darkest, lightest, edges, background, paper, noise, white }
    }

    pub(super) fn count(&self) -> usize {
        self.darkest.len()
    }

    /// How far from a background of this level a pixel must be to be a mark, and not noise or the
    /// ringing of JPEG. The background is the top of the noise, so this is 3.5 standard deviations
    /// or more under its mean.
    #[inline]
    pub(super) fn min_contrast(&self, level: u8) -> u8 {
        share(self.noise, 28) + level / 16 + 2
    }

    pub(super) fn dilated(&self, plane: &[u8], radius: usize) -> Vec<u8> {
        filter::square(plane, self.columns, radius, u8::max)
    }

    pub(super) fn eroded(&self, plane: &[u8], radius: usize) -> Vec<u8> {
        filter::square(plane, self.columns, radius, u8::min)
    }

    /// The difference between the highest and the lowest of each 3x3 values.
    pub(super) fn range(&self, plane: &[u8]) -> Vec<u8> {
        zip(&self.dilated(plane, 1), &self.eroded(plane, 1), |high, low| high - low)
    }
}

/// The darkest pixel, the lightest pixel and the strongest edge of each cell.
#[inline(always)]
fn extremes(grey: &Grey, (across, down): (usize, usize)) -> (Vec<u8>, Vec<u8>, Vec<Edge>) {
    let count = grey.width.div_ceil(across) * grey.height.div_ceil(down);
    let mut planes =
        (Vec::with_capacity(count), Vec::with_capacity(count), Vec::with_capacity(count));
    for top in (0..grey.height).step_by(down) {
        let (mut darkest, mut lightest) = (grey.row(top).to_vec(), grey.row(top).to_vec());
        let mut edges = vec![Edge(0); grey.width];
        for y in top..grey.height.min(top + down) {
            let (row, next) = (grey.row(y), grey.row((y + 1).min(grey.height - 1)));
            merge(&mut darkest, row, u8::min);
            merge(&mut lightest, row, u8::max);
            let blocks = row.iter().zip(&row[1..]).zip(next.iter().zip(&next[1..]));
            for (edge, ((&a, &b), (&c, &d))) in edges.iter_mut().zip(blocks) {
                *edge = edge.stronger(Edge::new(a.min(b).min(c.min(d)), a.max(b).max(c.max(d))));
            }
        }
        pool(&darkest, across, u8::min, &mut planes.0);
        pool(&lightest, across, u8::max, &mut planes.1);
        pool(&edges, across, Edge::stronger, &mut planes.2);
    }
    planes
}

/// Appends one value for every `across` of a row.
#[inline(always)]
fn pool<T: Copy>(row: &[T], across: usize, combine: impl Fn(T, T) -> T + Copy, to: &mut Vec<T>) {
    let mut windows = row.to_vec();
    for shift in 1..across.min(row.len()) {
        merge(&mut windows, &row[shift..], combine);
    }
    to.extend((0..row.len().div_ceil(across)).map(|cell| windows[cell * across]));
}

/// A picture of unknown density is taken for a whole sheet, unless its strokes show that it is a
/// close-up.
fn cell_size(grey: &Grey, resolution: Option<Resolution>) -> (usize, usize) {
    const SHEET_INCHES: f64 = 8.5;
    /// Wider strokes than this would suit are shapes, not text.
    const MAX_CLOSE_UP_CELL: f64 = 10.0;
    let (across, down) = match resolution.filter(Resolution::is_measured) {
        Some(known) => (known.x_dpi() / CELLS_PER_INCH, known.y_dpi() / CELLS_PER_INCH),
        None => {
            let sheet = grey.width.min(grey.height) as f64 / SHEET_INCHES / CELLS_PER_INCH;
            // Finding the edges adds a pixel to a stroke. The closing spans several strokes.
            let close_up = 1.5 * stroke_width(grey).saturating_sub(1) as f64;
            let side = sheet.max(close_up.min(MAX_CLOSE_UP_CELL));
            (side, side)
        }
    };
    let smallest = (grey.pixels.len() / MAX_CELLS).isqrt().max(2);
    let side = |pixels: f64| (pixels.round().min(24.0) as usize).max(smallest);
    (side(across), side(down))
}

/// The usual distance between strong edges of opposite sign, in a sample of rows. Half of these
/// distances are gaps, which are wider than the strokes, whether those are dark or light.
fn stroke_width(grey: &Grey) -> usize {
    let rows = || grey.rows().step_by(grey.height.div_ceil(64));
    fn slopes(row: &[u8]) -> impl Iterator<Item = i16> {
        row.windows(3).map(|three| i16::from(three[2]) - i16::from(three[0]))
    }
    let strong = typical_contrast(rows().flat_map(slopes).map(|slope| slope.unsigned_abs() as u8));
    let strong = i16::from(strong / 2);
    let mut widths = Vec::new();
    for row in rows() {
        let mut last = None;
        for (x, slope) in slopes(row).enumerate().filter(|(_, slope)| slope.abs() > strong) {
            if last.is_none_or(|(_, rising)| rising != (slope > 0)) {
                widths.extend(last.map(|(start, _)| usize::min(x - start, 255) as u8));
                last = Some((x, slope > 0));
            }
        }
    }
    if widths.is_empty() { 0 } else { percentile(&widths, 30).into() }
}

/// The mean of contrasts, each weighted by its square, so that a few edges outweigh much noise.
pub(super) fn typical_contrast(contrasts: impl Iterator<Item = u8>) -> u8 {
    let (squares, cubes) = contrasts.map(u64::from).fold((1, 0), |(squares, cubes), contrast| {
        (squares + contrast.pow(2), cubes + contrast.pow(3))
    });
    (cubes / squares) as u8
}
