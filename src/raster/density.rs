//! Resolution as picture files record it.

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

/// The resolution of the pixels after `orientation` is applied.
pub(super) fn oriented(stored: Option<Resolution>, orientation: Orientation) -> Option<Resolution> {
    if orientation.transposes() { stored.map(Resolution::transposed) } else { stored }
}
