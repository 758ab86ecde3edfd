//! What scanning software does to a page: rotate, deskew, despeckle, drop it if blank, preview.
//!
//! ```
//! use telefax::cleanup::{Cleanup, preview};
//! use telefax::{Bitmap, Orientation, Page, Resolution};
//!
//! // Lines that fall by one row in fifty pixels.
//! let lines = Bitmap::from_fn(1728, 1100, |x, y| (200..1500).contains(&x) && (y + 40 - x / 50) % 40 < 2)?;
//! let page = Page::new(lines).with_resolution(Resolution::STANDARD);
//!
//! let cleanup = Cleanup::new()
//!     .with_drop_blank(true)
//!     .with_rotation(Orientation::Rotate180)
//!     .with_deskew(true);
//! let page = cleanup.apply(page)?.expect("the page is not blank");
//!
//! let thumbnail = preview(&page, 200, 200)?;
//! assert_eq!((thumbnail.width(), thumbnail.height()), (151, 200));
//! # Ok::<(), telefax::Error>(())
//! ```

mod blank;
mod deskew;
mod despeckle;
mod margins;
mod preview;
mod skew;

pub use preview::{Preview, preview, preview_exact};

use crate::bitmap::Orientation;
use crate::damage::DamagedRows;
use crate::error::Result;
use crate::page::{NoteKind, Page, PageInfo};

/// Which steps to apply to a page. All are off by default.
///
/// Their order is fixed: drop if blank, despeckle, rotate, deskew. They work in the page's own
/// memory; only a quarter turn, and deskewing a page without clear rows, need as much again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cleanup {
    rotation: Orientation,
    deskew: bool,
    despeckle: bool,
    drop_blank: bool,
}

impl Cleanup {
    /// No steps.
    pub fn new() -> Self {
        Self::default()
    }

    /// Turns or mirrors the page exactly, starting from how it is shown: its own
    /// [`orientation`](PageInfo::orientation) is applied first, and cleared. A quarter turn swaps
    /// the resolutions. See also [`Orientation::from_degrees`].
    #[must_use]
    pub fn with_rotation(mut self, rotation: Orientation) -> Self {
        self.rotation = rotation;
        self
    }

    /// Straightens a page that was scanned up to 9 degrees askew. The page keeps its size, and
    /// gets a [`Note`](crate::Note) if that cuts off ink. One that is straight, or has no clear
    /// lines, stays as it is.
    #[must_use]
    pub fn with_deskew(mut self, deskew: bool) -> Self {
        self.deskew = deskew;
        self
    }

    /// Removes specks of up to 0.25 mm, or 2x2 pixels, that are a millimetre clear of other ink.
    #[must_use]
    pub fn with_despeckle(mut self, despeckle: bool) -> Self {
        self.despeckle = despeckle;
        self
    }

    /// Drops a page that shows only dust, black edges, streaks and punch holes. A damaged page is
    /// always kept, since what it held is unknown.
    #[must_use]
    pub fn with_drop_blank(mut self, drop_blank: bool) -> Self {
        self.drop_blank = drop_blank;
        self
    }

    /// Whether every step is off, so that a page need not be decoded for it.
    #[cfg(feature = "image")]
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The page after the steps, or `None` if it was dropped as blank. Its damage report moves
    /// with the rows.
    ///
    /// # Errors
    /// If the page has no rows, or is too large to be turned a quarter.
    pub fn apply(&self, mut page: Page) -> Result<Option<Page>> {
        page.bitmap.check_not_empty()?;
        if self.drop_blank && !is_damaged(&page.info) && blank::is_blank(&page)? {
            return Ok(None);
        }
        // Before deskewing, which can pull the pixels of a speck apart.
        if self.despeckle {
            despeckle::despeckle(&mut page.bitmap, Dpi::of(&page.info));
        }
        if self.rotation != Orientation::Upright {
            page = made_upright(page)?;
            page.info.orientation = self.rotation;
            page = made_upright(page)?;
        }
        if self.deskew
            && let Some(angle) = skew::find(&page.bitmap, Dpi::of(&page.info).aspect())?
        {
            deskew::turn_back(&mut page, angle);
        }
        Ok(Some(page))
    }
}

fn is_damaged(info: &PageInfo) -> bool {
    !info.damage.is_empty() || info.notes.iter().any(|note| note.kind() == NoteKind::Damage)
}

/// Applies the page's orientation to its pixels and to its damage report.
fn made_upright(page: Page) -> Result<Page> {
    let (orientation, stored_height) = (page.info.orientation, page.bitmap.height());
    let mut page = page.upright()?;
    if !page.info.damage.is_empty() {
        let rows = DamagedRows::new(&page.info.damage, stored_height).oriented(orientation);
        let height = page.bitmap.height();
        page.info.damage = rows.scaled(height).report(0..height);
    }
    Ok(page)
}

/// The resolution by which sizes on paper become pixels.
#[derive(Clone, Copy)]
struct Dpi {
    x: f64,
    y: f64,
}

impl Dpi {
    /// The page's own if a scanner could have it. Otherwise a fax's 200 dpi, with the recorded
    /// pixel shape if that is credible.
    fn of(info: &PageInfo) -> Self {
        const ASSUMED: f64 = 200.0;
        const CREDIBLE_DPI: core::ops::RangeInclusive<f64> = 90.0..=2400.0;
        const CREDIBLE_ASPECT: core::ops::RangeInclusive<f64> = 0.2..=5.0;
        let Some(resolution) =
            info.resolution.filter(|it| CREDIBLE_ASPECT.contains(&(it.x / it.y)))
        else {
            return Self { x: ASSUMED, y: ASSUMED };
        };
        let (x, y) = (resolution.x_dpi(), resolution.y_dpi());
        let is_credible = resolution.has_unit() && CREDIBLE_DPI.contains(&x.max(y));
        let scale = if is_credible { 1.0 } else { ASSUMED / x.max(y) };
        Self { x: x * scale, y: y * scale }
    }

    /// A pixel's height over its width.
    fn aspect(self) -> f64 {
        self.x / self.y
    }

    /// The columns and the rows that a length on paper covers.
    fn pixels(self, millimetres: f64) -> (f64, f64) {
        (self.x * millimetres / 25.4, self.y * millimetres / 25.4)
    }
}

/// The nearest integer. `f64::round` needs `std`.
fn round(value: f64) -> i64 {
    (value + 0.5f64.copysign(value)) as i64
}
