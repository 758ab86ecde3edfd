//! A black-and-white picture as packed rows.

mod orientation;
mod pixels;
mod scaler;
pub(crate) mod words;

use alloc::format;
use alloc::vec::Vec;

pub use crate::packed::Bitmap;
pub use orientation::Orientation;
pub(crate) use scaler::Scaler;

use crate::error::{Error, ErrorKind, Result};
use crate::limits::check_width;

impl Bitmap {
    /// An all-white picture.
    ///
    /// # Errors
    /// If the width is 0 or over 16,777,216, or the memory cannot be had.
    pub fn new(width: u32, height: u32) -> Result<Self> {
        let mut bitmap = Self::with_capacity(width, height)?;
        bitmap.bytes.resize(bitmap.stride() * height as usize, 0);
        bitmap.height = height;
        Ok(bitmap)
    }

    /// A picture with no rows yet, and room for `rows` of them.
    pub(crate) fn with_capacity(width: u32, rows: u32) -> Result<Self> {
        let mut bytes = Vec::new();
        reserve(&mut bytes, width, rows.into())?;
        Ok(Self { width, height: 0, bytes })
    }

    /// Takes over packed rows. Their padding bits may hold anything.
    ///
    /// # Errors
    /// If the width is 0 or over 16,777,216, or `bytes` is not `height` whole rows.
    pub fn from_bytes(width: u32, height: u32, bytes: Vec<u8>) -> Result<Self> {
        check_width(width)?;
        if stride_of(width).checked_mul(height as usize) != Some(bytes.len()) {
            let message = format!("{} bytes are not a picture of {width}x{height}", bytes.len());
            return Err(Error::invalid_argument(message));
        }
        let mut bitmap = Self { width, height, bytes };
        bitmap.clear_padding();
        Ok(bitmap)
    }

    /// A picture that is black wherever `is_black(x, y)` holds.
    ///
    /// # Errors
    /// As for [`Bitmap::new`].
    pub fn from_fn(
        width: u32,
        height: u32,
        mut is_black: impl FnMut(u32, u32) -> bool,
    ) -> Result<Self> {
        let mut bitmap = Self::with_capacity(width, height)?;
        for y in 0..height {
            let row = bitmap.push_row();
            for x in 0..width {
                row[x as usize / 8] |= u8::from(is_black(x, y)) << (7 - x % 8);
            }
        }
        Ok(bitmap)
    }

    /// Pixels in a row.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Bytes in a row.
    pub fn stride(&self) -> usize {
        stride_of(self.width)
    }

    /// Whether a pixel is black. Everything outside the picture is white.
    pub fn is_black(&self, x: u32, y: u32) -> bool {
        x < self.width && y < self.height && self.row(y)[x as usize / 8] << (x % 8) >= 0x80
    }

    /// The packed rows, top to bottom.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u8]> + DoubleEndedIterator + Clone {
        self.bytes.chunks_exact(self.stride())
    }

    /// All rows, end to end.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// All rows, end to end, without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Swaps black and white.
    pub fn invert(&mut self) {
        self.bytes.iter_mut().for_each(|byte| *byte = !*byte);
        self.clear_padding();
    }

    pub(crate) fn row(&self, y: u32) -> &[u8] {
        &self.bytes[y as usize * self.stride()..][..self.stride()]
    }

    /// A row to draw on. Its padding must stay zero.
    pub(crate) fn row_mut(&mut self, y: u32) -> &mut [u8] {
        let stride = self.stride();
        &mut self.bytes[y as usize * stride..][..stride]
    }

    /// Adds a white row to draw on. Its padding must stay zero.
    #[inline]
    pub(crate) fn push_row(&mut self) -> &mut [u8] {
        let start = self.bytes.len();
        self.bytes.resize(start + self.stride(), 0);
        self.height += 1;
        &mut self.bytes[start..]
    }

    pub(crate) fn push_blank_rows(&mut self, count: u32) {
        self.bytes.resize(self.bytes.len() + self.stride() * count as usize, 0);
        self.height += count;
    }

    /// Adds the black of a packed row at `x`, `y`. What falls outside the picture is dropped.
    pub(crate) fn draw_row(&mut self, x: u32, y: u32, pixels: &[u8]) {
        if y >= self.height {
            return;
        }
        let mask = last_byte_mask(self.width);
        let row = self.row_mut(y);
        let mut carry = 0;
        for (target, &byte) in row.iter_mut().skip(x as usize / 8).zip(pixels.iter().chain(&[0])) {
            let [high, low] = (u16::from(byte) << (8 - x % 8)).to_be_bytes();
            *target |= carry | high;
            carry = low;
        }
        row[row.len() - 1] &= mask;
    }

    /// Makes some pixels of row `y` white. There must be at least one.
    #[cfg(feature = "image")]
    pub(crate) fn clear_run(&mut self, y: u32, columns: core::ops::Range<u32>) {
        let (row, first, last) =
            (self.row_mut(y), columns.start as usize, columns.end as usize - 1);
        let mut bits = 0xFF >> (first % 8);
        for byte in &mut row[first / 8..last / 8] {
            *byte &= !core::mem::replace(&mut bits, 0xFF);
        }
        row[last / 8] &= !(bits & last_byte_mask(columns.end));
    }

    /// Calls `visit(x, y)` for each black pixel. Documents are mostly white, so this is cheap.
    #[cfg(feature = "image")]
    pub(crate) fn for_each_black(&self, mut visit: impl FnMut(u32, u32)) {
        for (y, row) in (0..).zip(self.rows()) {
            for (x, word) in words::of_row(row) {
                words::set_bits(word).for_each(|offset| visit(x + offset, y));
            }
        }
    }

    pub(crate) fn check_not_empty(&self) -> Result<()> {
        if self.height == 0 { Err(Error::no_rows()) } else { Ok(()) }
    }

    /// Keeps only the first `height` rows.
    pub(crate) fn truncate(&mut self, height: u32) {
        self.height = self.height.min(height);
        self.bytes.truncate(self.height as usize * self.stride());
    }

    fn clear_padding(&mut self) {
        let (stride, mask) = (self.stride(), last_byte_mask(self.width));
        if mask != 0xFF {
            self.bytes.chunks_exact_mut(stride).for_each(|row| row[stride - 1] &= mask);
        }
    }
}

/// Makes room in `bytes` for a picture of this size, and gives the number of bytes that it takes.
fn reserve(bytes: &mut Vec<u8>, width: u32, height: u64) -> Result<usize> {
    check_width(width)?;
    u32::try_from(height)
        .ok()
        .and_then(|rows| stride_of(width).checked_mul(rows as usize))
        .filter(|size| bytes.try_reserve_exact(size.saturating_sub(bytes.len())).is_ok())
        .ok_or_else(|| {
            Error::new(ErrorKind::Limit, format!("no memory for a page of {width}x{height}"))
        })
}

/// Bytes in a packed row of `width` pixels.
pub(crate) fn stride_of(width: u32) -> usize {
    width.div_ceil(8) as usize
}

/// The bits of a packed row's last byte that are pixels.
pub(crate) fn last_byte_mask(width: u32) -> u8 {
    0xFF << (width.wrapping_neg() % 8)
}
