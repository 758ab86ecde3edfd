//! A page upright and in grey, at any size.

use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt;

use super::{Dpi, round};
use crate::bitmap::{Bitmap, Orientation, Scaler};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_ROW_WIDTH;
use crate::page::Page;

/// 256 MiB, as much as the largest page that the default limits allow.
const MAX_PIXELS: u64 = 1 << 28;

/// A grey picture of a page: a byte a pixel, 0 for black and 255 for white, rows without padding.
#[derive(Clone, PartialEq, Eq)]
pub struct Preview {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
}

impl Preview {
    /// Pixels in a row.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// All rows, end to end.
    pub fn as_bytes(&self) -> &[u8] {
        &self.pixels
    }

    /// All rows, end to end, without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        self.pixels
    }
}

impl fmt::Debug for Preview {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Preview({}x{})", self.width, self.height)
    }
}

/// The page upright and in its shape on paper, reduced or enlarged until it just fits the box.
///
/// # Errors
/// As for [`preview_exact`].
pub fn preview(page: &Page, max_width: u32, max_height: u32) -> Result<Preview> {
    let stored_height = f64::from(page.bitmap.height()) * Dpi::of(&page.info).aspect();
    let (width, height) = swapped(page.info.orientation, page.bitmap.width().into(), stored_height);
    let scale = (f64::from(max_width) / width).min(f64::from(max_height) / height);
    let scaled = |length: f64, max: u32| round(length * scale).max(1).min(max.into()) as u32;
    preview_exact(page, scaled(width, max_width), scaled(height, max_height))
}

/// The page upright, scaled to exactly this size whatever its shape.
///
/// # Errors
/// If the page has no rows, a side is 0 or over 16,777,216, or the preview would have over 2²⁸
/// pixels.
pub fn preview_exact(page: &Page, width: u32, height: u32) -> Result<Preview> {
    page.bitmap.check_not_empty()?;
    let pixels = area_average(&page.bitmap, page.info.orientation, width, height)?;
    Ok(Preview { width, height, pixels })
}

fn swapped<T>(orientation: Orientation, x: T, y: T) -> (T, T) {
    if orientation.transposes() { (y, x) } else { (x, y) }
}

/// The grey pixels of `bitmap`, which must have rows, at a size given after `orientation`.
pub(super) fn area_average(
    bitmap: &Bitmap,
    orientation: Orientation,
    width: u32,
    height: u32,
) -> Result<Vec<u8>> {
    let mut pixels = allocate(width, height)?;
    // The page is scaled as it is stored; each line then becomes a row or a column.
    let (length, lines) = swapped(orientation, width, height);
    let (mirrored, last_first) =
        swapped(orientation, orientation.flips_horizontally(), orientation.flips_vertically());
    let mut scaler = Scaler::new(bitmap, length, lines);
    let mut line = vec![0; length as usize];
    for index in 0..lines {
        // When enlarging, all the lines within one row are the same.
        if index == 0 || scaler.rows(index) != scaler.rows(index - 1) {
            if !scaler.line(index, &mut line) {
                line.fill(u8::MAX);
            } else if mirrored {
                line.reverse();
            }
        }
        let place = (if last_first { lines - 1 - index } else { index }) as usize;
        if orientation.transposes() {
            let column = pixels[place..].iter_mut().step_by(width as usize);
            column.zip(&line).for_each(|(pixel, grey)| *pixel = *grey);
        } else {
            pixels[place * line.len()..][..line.len()].copy_from_slice(&line);
        }
    }
    Ok(pixels)
}

fn allocate(width: u32, height: u32) -> Result<Vec<u8>> {
    let size = u64::from(width) * u64::from(height);
    if size == 0 {
        return Err(Error::invalid_argument("a preview needs a width and a height of at least 1"));
    }
    let mut pixels = Vec::new();
    if size > MAX_PIXELS
        || width.max(height) > MAX_ROW_WIDTH
        || pixels.try_reserve_exact(size as usize).is_err()
    {
        let message = format!("a preview of {width}x{height} is too large");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    pixels.resize(size as usize, 0);
    Ok(pixels)
}
