//! A picture of 8-bit grey, and the plain things to do with one.

use fast_image_resize::images::{TypedImage, TypedImageRef};
use fast_image_resize::pixels::U8;
use fast_image_resize::{FilterType, ResizeAlg, ResizeOptions, Resizer};

use crate::bitmap::words::pack_low_bits;
use crate::bitmap::{Bitmap, Orientation};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limits, check_width};

/// Values under this are nearer black than white.
pub(super) const MID_GREY: u8 = 128;

/// A byte a pixel, 0 for black and 255 for white. It is never empty.
#[derive(Clone)]
pub(super) struct Grey {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) pixels: Vec<u8>,
}

impl Grey {
    pub(super) fn new(width: u32, height: u32, pixels: Vec<u8>) -> Result<Self> {
        check_width(width)?;
        if height == 0 {
            return Err(Error::no_rows());
        }
        if u64::from(width) * u64::from(height) != pixels.len() as u64 {
            let message = format!("{} bytes are not a picture of {width}x{height}", pixels.len());
            return Err(Error::invalid_argument(message));
        }
        Ok(Self { width: width as usize, height: height as usize, pixels })
    }

    /// A bitmap in grey, with each block of `across` by `down` pixels as one. A block that holds
    /// both colours is kept well away from either, so that a thin line in it still shows.
    pub(super) fn from_bitmap(bitmap: &Bitmap, across: usize, down: usize) -> Self {
        let width = (bitmap.width() as usize).div_ceil(across);
        let height = (bitmap.height() as usize).div_ceil(down);
        let mut pixels = vec![0u8; width * height];
        let columns: Vec<usize> = (0..bitmap.width() as usize).map(|x| x / across).collect();
        let mut row = (u32::MAX, 0);
        bitmap.for_each_black(|x, y| {
            if y != row.0 {
                row = (y, y as usize / down * width);
            }
            let blacks = &mut pixels[row.1 + columns[x as usize]];
            *blacks = blacks.saturating_add(1);
        });
        // The blocks at the right and bottom edges may be smaller.
        let side = |index: usize, full: usize, all: u32| full.min(all as usize - index * full);
        for (y, row) in pixels.chunks_exact_mut(width).enumerate() {
            for (x, value) in row.iter_mut().enumerate() {
                let area = side(x, across, bitmap.width()) * side(y, down, bitmap.height());
                *value = match usize::from(*value) {
                    0 => u8::MAX,
                    blacks if blacks >= area.min(u8::MAX.into()) => 0,
                    blacks => (255 - blacks * 255 / area).clamp(85, 170) as u8,
                };
            }
        }
        Self { width, height, pixels }
    }

    pub(super) fn row(&self, y: usize) -> &[u8] {
        &self.pixels[y * self.width..][..self.width]
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, u8> {
        self.pixels.chunks_exact(self.width)
    }

    /// The darkest and the lightest value, if there is no third.
    pub(super) fn two_tones(&self) -> Option<(u8, u8)> {
        let first = self.pixels[0];
        let second = self.pixels.iter().copied().find(|&value| value != first).unwrap_or(first);
        // Without an early exit within a row, the compiler turns this into vector code.
        let has_third = |row: &[u8]| {
            row.iter().fold(false, |found, &value| found | ((value != first) & (value != second)))
        };
        (!self.rows().any(has_third)).then_some((first.min(second), first.max(second)))
    }

    /// Black wherever the picture is darker than `level`.
    pub(super) fn below(&self, level: u8) -> Result<Bitmap> {
        let mut bitmap = Bitmap::with_capacity(self.width as u32, self.height as u32)?;
        let mut mask = vec![0; self.width];
        for row in self.rows() {
            mask.iter_mut().zip(row).for_each(|(bit, &value)| *bit = u8::from(value < level));
            pack_low_bits(&mask, bitmap.push_row());
        }
        Ok(bitmap)
    }

    /// The picture after `orientation` is applied.
    pub(super) fn oriented(self, orientation: Orientation) -> Self {
        let mut turned = if orientation.transposes() { self.transposed() } else { self };
        // Reversing all pixels flips both ways; reversing each row then flips one way back.
        if orientation.flips_vertically() {
            turned.pixels.reverse();
        }
        if orientation.flips_vertically() != orientation.flips_horizontally() {
            turned.pixels.chunks_exact_mut(turned.width).for_each(<[u8]>::reverse);
        }
        turned
    }

    fn transposed(&self) -> Self {
        /// So many rows are read side by side and still stay in the cache.
        const BAND: usize = 64;
        let mut pixels = vec![0; self.pixels.len()];
        for (index, band) in self.pixels.chunks(BAND * self.width).enumerate() {
            for (x, column) in pixels.chunks_exact_mut(self.height).enumerate() {
                let rows = band.chunks_exact(self.width);
                column[index * BAND..].iter_mut().zip(rows).for_each(|(to, row)| *to = row[x]);
            }
        }
        Self { width: self.height, height: self.width, pixels }
    }

    /// The picture at another size. Every pixel counts, however much it shrinks.
    pub(super) fn resized(&self, width: usize, height: usize) -> Result<Self> {
        let failed = |cause: &dyn std::fmt::Display| {
            Error::invalid_argument(format!("cannot scale to {width}x{height}: {cause}"))
        };
        let mut pixels = vec![0; width * height];
        let source =
            TypedImageRef::<U8>::from_buffer(self.width as u32, self.height as u32, &self.pixels)
                .map_err(|cause| failed(&cause))?;
        let mut target = TypedImage::<U8>::from_buffer(width as u32, height as u32, &mut pixels)
            .map_err(|cause| failed(&cause))?;
        // Sharper filters ring, and a local threshold would draw the rings.
        let options =
            ResizeOptions::new().resize_alg(ResizeAlg::Convolution(FilterType::CatmullRom));
        Resizer::new()
            .resize_typed(&source, &mut target, &options)
            .map_err(|cause| failed(&cause))?;
        Ok(Self { width, height, pixels })
    }
}

/// Checks the size of a picture that takes `bits` of memory a pixel.
pub(super) fn check_size(limits: Limits, width: u32, height: u32, bits: u32) -> Result<()> {
    if width == 0 || height == 0 {
        return Err(Error::malformed(format!("a picture of {width}x{height} has no pixels")));
    }
    limits.check_size(width, height)?;
    if u64::from(height) * u64::from(width.max(64)) > limits.pixels / u64::from(bits.max(1)) {
        let what = format!("a picture of {width}x{height}, at {bits} bits of memory a pixel,");
        return Err(limits.too_many_pixels(&what));
    }
    Ok(())
}

/// An empty buffer with room for `bytes`, or an error in place of the abort that `Vec` would give.
pub(super) fn reserve(bytes: usize) -> Result<Vec<u8>> {
    let mut buffer = Vec::new();
    buffer.try_reserve_exact(bytes).map_err(|_| {
        Error::new(ErrorKind::Limit, format!("no memory for a picture of {bytes} bytes"))
    })?;
    Ok(buffer)
}

/// A buffer of zeros, as [`reserve`] gives it.
pub(super) fn zeroed(bytes: usize) -> Result<Vec<u8>> {
    let mut buffer = reserve(bytes)?;
    buffer.resize(bytes, 0);
    Ok(buffer)
}
