//! What kind of fax page is wanted, and whether a page is one already.

use crate::error::{Error, Result};
use crate::page::{FaxGrid, Paper, Resolution};

/// The row width that every receiver takes.
pub(super) const COMMON_WIDTH: u32 = FaxGrid::FINE.widths[0];

/// The kind of page that [`Picture::into_fax_pages`](crate::raster::Picture::into_fax_pages) makes.
///
/// With nothing set, that is 1728 pixels wide at 204x196, which every receiver takes, and as long
/// as A4, Letter or Legal, whichever suits the picture.
///
/// A black-and-white page that is already fax-sized keeps its pixels, whatever its length. It is
/// so if its width is legal for a resolution that gateways send, and no other resolution or width
/// of paper is asked for. A page 1728 wide of unknown density counts as 204x196.
///
/// ```
/// use telefax::raster::FitOptions;
/// use telefax::{Paper, Resolution};
///
/// let options = FitOptions::new().with_resolution(Resolution::SUPERFINE).with_paper(Paper::Letter);
/// assert!(options.check().is_ok() && options.with_minimal(true).check().is_err());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FitOptions {
    pub(super) resolution: Option<Resolution>,
    pub(super) paper: Option<Paper>,
    minimal: bool,
}

impl FitOptions {
    /// Nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The resolution of the pages: 204x98, 204x196, 204x391, 200x100, 200x200, 300x300, 400x400
    /// or 408x391. Fitting fails with any other.
    #[must_use]
    pub fn with_resolution(mut self, resolution: Resolution) -> Self {
        self.resolution = Some(resolution);
        self
    }

    /// The paper, which gives the width and the length of the pages.
    #[must_use]
    pub fn with_paper(mut self, paper: Paper) -> Self {
        self.paper = Some(paper);
        self
    }

    /// Keeps to Profile S of RFC 3949: 1728 pixels wide, at standard or fine resolution.
    #[must_use]
    pub fn with_minimal(mut self, minimal: bool) -> Self {
        self.minimal = minimal;
        self
    }

    /// The grid of an upright page that is fax-sized already.
    pub(super) fn grid_kept(&self, width: u32, resolution: Option<Resolution>) -> Option<FaxGrid> {
        let asked = self.grid().ok()?;
        let own = match resolution.filter(Resolution::is_measured) {
            Some(measured) => FaxGrid::matching(measured)?,
            None if width == COMMON_WIDTH => guess_grid(resolution)?,
            None => return None,
        };
        let grid = match self.resolution {
            Some(_) => Some(asked).filter(|&asked| are_alike(own, asked))?,
            None => Some(own).filter(|own| own.is_sendable())?,
        };
        let legal =
            self.paper.map_or(grid.widths.contains(&width), |paper| grid.width(paper) == width);
        (legal && (!self.minimal || grid.minimal && width == COMMON_WIDTH)).then_some(grid)
    }

    /// Tells, before any picture is read, whether a fax can be as these options ask.
    ///
    /// # Errors
    /// If no fax has the resolution, or a minimal one cannot have it or the paper.
    pub fn check(&self) -> Result<()> {
        self.grid().map(drop)
    }

    /// The grid to fit to, if the options are possible.
    pub(super) fn grid(&self) -> Result<FaxGrid> {
        let resolution = self.resolution.unwrap_or(Resolution::FINE);
        let allowed = |grid: &FaxGrid| grid.minimal || !self.minimal;
        let fax = if self.minimal { "a minimal fax" } else { "a fax" };
        let Some(grid) = FaxGrid::matching(resolution).filter(allowed) else {
            let grids: Vec<_> =
                FaxGrid::ALL.into_iter().filter(allowed).map(|grid| grid.to_string()).collect();
            let message = format!("{fax} cannot be {resolution}; use one of {}", grids.join(", "));
            return Err(Error::invalid_argument(message));
        };
        match self.paper {
            Some(paper) if self.minimal && grid.width(paper) != COMMON_WIDTH => {
                Err(Error::invalid_argument(format!(
                    "{fax} cannot be {paper}; use A4, Letter or Legal"
                )))
            }
            _ => Ok(grid),
        }
    }
}

/// The grid of a page as wide as a fax whose resolution gives at most the shape of a pixel.
pub(super) fn guess_grid(resolution: Option<Resolution>) -> Option<FaxGrid> {
    let tallness = resolution.map_or(1.0, |shape| shape.x_dpi() / shape.y_dpi());
    FaxGrid::ALL
        .into_iter()
        .find(|grid| (tallness * f64::from(grid.y_dpi) / f64::from(grid.x_dpi) - 1.0).abs() < 0.1)
}

/// Whether RFC 3949 lets one grid stand for the other, as 200x200 for 204x196.
pub(super) fn are_alike(one: FaxGrid, other: FaxGrid) -> bool {
    one.widths == other.widths && one.y_dpi.abs_diff(other.y_dpi) * 20 < one.y_dpi
}
