//! How dense the pixels are on paper.

use core::fmt;

const CENTIMETRES_PER_INCH: f64 = 2.54;

/// The unit that a file gave its resolution in, so that it can be written back the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Inch,
    Centimetre,
    /// The numbers give only the shape of a pixel.
    None,
}

/// Pixels per inch, across and down. Fax pixels are seldom square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) unit: Unit,
}

impl Resolution {
    /// 204x98, the lowest resolution of a fax machine.
    pub const STANDARD: Self = Self { x: 204.0, y: 98.0, unit: Unit::Inch };
    /// 204x196, the usual resolution of a fax machine.
    pub const FINE: Self = Self { x: 204.0, y: 196.0, unit: Unit::Inch };
    /// 204x391.
    pub const SUPERFINE: Self = Self { x: 204.0, y: 391.0, unit: Unit::Inch };

    /// A resolution in pixels per inch, or `None` unless both are between 0.01 and 1,000,000.
    pub fn from_dpi(x: f64, y: f64) -> Option<Self> {
        Self::in_unit(x, y, Unit::Inch)
    }

    pub(crate) fn in_unit(x: f64, y: f64, unit: Unit) -> Option<Self> {
        let sane = 0.01..=1_000_000.0;
        (sane.contains(&x) && sane.contains(&y)).then_some(Self { x, y, unit })
    }

    /// Pixels per inch across the page.
    pub fn x_dpi(&self) -> f64 {
        self.per_inch(self.x)
    }

    /// Rows per inch down the page.
    pub fn y_dpi(&self) -> f64 {
        self.per_inch(self.y)
    }

    /// False if the file named no unit. The two numbers then give only the shape of a pixel.
    pub fn has_unit(&self) -> bool {
        self.unit != Unit::None
    }

    /// Whether it tells the size on paper. Programs that do not know that write 72 or 96, or 1.
    #[cfg(any(feature = "image", feature = "pdf"))]
    pub(crate) fn is_measured(&self) -> bool {
        const LOWEST_SCAN: f64 = 50.0;
        let (x, y) = (self.x_dpi(), self.y_dpi());
        let is_nominal = |dpi: f64| (x - dpi).abs() < 1.5 && (y - dpi).abs() < 1.5;
        self.has_unit() && x.min(y) >= LOWEST_SCAN && !is_nominal(72.0) && !is_nominal(96.0)
    }

    pub(crate) fn transposed(self) -> Self {
        Self { x: self.y, y: self.x, ..self }
    }

    fn per_inch(&self, value: f64) -> f64 {
        if self.unit == Unit::Centimetre { value * CENTIMETRES_PER_INCH } else { value }
    }
}

/// Gives, for example, `204x196 dpi`.
impl fmt::Display for Resolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = |dpi: f64| (dpi * 100.0 + 0.5) as u64 as f64 / 100.0;
        let unit = if self.has_unit() { "dpi" } else { "without a unit" };
        write!(f, "{}x{} {unit}", rounded(self.x_dpi()), rounded(self.y_dpi()))
    }
}
