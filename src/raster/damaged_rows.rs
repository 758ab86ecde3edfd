//! Follows a damage report while a page is turned, scaled and split.

use crate::bitmap::Orientation;
use crate::damage::{Damage, DamageKind};

/// What was done about each row of a page, top to bottom.
pub(super) struct DamagedRows(Vec<Option<DamageKind>>);

impl DamagedRows {
    pub(super) fn new(damage: &Damage, height: u32) -> Self {
        Self((0..height).map(|row| damage.of_row(row)).collect())
    }

    pub(super) fn as_slice(&self) -> &[Option<DamageKind>] {
        &self.0
    }

    /// The rows after `orientation` is applied. A damaged row that becomes a column crosses every
    /// new row, which [`scaled`](Self::scaled) spreads from the single entry left here.
    pub(super) fn oriented(mut self, orientation: Orientation) -> Self {
        if orientation.transposes() {
            // The new rows are not blank, so they are not "missing".
            self.0 = vec![worst(&self.0).min(Some(DamageKind::Concealed))];
        } else if orientation.flips_vertically() {
            self.0.reverse();
        }
        self
    }

    /// Stretches or squeezes the rows. Each new row is as bad as the worst that it covers.
    pub(super) fn scaled(&self, height: u32) -> Self {
        let (old, new) = (self.0.len() as u64, u64::from(height));
        let covered =
            |row: u64| (row * old / new) as usize..((row + 1) * old).div_ceil(new) as usize;
        Self((0..new).map(|row| worst(&self.0[covered(row)])).collect())
    }

    /// The report for a page that is made of these rows.
    pub(super) fn report(&self, rows: std::ops::Range<u32>) -> Damage {
        let mut damage = Damage::default();
        for (row, kind) in (0..).zip(&self.0[rows.start as usize..rows.end as usize]) {
            if let Some(kind) = kind {
                damage.push(row..row + 1, *kind);
            }
        }
        damage
    }
}

fn worst(rows: &[Option<DamageKind>]) -> Option<DamageKind> {
    rows.iter().copied().max().flatten()
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::DamageKind::{Concealed, Missing, Repaired};
    use super::*;
    use crate::raster::{FitOptions, Picture, Rendering, write_marked_png};
    use crate::{Bitmap, Limits, Page, Resolution};

    /// A standard-resolution page with a repaired row 1, and its last two rows missing.
    fn damaged(width: u32, height: u32, orientation: Orientation) -> Page {
        let bitmap = Bitmap::from_fn(width, height, |x, _| x == 0).unwrap();
        let mut page = Page::new(bitmap).with_resolution(Resolution::STANDARD);
        page.info.damage.push(1..2, Repaired);
        page.info.damage.push(height - 2..height, Missing);
        page.info.orientation = orientation;
        page
    }

    #[test]
    fn fitting_moves_the_report_with_the_rows() {
        let fitted = |orientation| {
            let fine = FitOptions::new().with_resolution(Resolution::FINE);
            let picture = Picture::from(damaged(1728, 1000, orientation));
            let pages = picture.into_fax_pages(&fine, Rendering::Auto, Limits::default()).unwrap();
            pages[0].info.damage.spans().collect::<Vec<_>>()
        };
        assert_eq!(fitted(Orientation::Upright), [(2..4, Repaired), (1996..2000, Missing)]);
        assert_eq!(fitted(Orientation::Rotate180), [(0..4, Missing), (1996..1998, Repaired)]);
        assert_eq!(fitted(Orientation::Rotate90), [(0..2000, Concealed)]);
    }

    #[test]
    fn tints_follow_the_rows_on_display() {
        let colours = |orientation, for_display| {
            let mut file = Vec::new();
            let page = damaged(2, 4, orientation);
            match for_display {
                true => crate::raster::write_marked_png_for_display(&mut file, &page).unwrap(),
                false => write_marked_png(&mut file, &page).unwrap(),
            }
            let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
            let mut colours = vec![0; reader.output_buffer_size().unwrap()];
            reader.next_frame(&mut colours).unwrap();
            colours
        };
        // A hex digit is a pixel: twice the tint, and one more for black.
        assert_eq!(colours(Orientation::Rotate90, false), [0x10, 0x32, 0x76, 0x76]);
        let doubled = [0x76, 0x76, 0x76, 0x76, 0x32, 0x32, 0x10, 0x10];
        assert_eq!(colours(Orientation::FlipVertical, true), doubled);
        let turned = [0x77, 0x77, 0x33, 0x11, 0x66, 0x66, 0x22, 0x00];
        assert_eq!(colours(Orientation::Rotate90, true), turned);
    }
}
