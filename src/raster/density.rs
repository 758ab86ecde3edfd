//! Resolution as picture files record it, and when to believe it.

use crate::bitmap::Orientation;
use crate::page::Resolution;

const METRES_PER_INCH: f64 = 0.0254;

/// A density in whole pixels a metre, as PNG and BMP record it.
pub(super) fn per_metre(dpi: f64) -> u32 {
    (dpi / METRES_PER_INCH).round() as u32
}

/// The resolution that a file's writer meant: 11811 is 300 dpi, not 299.9994.
pub(super) fn from_per_metre(x: u32, y: u32) -> Option<Resolution> {
    let dpi = |recorded: u32| {
        let exact = f64::from(recorded) * METRES_PER_INCH;
        // Some writers round and some cut off, so a whole number may be out by up to one step.
        if (exact - exact.round()).abs() < METRES_PER_INCH { exact.round() } else { exact }
    };
    Resolution::from_dpi(dpi(x), dpi(y))
}

/// Whether a resolution tells the size on paper. Programs that do not know it write 72 or 96, or 1.
pub(super) fn is_measured(resolution: &Resolution) -> bool {
    const LOWEST_SCAN: f64 = 50.0;
    let (x, y) = (resolution.x_dpi(), resolution.y_dpi());
    let is_nominal = |dpi: f64| (x - dpi).abs() < 1.5 && (y - dpi).abs() < 1.5;
    resolution.has_unit() && x.min(y) >= LOWEST_SCAN && !is_nominal(72.0) && !is_nominal(96.0)
}

/// The resolution of the pixels after `orientation` is applied.
pub(super) fn oriented(stored: Option<Resolution>, orientation: Orientation) -> Option<Resolution> {
    if orientation.transposes() { stored.map(Resolution::transposed) } else { stored }
}
