//! Turning and mirroring.

use super::Bitmap;
use crate::error::Result;

/// What must be done to the stored pixels to show them upright: the Orientation of TIFF and EXIF.
///
/// The discriminants are the values of that tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Orientation {
    /// Nothing.
    #[default]
    Upright = 1,
    /// Swap left and right.
    FlipHorizontal = 2,
    /// Turn upside down.
    Rotate180 = 3,
    /// Swap top and bottom.
    FlipVertical = 4,
    /// Swap rows and columns.
    Transpose = 5,
    /// Turn a quarter clockwise.
    Rotate90 = 6,
    /// Swap rows and columns, then turn upside down.
    Transverse = 7,
    /// Turn a quarter anticlockwise.
    Rotate270 = 8,
}

impl Orientation {
    /// The meaning of a tag's value. Values outside 1 to 8 occur, and viewers ignore them.
    #[cfg(feature = "tiff")]
    pub(crate) fn from_tag(value: u64) -> Self {
        match value {
            2 => Self::FlipHorizontal,
            3 => Self::Rotate180,
            4 => Self::FlipVertical,
            5 => Self::Transpose,
            6 => Self::Rotate90,
            7 => Self::Transverse,
            8 => Self::Rotate270,
            _ => Self::Upright,
        }
    }

    /// Whether width and height change places. That step comes before the two flips.
    pub(crate) fn transposes(self) -> bool {
        self as u8 >= Self::Transpose as u8
    }

    pub(crate) fn flips_horizontally(self) -> bool {
        matches!(self, Self::FlipHorizontal | Self::Rotate180 | Self::Rotate90 | Self::Transverse)
    }

    pub(crate) fn flips_vertically(self) -> bool {
        matches!(self, Self::FlipVertical | Self::Rotate180 | Self::Rotate270 | Self::Transverse)
    }
}

impl Bitmap {
    /// The picture after `orientation` is applied.
    pub(crate) fn oriented(self, orientation: Orientation) -> Result<Self> {
        if orientation == Orientation::Upright {
            return Ok(self);
        }
        let swap = |(x, y): (u32, u32)| if orientation.transposes() { (y, x) } else { (x, y) };
        let (width, height) = swap((self.width, self.height));
        let mut turned = Self::new(width, height)?;
        self.for_each_black(|x, y| {
            let (x, y) = swap((x, y));
            let x = if orientation.flips_horizontally() { width - 1 - x } else { x };
            let y = if orientation.flips_vertically() { height - 1 - y } else { y };
            turned.blacken(x, y);
        });
        Ok(turned)
    }

    /// The picture with every row twice.
    pub(crate) fn rows_doubled(&self) -> Result<Self> {
        let mut taller = Self::with_capacity(self.width, self.height.saturating_mul(2))?;
        for row in self.rows().flat_map(|row| [row, row]) {
            taller.push_row().copy_from_slice(row);
        }
        Ok(taller)
    }

    /// The picture with every column twice.
    pub(crate) fn columns_doubled(&self) -> Result<Self> {
        let mut wider = Self::new(self.width * 2, self.height)?;
        self.for_each_black(|x, y| {
            wider.blacken(2 * x, y);
            wider.blacken(2 * x + 1, y);
        });
        Ok(wider)
    }

    fn blacken(&mut self, x: u32, y: u32) {
        self.row_mut(y)[x as usize / 8] |= 0x80 >> (x % 8);
    }

    /// Documents are mostly white, so visiting only the ink is the cheap way to move pixels.
    pub(crate) fn for_each_black(&self, mut visit: impl FnMut(u32, u32)) {
        for (y, row) in (0..).zip(self.rows()) {
            for (index, mut byte) in (0u32..).zip(row.iter().copied()) {
                while byte != 0 {
                    visit(index * 8 + 7 - byte.trailing_zeros(), y);
                    byte &= byte - 1;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Orientation::*;
    use super::*;

    fn drawn(rows: &[&str]) -> Bitmap {
        let is_black = |x: u32, y: u32| rows[y as usize].as_bytes()[x as usize] == b'#';
        Bitmap::from_fn(rows[0].len() as u32, rows.len() as u32, is_black).unwrap()
    }

    #[test]
    fn every_orientation_moves_the_pixels_as_tiff_says() {
        let expected: [(Orientation, &[&str]); 8] = [
            (Upright, &["##.", "..."]),
            (FlipHorizontal, &[".##", "..."]),
            (Rotate180, &["...", ".##"]),
            (FlipVertical, &["...", "##."]),
            (Transpose, &["#.", "#.", ".."]),
            (Rotate90, &[".#", ".#", ".."]),
            (Transverse, &["..", ".#", ".#"]),
            (Rotate270, &["..", "#.", "#."]),
        ];
        for (orientation, rows) in expected {
            assert_eq!(drawn(&["##.", "..."]).oriented(orientation).unwrap(), drawn(rows));
        }
    }

    #[test]
    fn doubling_repeats_rows_or_columns() {
        let picture = drawn(&["#.", ".#"]);
        assert_eq!(picture.rows_doubled().unwrap(), drawn(&["#.", "#.", ".#", ".#"]));
        assert_eq!(picture.columns_doubled().unwrap(), drawn(&["##..", "..##"]));
    }
}
