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
