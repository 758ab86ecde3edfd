//! The size of a PDF page, and the place of its image.

use super::POINTS_PER_INCH;
use crate::coded::CodedPage;
use crate::page::{Paper, Resolution};

/// The longest side that Acrobat opens, in units. A longer page needs a larger unit.
const MAX_SIDE: f64 = 14_400.0;

/// A page that is just the size of its image.
pub(super) struct Sheet {
    /// Points in a unit.
    pub(super) unit: f32,
    pub(super) width: f32,
    pub(super) height: f32,
    /// From the unit square, in which PDF draws an image, to the page.
    pub(super) matrix: [f32; 6],
}

impl Sheet {
    pub(super) fn for_page(page: &CodedPage) -> Self {
        let orientation = page.info.orientation;
        let (x_dpi, y_dpi) = density(page.info.resolution, page.width, page.height);
        let mut sides = [(page.width, x_dpi), (page.height, y_dpi)]
            .map(|(pixels, dpi)| (f64::from(pixels), f64::from(pixels) * POINTS_PER_INCH / dpi));
        if orientation.transposes() {
            sides.reverse();
        }
        let unit = (sides[0].1.max(sides[1].1) / MAX_SIDE).ceil();
        let [across, up] = sides.map(|(pixels, points)| Side::new(pixels, points / unit));

        let (x, right) = across.span(orientation.flips_horizontally());
        let (y, down) = up.span(!orientation.flips_vertically());
        // The first pixel is at (x, y), and at (0, 1) in the unit square.
        let matrix = if orientation.transposes() {
            [0.0, down, -right, 0.0, x + right, y]
        } else {
            [right, 0.0, 0.0, -down, x, y + down]
        };
        Self {
            unit: unit as f32,
            width: across.length as f32,
            height: up.length as f32,
            matrix: matrix.map(|number| number as f32),
        }
    }
}

/// Pixels per inch: as stated if that is believable, and otherwise such that the sheet is no wider
/// than A4 and no longer than A2.
fn density(resolution: Option<Resolution>, width: u32, height: u32) -> (f64, f64) {
    const MAX_GUESSED_INCHES: f64 = 23.0;
    const HIGHEST_SCAN: f64 = 20_000.0;
    /// The tallest pixels of any fax are 2:1.
    const PIXEL_SHAPES: std::ops::RangeInclusive<f64> = 0.2..=5.0;
    const FAX_WIDTH: u32 = 1728;
    let inches = |x: f64, y: f64| [f64::from(width) / x, f64::from(height) / y];
    let stated = resolution.filter(|stated| PIXEL_SHAPES.contains(&(stated.x / stated.y)));
    if let Some(stated) = stated.filter(Resolution::has_unit) {
        let (x, y) = (stated.x_dpi(), stated.y_dpi());
        let is_small = inches(x, y).iter().all(|&side| side <= MAX_GUESSED_INCHES);
        if (stated.is_measured() || is_small) && x.max(y) <= HIGHEST_SCAN {
            return (x, y);
        }
    }
    let fine = Resolution::FINE;
    let (x, y) = match stated {
        Some(shape) => (fine.x, fine.x * shape.y / shape.x),
        None if width == FAX_WIDTH => (fine.x, fine.y),
        None => (fine.x, fine.x),
    };
    let [across, down] = inches(x, y);
    let (short, long) = (across.min(down), across.max(down));
    // A fax row, like Letter, is a little wider than A4.
    let is_too_wide = short > Paper::Letter.size_inches().0;
    let to_a4 = if is_too_wide { short / Paper::A4.size_inches().0 } else { 1.0 };
    let scale = to_a4.max(long / MAX_GUESSED_INCHES);
    (x * scale, y * scale)
}

/// One direction of a page.
///
/// Renderers round outwards: a page or an image that reaches the edge of its last pixel gets one
/// more, and is then resampled. So both stop short, by a few thousandths of a pixel.
struct Side {
    length: f64,
    margin: f64,
}

impl Side {
    fn new(pixels: f64, length: f64) -> Self {
        // The second term outweighs the rounding to `f32`.
        let margin = length * (0.002 / pixels + 2e-7);
        Self { length: if length.fract() == 0.0 { length } else { length - margin }, margin }
    }

    /// Where the image starts, and its signed extent.
    fn span(&self, backwards: bool) -> (f64, f64) {
        let extent = self.length - 2.0 * self.margin;
        if backwards { (self.margin + extent, -extent) } else { (self.margin, extent) }
    }
}
