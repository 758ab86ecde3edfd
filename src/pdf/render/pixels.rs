//! A band of a page as hayro has drawn it.

use std::ops::Range;

use fearless_simd::dispatch;
use hayro::kurbo::Rect;

use crate::bernsen;
use crate::bitmap::Bitmap;
use crate::luma::luma;

/// Columns and rows.
pub(super) type Area = [Range<usize>; 2];

/// Opaque RGBA pixels.
pub(super) struct Pixels {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) rgba: Vec<[u8; 4]>,
}

impl Pixels {
    /// Thresholds all but the `skipped` rectangles, of which none is empty, into `page` from row `top`.
    pub(super) fn threshold(
        &self,
        exceptions: &[bool; 256],
        skipped: &[Area],
        page: &mut Bitmap,
        top: u32,
    ) {
        let (level, rows) = (crate::simd::level(), top..top + self.height as u32);
        bernsen::threshold(page, rows, exceptions, |y, tones| {
            let row = &self.rgba[(y - top) as usize * self.width..][..self.width];
            dispatch!(level, _ => read_row(row, tones))
        });
        for [columns, rows] in skipped {
            for y in rows.clone() {
                page.clear_run(top + y as u32, columns.start as u32..columns.end as u32);
            }
        }
    }

    /// The columns and rows that `area` touches.
    pub(super) fn ranges(&self, area: Rect) -> Area {
        let area = area.expand();
        let range =
            |from: f64, to: f64, end: usize| (from as usize).min(end)..(to as usize).min(end);
        [range(area.x0, area.x1, self.width), range(area.y0, area.y1, self.height)]
    }
}

/// Gives the grey levels of a row, unless it is white.
#[inline(always)]
fn read_row(row: &[[u8; 4]], tones: &mut [u8]) -> bool {
    let is_marked =
        row.iter().fold(u32::MAX, |all, &pixel| all & u32::from_ne_bytes(pixel)) != u32::MAX;
    if is_marked {
        for (tone, &pixel) in tones.iter_mut().zip(row) {
            *tone = luma(pixel);
        }
    }
    is_marked
}
