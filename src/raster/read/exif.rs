//! Orientation and resolution from the EXIF data of a JPEG or PNG.

use std::io::Cursor;

use tiff_crate::tags::Tag;

use super::directory::{Directory, Layout};
use crate::bitmap::Orientation;
use crate::page::{Resolution, Unit};

#[derive(Default)]
pub(super) struct Exif {
    pub(super) orientation: Orientation,
    pub(super) resolution: Option<Resolution>,
}

impl Exif {
    /// What can be found in the data. Viewers ignore what is broken, and so does this.
    pub(super) fn parse(data: &[u8]) -> Self {
        Self::try_parse(data.strip_prefix(b"Exif\0\0").unwrap_or(data)).unwrap_or_default()
    }

    fn try_parse(data: &[u8]) -> Option<Self> {
        let layout = Layout::of(data)?;
        let offset = layout.number(data.get(4..8)?);
        let directory = Directory::read(Cursor::new(data), layout, offset).ok()?;
        let fraction = |tag: Tag| {
            let value = data.get(usize::try_from(directory.get(tag)?).ok()?..)?.get(..8)?;
            Some(layout.number(&value[..4]) as f64 / layout.number(&value[4..]) as f64)
        };
        let unit = match directory.get(Tag::ResolutionUnit) {
            Some(1) => Unit::None,
            Some(3) => Unit::Centimetre,
            _ => Unit::Inch,
        };
        let density = fraction(Tag::XResolution).zip(fraction(Tag::YResolution));
        Some(Self {
            orientation: directory
                .get(Tag::Orientation)
                .map(Orientation::from_tag)
                .unwrap_or_default(),
            resolution: density.and_then(|(x, y)| Resolution::in_unit(x, y, unit)),
        })
    }
}
