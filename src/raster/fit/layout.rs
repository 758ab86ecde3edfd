//! Works out how a picture lies on fax pages, from its size alone.

use crate::page::{FaxGrid, Paper, Resolution};

/// A picture of unknown density is enlarged to fill the page, but its pixels no further than this.
const MIN_DPI: f64 = 68.0;
/// A picture that is too long shrinks to one page if it keeps this share of its size, as Legal does
/// on Letter. Otherwise it is split.
const MIN_SCALE: f64 = 0.75;
/// The same where the size was only a guess, so that a phone's screen makes one page.
const MIN_SCALE_OF_GUESS: f64 = 0.55;
/// Letter and 200 dpi faxes are up to this much wider than a fax row, and are not "too wide".
const TOLERANCE: f64 = 1.025;
/// A picture this many times wider than high is a strip, not a landscape page.
const STRIP_ASPECT: f64 = 2.0;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Layout {
    /// Whether the picture is first turned a quarter.
    pub(super) turned: bool,
    /// Width and height of the scaled picture. If it is longer than a page, it is split.
    pub(super) picture: (u32, u32),
    /// Width and height of each page.
    pub(super) page: (u32, u32),
}

impl Layout {
    /// The layout of an upright picture of `size` pixels.
    pub(super) fn new(
        size: (u32, u32),
        resolution: Option<Resolution>,
        grid: FaxGrid,
        paper: Option<Paper>,
    ) -> Self {
        let is_measured = resolution.as_ref().is_some_and(Resolution::is_measured);
        let (width, length) = natural_inches(size, resolution);
        let is_legible_strip = !is_measured
            && width > STRIP_ASPECT * length
            && size.0 <= grid.width(paper.unwrap_or(Paper::A4));
        Self::for_inches((width, length), is_measured, is_legible_strip, grid, paper)
    }

    /// The layout of something of this size, which is true if `is_measured` and otherwise a guess.
    pub(super) fn for_inches(
        (mut width, mut length): (f64, f64),
        is_measured: bool,
        stays_upright: bool,
        grid: FaxGrid,
        paper: Option<Paper>,
    ) -> Self {
        let (x_dpi, y_dpi) = (f64::from(grid.x_dpi), f64::from(grid.y_dpi));
        let page_width = grid.width(paper.unwrap_or(Paper::A4));
        let row_inches = f64::from(page_width) / x_dpi;

        let turned = width > length * TOLERANCE && width > row_inches * TOLERANCE && !stays_upright;
        if turned {
            (width, length) = (length, width);
        }

        let mut scale = (row_inches / width).min(1.0);
        let sheet = paper.unwrap_or_else(|| suitable_paper(row_inches, length * scale));
        let mut page_inches = sheet.size_inches().1;
        let true_size = is_measured && scale * TOLERANCE >= 1.0;
        let shrink = page_inches / (length * scale);
        if shrink < 1.0 {
            if paper.is_none() && true_size && length * scale <= Paper::Legal.size_inches().1 {
                // Fax pages may have any length, so nothing need shrink for a paper not asked for.
                page_inches = length * scale;
            } else if shrink >= if is_measured { MIN_SCALE } else { MIN_SCALE_OF_GUESS } {
                scale *= shrink;
            }
        }

        let pixels = |inches: f64, dpi: f64| ((inches * dpi).round() as u32).max(1);
        let picture = (pixels(width * scale, x_dpi).min(page_width), pixels(length * scale, y_dpi));
        let page_rows = pixels(page_inches, y_dpi);
        // Rounding must not spill a row onto a second page.
        let rows = if picture.1 == page_rows + 1 { page_rows } else { picture.1 };
        Self { turned, picture: (picture.0, rows), page: (page_width, page_rows) }
    }
}

/// The size on paper if it is known, and otherwise the largest that is worth printing.
fn natural_inches((width, height): (u32, u32), resolution: Option<Resolution>) -> (f64, f64) {
    let (x_dpi, y_dpi) = match resolution {
        Some(measured) if measured.is_measured() => (measured.x_dpi(), measured.y_dpi()),
        Some(shape) => {
            let factor = MIN_DPI / shape.x_dpi().min(shape.y_dpi());
            (shape.x_dpi() * factor, shape.y_dpi() * factor)
        }
        None => (MIN_DPI, MIN_DPI),
    };
    (f64::from(width) / x_dpi, f64::from(height) / y_dpi)
}

/// The paper that a picture of this length is made for, or else A4.
fn suitable_paper(row_inches: f64, length_inches: f64) -> Paper {
    match Paper::matching(row_inches, length_inches) {
        Some(paper @ (Paper::Letter | Paper::Legal)) => paper,
        _ => Paper::A4,
    }
}
