//! Between a caller's rows and a page.

use std::ffi::c_int;

use telefax::{Bitmap, PixelFormat};

use crate::codes::{PIXEL_FORMATS, item_of};
use crate::error::{Error, Out, Result, Status, given, guard, guard_new};
use crate::page::Page;
use crate::pointers::{bytes, fill, room};

/// A caller's rows, which are known to lie within the caller's array.
struct Rows {
    length: usize,
    is_packed: bool,
    /// XOR with this makes a set bit, or a set high bit, mean black.
    flip: u8,
}

impl Rows {
    fn check(width: u32, height: u32, size: usize, stride: usize, code: c_int) -> Result<Self> {
        let format = item_of(PIXEL_FORMATS, code, "pixel format")?;
        let length = format.row_bytes(width);
        if width == 0 || height == 0 {
            return Err(format!("a page cannot be {width}x{height}").into());
        }
        if stride < length {
            return Err(format!("a row takes {length} bytes, but the stride is {stride}").into());
        }
        let needed = stride as u128 * u128::from(height - 1) + length as u128;
        if needed > size as u128 {
            return Err(format!("the rows take {needed} bytes, but the size is {size}").into());
        }
        let is_packed = matches!(format, PixelFormat::BlackIs1 | PixelFormat::BlackIs0);
        let black_is_0 = matches!(format, PixelFormat::BlackIs0 | PixelFormat::Grey);
        Ok(Self { length, is_packed, flip: if black_is_0 { 0xFF } else { 0 } })
    }

    fn pack(&self, row: &[u8], packed: &mut Vec<u8>) {
        let row = &row[..self.length];
        if self.is_packed {
            packed.extend(row.iter().map(|byte| byte ^ self.flip));
        } else {
            packed.extend(row.chunks(8).map(|pixels| {
                (0..).zip(pixels).fold(0, |byte, (x, grey)| byte | ((grey ^ self.flip) & 0x80) >> x)
            }));
        }
    }
}

/// # Safety
/// `pixels` is null or points to `size` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn telefax_page_from_pixels(
    width: u32,
    height: u32,
    pixels: *const u8,
    size: usize,
    stride: usize,
    format: c_int,
    page: Out<Page>,
    error: Out<Error>,
) -> Status {
    guard_new(page, "page", error, || {
        // SAFETY: the caller promises the bytes, and they are not kept.
        let pixels = unsafe { bytes(pixels, size, "pixels") }?;
        let rows = Rows::check(width, height, size, stride, format)?;
        // A blank bitmap checks the width, and fails without aborting if memory is short.
        let mut packed = Bitmap::new(width, height)?.into_bytes();
        packed.clear();
        pixels.chunks(stride).take(height as usize).for_each(|row| rows.pack(row, &mut packed));
        Ok(Page::new(telefax::Page::new(Bitmap::from_bytes(width, height, packed)?)))
    })
}

/// # Safety
/// `pixels` is null or points to room for `size` bytes, outside the page.
#[unsafe(no_mangle)]
unsafe extern "C" fn telefax_page_copy_pixels(
    page: Option<&Page>,
    pixels: *mut u8,
    size: usize,
    stride: usize,
    format: c_int,
    error: Out<Error>,
) -> Status {
    guard(error, || {
        let bitmap = &given(page, "page")?.content.bitmap;
        // SAFETY: the caller promises the room, and it is not kept.
        let pixels = unsafe { room(pixels, size, "pixels") }?;
        let rows = Rows::check(bitmap.width(), bitmap.height(), size, stride, format)?;
        for (target, row) in pixels.chunks_mut(stride).zip(bitmap.rows()) {
            let target = &mut target[..rows.length];
            if rows.is_packed {
                fill(target, row.iter().map(|byte| byte ^ rows.flip));
            } else {
                for (eight, byte) in target.chunks_mut(8).zip(row) {
                    fill(eight, (0..8).map(|x| ((byte >> (7 - x) & 1) * 0xFF) ^ rows.flip));
                }
            }
        }
        Ok(())
    })
}
