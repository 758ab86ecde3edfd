//! Conversions to and from the types of the `image` crate.

use image::{DynamicImage, GenericImageView, GrayImage};

use super::grey::{Grey, MID_GREY};
use super::picture::Picture;
use super::samples::{Channels, Pixels};
use crate::bitmap::{Bitmap, Orientation};
use crate::error::{Error, Result};

/// The pixels of an image of any colour type.
pub(super) fn pixels_of(image: DynamicImage) -> Result<Pixels> {
    let size = image.dimensions();
    let (channels, data) = match (image.color().has_color(), image.color().has_alpha()) {
        (false, false) => (Channels::Grey, image.into_luma8().into_raw()),
        (false, true) => (Channels::GreyAlpha, image.into_luma_alpha8().into_raw()),
        (true, false) => (Channels::Rgb, image.into_rgb8().into_raw()),
        (true, true) => (Channels::Rgba, image.into_rgba8().into_raw()),
    };
    Pixels::from_channels(size, channels, data)
}

/// A picture of unknown resolution. It fails if the image is empty.
impl TryFrom<&DynamicImage> for Picture {
    type Error = Error;

    fn try_from(image: &DynamicImage) -> Result<Self> {
        Self::new(pixels_of(image.clone())?, None, Orientation::Upright)
    }
}

/// Black becomes 0, and white 255.
impl From<&Bitmap> for GrayImage {
    fn from(bitmap: &Bitmap) -> Self {
        let mut image = Self::from_pixel(bitmap.width(), bitmap.height(), [u8::MAX].into());
        bitmap.for_each_black(|x, y| image.put_pixel(x, y, [0].into()));
        image
    }
}

/// Values under 128 become black. For scans and photographs, go through a [`Picture`]. It fails if
/// the image is empty.
impl TryFrom<&GrayImage> for Bitmap {
    type Error = Error;

    fn try_from(image: &GrayImage) -> Result<Self> {
        let pixels = image.pixels().map(|pixel| pixel.0[0]).collect();
        Grey::new(image.width(), image.height(), pixels)?.below(MID_GREY)
    }
}
