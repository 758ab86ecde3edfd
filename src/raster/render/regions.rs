//! Joins empty cells into regions, and gives every other cell to the region nearest to it.
//!
//! A shadow fades in, so it is one region with the paper around it. Ink has an edge, so a black
//! area is a region of its own.

use std::collections::VecDeque;

use super::cells::Cells;
use super::filter;
use crate::raster::grey::Grey;

const NO_REGION: u32 = u32::MAX;

pub(super) struct Regions {
    /// Whether there is no mark in or next to each cell.
    pub(super) empty: Vec<bool>,
    /// The level of the empty cell nearest to each.
    pub(super) level: Grey,
    pub(super) count: usize,
    owners: Vec<u32>,
}

impl Regions {
    pub(super) fn find(cells: &Cells) -> Self {
        let (dark, light) =
            (filter::darkest(&cells.darkest, 1), filter::lightest(&cells.lightest, 1));
        let is_empty = |(&dark, &light): (&u8, &u8)| light - dark <= cells.least_contrast(light);
        let mut regions = Self {
            empty: dark.pixels.iter().zip(&light.pixels).map(is_empty).collect(),
            level: cells
                .plane(|cell| cells.darkest.pixels[cell].midpoint(cells.lightest.pixels[cell])),
            count: 0,
            owners: vec![NO_REGION; cells.count()],
        };
        let shores = regions.join_empty_cells(cells);
        if regions.count == 0 {
            // Marks all over: take them to lie on paper.
            regions.count = 1;
            regions.owners.fill(0);
            regions.level.pixels.fill(cells.white);
        }
        regions.share_out_the_rest(cells, shores);
        regions
    }

    /// The number of the region that a cell is in, or nearest to.
    pub(super) fn of(&self, cell: usize) -> usize {
        self.owners[cell] as usize
    }

    /// Numbers the regions, and returns their cells that touch one that is not empty.
    fn join_empty_cells(&mut self, cells: &Cells) -> VecDeque<usize> {
        let (mut shores, mut pending) = (VecDeque::new(), VecDeque::new());
        for first in 0..cells.count() {
            if !self.empty[first] || self.owners[first] != NO_REGION {
                continue;
            }
            self.owners[first] = self.count as u32;
            self.count += 1;
            pending.push_back(first);
            while let Some(cell) = pending.pop_front() {
                let mut is_shore = false;
                cells.neighbours(cell).for_each(|next| {
                    is_shore |= !self.empty[next];
                    if self.empty[next] && self.owners[next] == NO_REGION {
                        self.owners[next] = self.owners[cell];
                        pending.push_back(next);
                    }
                });
                if is_shore {
                    shores.push_back(cell);
                }
            }
        }
        shores
    }

    /// Grows all regions at the same pace until they meet.
    fn share_out_the_rest(&mut self, cells: &Cells, mut front: VecDeque<usize>) {
        while let Some(cell) = front.pop_front() {
            cells.neighbours(cell).for_each(|next| {
                if self.owners[next] == NO_REGION {
                    self.owners[next] = self.owners[cell];
                    self.level.pixels[next] = self.level.pixels[cell];
                    front.push_back(next);
                }
            });
        }
    }
}
