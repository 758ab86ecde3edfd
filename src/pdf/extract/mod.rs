//! Lifting a page's CCITT images with their coded data unchanged.

mod image;
mod join;
mod palette;

use hayro_interpret::kurbo::Rect;

pub(super) use image::Image;
#[cfg(feature = "pdf-render")]
pub(super) use join::fills_page;
pub(super) use join::join;
pub(super) use palette::{Palette, palette};

/// How far apart two edges may be, in points, and still be meant as one. Some writers round to
/// whole points.
pub(super) const TOLERANCE: f64 = 1.0;

pub(super) fn covers(outer: Rect, inner: Rect) -> bool {
    outer.inflate(TOLERANCE, TOLERANCE).contains_rect(inner)
}
