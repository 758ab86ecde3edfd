//! From the samples of any picture format to black and white or grey.

use fearless_simd::dispatch;

use super::grey::{Grey, MID_GREY, reserve};
use crate::bitmap::{Bitmap, Orientation};
use crate::error::{Error, Result};
use crate::luma::luma;
use crate::simd;

/// The pixels of a picture.
#[derive(Clone)]
pub(super) enum Pixels {
    Bilevel(Bitmap),
    Grey(Grey),
}

impl Pixels {
    /// Width and height.
    pub(super) fn size(&self) -> (u32, u32) {
        match self {
            Self::Bilevel(bitmap) => (bitmap.width(), bitmap.height()),
            Self::Grey(grey) => (grey.width as u32, grey.height as u32),
        }
    }

    pub(super) fn oriented(self, orientation: Orientation) -> Result<Self> {
        Ok(match self {
            Self::Bilevel(bitmap) => Self::Bilevel(bitmap.oriented(orientation)?),
            Self::Grey(grey) => Self::Grey(grey.oriented(orientation)),
        })
    }

    /// From rows of one sample a pixel, `bits` wide (1 to 16), high bit first and padded to a
    /// byte. `tones` gives the grey of each value; one past its end is black.
    pub(super) fn from_indices(
        (width, height): (u32, u32),
        bits: usize,
        mut data: Vec<u8>,
        tones: &[u8],
    ) -> Result<Self> {
        let tone = |index: usize| tones.get(index).copied().unwrap_or(0);
        if bits == 1 {
            let mut bitmap = Bitmap::from_bytes(width, height, data)?;
            if tone(0) == tone(1) {
                bitmap = Bitmap::from_fn(width, height, |_, _| tone(0) < MID_GREY)?;
            } else if tone(0) < tone(1) {
                bitmap.invert();
            }
            return Ok(Self::Bilevel(bitmap));
        }
        if bits == 8 {
            if !tones.iter().copied().eq(0..=u8::MAX) {
                data.iter_mut().for_each(|value| *value = tone(usize::from(*value)));
            }
            return Ok(Self::Grey(Grey::new(width, height, data)?));
        }
        let mut pixels = reserve(width as usize * height as usize)?;
        for row in data.chunks_exact((width as usize * bits).div_ceil(8)) {
            pixels.extend((0..width as usize).map(|x| tone(bit_field(row, x * bits, bits))));
        }
        Ok(Self::Grey(Grey::new(width, height, pixels)?))
    }

    /// From pixels of a byte a sample.
    pub(super) fn from_channels(
        (width, height): (u32, u32),
        channels: Channels,
        mut data: Vec<u8>,
    ) -> Result<Self> {
        let (count, length) = (channels as usize, data.len());
        if length % count != 0 || (length / count) as u64 != u64::from(width) * u64::from(height) {
            return Err(Error::invalid_argument(format!(
                "{length} bytes are not a picture of {width}x{height} with {count} a pixel"
            )));
        }
        dispatch!(simd::level(), _ => match channels {
            Channels::Grey => {}
            Channels::GreyAlpha => reduce(&mut data, |[grey, alpha]| on_white(grey, alpha)),
            Channels::Rgb => reduce(&mut data, grey_of),
            Channels::Rgba => reduce(&mut data, |[r, g, b, a]| on_white(grey_of([r, g, b]), a)),
        });
        Ok(Self::Grey(Grey::new(width, height, data)?))
    }
}

/// The samples of a pixel, in order. The discriminant is their number.
#[derive(Clone, Copy)]
pub(super) enum Channels {
    Grey = 1,
    GreyAlpha,
    Rgb,
    Rgba,
}

/// Replaces each pixel of `N` bytes by one, in place, so that a large picture is not held twice.
#[inline(always)]
fn reduce<const N: usize>(data: &mut Vec<u8>, to_grey: impl Fn([u8; N]) -> u8) {
    const BATCH: usize = 4096;
    let count = data.len() / N;
    let mut greys = [0; BATCH];
    for start in (0..count).step_by(BATCH) {
        let greys = &mut greys[..BATCH.min(count - start)];
        for (grey, &pixel) in greys.iter_mut().zip(data[start * N..].as_chunks().0) {
            *grey = to_grey(pixel);
        }
        data[start..][..greys.len()].copy_from_slice(greys);
    }
    data.truncate(count);
    data.shrink_to_fit();
}

/// The `bits` bits of `row` that start at bit `start`.
fn bit_field(row: &[u8], start: usize, bits: usize) -> usize {
    let byte = |index: usize| usize::from(row.get(start / 8 + index).copied().unwrap_or(0));
    (byte(0) << 16 | byte(1) << 8 | byte(2)) >> (24 - start % 8 - bits) & ((1 << bits) - 1)
}

/// The greys of the values from 0 to `white`, which is at least 1.
pub(super) fn ramp(white: u32) -> Vec<u8> {
    (0..=white).map(|value| ((value * 255 + white / 2) / white) as u8).collect()
}

/// The grey that stands for a colour: its luma, but at least half of its red or its blue.
///
/// By luma alone, navy is 14 and dark red 40, too near to the black text written on them. The caps
/// keep blue text darker than red, and both darker than mid-grey.
#[inline]
pub(super) fn grey_of([red, green, blue]: [u8; 3]) -> u8 {
    luma([red, green, blue, 0]).max((red / 2).min(104)).max((blue / 2).min(72))
}

/// `value` times `share`, where a share of 255 is the whole.
#[inline]
pub(super) fn scale(value: u8, share: u8) -> u8 {
    ((u16::from(value) * u16::from(share) + 127) / 255) as u8
}

/// A partly transparent grey as it looks on white paper.
#[inline]
pub(super) fn on_white(grey: u8, alpha: u8) -> u8 {
    !scale(!grey, alpha)
}
