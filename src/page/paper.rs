//! Paper sizes, and the widths and resolutions that RFC 3949 allows on them.

use core::fmt;

#[cfg(feature = "tiff")]
use super::resolution::Resolution;
#[cfg(feature = "image")]
use super::resolution::Unit;

const MILLIMETRES_PER_INCH: f64 = 25.4;

/// A size of paper that fax machines know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Paper {
    /// 210 x 297 mm.
    A4,
    /// 8.5 x 11 inches.
    Letter,
    /// 8.5 x 14 inches.
    Legal,
    /// 257 x 364 mm, the Japanese B4 that fax machines take.
    B4,
    /// 297 x 420 mm.
    A3,
}

impl Paper {
    const ALL: [Self; 5] = [Self::A4, Self::Letter, Self::Legal, Self::B4, Self::A3];

    /// Width and length in millimetres, upright.
    pub fn size_mm(self) -> (f64, f64) {
        match self {
            Self::A4 => (210.0, 297.0),
            Self::Letter => (215.9, 279.4),
            Self::Legal => (215.9, 355.6),
            Self::B4 => (257.0, 364.0),
            Self::A3 => (297.0, 420.0),
        }
    }

    /// The paper nearest to a page of this size, upright or on its side, if one is within 4%.
    ///
    /// The margin is for fax pages, whose rows are 215 mm long on A4 and Letter alike.
    ///
    /// ```
    /// use telefax::Paper;
    ///
    /// assert_eq!(Paper::matching(1728.0 / 204.0, 2292.0 / 196.0), Some(Paper::A4));
    /// assert_eq!(Paper::matching(11.0, 8.5), Some(Paper::Letter));
    /// assert_eq!(Paper::matching(4.0, 6.0), None);
    /// ```
    pub fn matching(width_inches: f64, height_inches: f64) -> Option<Self> {
        const MARGIN: f64 = 0.04;
        let (short, long) = (width_inches.min(height_inches), width_inches.max(height_inches));
        let misfit = |paper: Self| {
            let (width, length) = paper.size_inches();
            ((short / width - 1.0).abs(), (long / length - 1.0).abs())
        };
        Self::ALL
            .into_iter()
            .map(|paper| (paper, misfit(paper)))
            .filter(|(_, (across, down))| *across <= MARGIN && *down <= MARGIN)
            .min_by(|(_, a), (_, b)| a.1.total_cmp(&b.1))
            .map(|(paper, _)| paper)
    }

    pub(crate) fn size_inches(self) -> (f64, f64) {
        let (width, length) = self.size_mm();
        (width / MILLIMETRES_PER_INCH, length / MILLIMETRES_PER_INCH)
    }
}

impl fmt::Display for Paper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::A4 => "A4",
            Self::Letter => "Letter",
            Self::Legal => "Legal",
            Self::B4 => "B4",
            Self::A3 => "A3",
        })
    }
}

/// A resolution that RFC 3949 Profile F allows, with the row widths that go with it.
#[cfg(feature = "tiff")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FaxGrid {
    pub(crate) x_dpi: u32,
    pub(crate) y_dpi: u32,
    /// For A4, Letter and Legal; for B4; for A3.
    pub(crate) widths: [u32; 3],
    /// Whether Profile S allows it too, at the first width only.
    pub(crate) minimal: bool,
}

#[cfg(feature = "tiff")]
impl FaxGrid {
    pub(crate) const FINE: Self = Self::new(204, 196);

    pub(crate) const ALL: [Self; 8] = [
        Self::new(204, 98),
        Self::FINE,
        Self::new(204, 391),
        Self::new(200, 100),
        Self::new(200, 200),
        Self::new(300, 300),
        Self::new(400, 400),
        Self::new(408, 391),
    ];

    const fn new(x_dpi: u32, y_dpi: u32) -> Self {
        let widths = match x_dpi {
            ..300 => [1728, 2048, 2432],
            300 => [2592, 3072, 3648],
            _ => [3456, 4096, 4864],
        };
        Self { x_dpi, y_dpi, widths, minimal: y_dpi <= 200 }
    }

    /// The grid that a resolution stands for. RFC 3949 lets 200 stand for 204, 100 for 98 and so
    /// on, and metric values such as 80x77 a centimetre fall between the two.
    pub(crate) fn matching(resolution: Resolution) -> Option<Self> {
        const MARGIN: f64 = 0.025;
        let misfit = |grid: &Self| {
            let across = (resolution.x_dpi() / f64::from(grid.x_dpi) - 1.0).abs();
            across.max((resolution.y_dpi() / f64::from(grid.y_dpi) - 1.0).abs())
        };
        let nearest = Self::ALL.into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b)))?;
        (resolution.has_unit() && misfit(&nearest) <= MARGIN).then_some(nearest)
    }

    /// Whether gateways send pages of this resolution at all. spandsp refuses 300 dpi.
    pub(crate) fn is_sendable(self) -> bool {
        self.x_dpi != 300
    }

    #[cfg(feature = "image")]
    pub(crate) fn resolution(self) -> Resolution {
        Resolution { x: self.x_dpi.into(), y: self.y_dpi.into(), unit: Unit::Inch }
    }

    /// Pixels in a row on this paper.
    pub(crate) fn width(self, paper: Paper) -> u32 {
        match paper {
            Paper::A4 | Paper::Letter | Paper::Legal => self.widths[0],
            Paper::B4 => self.widths[1],
            Paper::A3 => self.widths[2],
        }
    }
}

/// Gives, for example, `204x196`.
#[cfg(feature = "tiff")]
impl fmt::Display for FaxGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.x_dpi, self.y_dpi)
    }
}

#[cfg(all(test, feature = "tiff"))]
mod tests {
    use super::*;

    fn grid(x: f64, y: f64) -> Option<(u32, u32)> {
        FaxGrid::matching(Resolution::from_dpi(x, y)?).map(|grid| (grid.x_dpi, grid.y_dpi))
    }

    #[test]
    fn resolutions_find_their_grid() {
        assert_eq!(grid(200.0, 200.0), Some((200, 200)));
        assert_eq!(grid(80.0 * 2.54, 38.5 * 2.54), Some((204, 98)));
        assert_eq!(grid(200.0, 400.0), Some((204, 391)));
        assert_eq!(grid(600.0, 600.0), None);
        assert_eq!(grid(98.0, 204.0), None);
    }

    #[test]
    fn every_paper_is_known_by_its_size_as_a_fax() {
        for paper in Paper::ALL {
            let width = f64::from(FaxGrid::FINE.width(paper)) / 204.0;
            assert_eq!(Paper::matching(width, paper.size_inches().1), Some(paper));
        }
    }
}
