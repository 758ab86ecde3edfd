//! The resolution of a page that states none.

use super::Page;
use super::resolution::Resolution;

impl Page {
    /// The page's resolution if it has one with a unit. Otherwise 204x196 for a page of a fax's
    /// width and 200 dpi for any other, keeping the shape of a pixel if that is known.
    pub fn resolution_or_assumed(&self) -> Resolution {
        Resolution::or_assumed(self.info.resolution, self.bitmap.width())
    }
}

impl Resolution {
    /// As [`Page::resolution_or_assumed`], for a page that has `own`.
    pub(crate) fn or_assumed(own: Option<Self>, width: u32) -> Self {
        let assumed = match width {
            1728 | 2048 | 2432 => Self::FINE,
            _ => Self { x: 200.0, y: 200.0, ..Self::FINE },
        };
        match own {
            Some(known) if known.has_unit() => known,
            Some(shape) => {
                Self::from_dpi(assumed.x, assumed.x * shape.y / shape.x).unwrap_or(assumed)
            }
            None => assumed,
        }
    }
}
