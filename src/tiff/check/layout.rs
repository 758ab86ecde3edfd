//! The rules for a page's size and resolution, and for where its parts lie in the file.

use std::io::{Read, Seek};

use super::{Check, alternatives, or_none};
use crate::error::Result;
use crate::ifd::ByteOrder;
use crate::ifd::tags::*;
use crate::page::{FaxGrid, Paper};
use crate::tiff::chain::Chain;
use crate::tiff::finding::{Finding, Gateway};

impl<R: Read + Seek> Check<'_, '_, R> {
    pub(super) fn known_resolution(&mut self) -> Result<()> {
        let resolution = self.directory.resolution()?;
        if !resolution.is_some_and(|resolution| resolution.has_unit()) {
            self.breach("resolution", or_none(resolution), "one with a unit", Gateway::Mangles);
        }
        Ok(())
    }

    pub(super) fn size(&mut self) -> Result<()> {
        let safe_width = FaxGrid::FINE.width(Paper::A4);
        let (resolution, width) =
            (self.directory.resolution()?, self.directory.dimension(IMAGE_WIDTH)?);
        let grid =
            resolution.and_then(FaxGrid::matching).filter(|grid| grid.minimal || !self.minimal);
        match grid {
            None => {
                let grids = FaxGrid::ALL.into_iter().filter(|grid| grid.minimal || !self.minimal);
                let needed = format!("{} dpi", alternatives(&grids.collect::<Vec<FaxGrid>>()));
                self.breach("resolution", or_none(resolution), needed, Gateway::Mangles);
            }
            Some(grid) if !grid.minimal => {
                let gateway =
                    if grid.is_sendable() { Gateway::DependsOnReceiver } else { Gateway::Refuses };
                self.warn(Finding::new(
                    "resolution",
                    or_none(resolution),
                    "204x196 or 204x98 dpi",
                    gateway,
                ));
            }
            Some(_) => {}
        }
        if self.minimal {
            self.require(
                (RESOLUTION_UNIT, "ResolutionUnit"),
                Some(unit::INCH),
                &[unit::INCH],
                Gateway::Sends,
            )?;
        }

        let widths = grid.unwrap_or(FaxGrid::FINE).widths;
        let allowed = &widths[..if self.minimal { 1 } else { widths.len() }];
        match width {
            Some(width) if width == allowed[0] => {}
            Some(width) if allowed.contains(&width) => {
                self.warn(Finding::new(
                    "ImageWidth",
                    width,
                    safe_width,
                    Gateway::DependsOnReceiver,
                ));
            }
            _ => {
                let is_known = |grid: &FaxGrid| {
                    grid.is_sendable() && width.is_some_and(|width| grid.widths.contains(&width))
                };
                let gateway = if FaxGrid::ALL.iter().any(is_known) {
                    Gateway::Mangles
                } else {
                    Gateway::Refuses
                };
                self.breach("ImageWidth", or_none(width), alternatives(allowed), gateway);
            }
        }
        Ok(())
    }

    /// Profile S fixes the order of the bytes, so that a receiver can print as they arrive.
    pub(super) fn file_layout(&mut self, chain: &Chain, index: usize) -> Result<()> {
        let offset = chain.pages[index].location.offset;
        if index == 0 && self.directory.header.order == ByteOrder::Big {
            self.breach("byte order", "big-endian", "little-endian", Gateway::Sends);
        }
        if index == 0 && offset != 8 {
            self.breach("offset of the first directory", offset, 8, Gateway::Sends);
        }
        let strips = self.directory.integers(STRIP_OFFSETS, 2)?;
        if strips.len() > 1 {
            self.breach("strips", "several", "one", Gateway::Sends);
        }
        let values =
            [X_RESOLUTION, Y_RESOLUTION].map(|tag| Some(self.directory.field(tag)?.offset));
        let parts = [
            Some(offset),
            values[0].min(values[1]),
            values[0].max(values[1]),
            strips.first().copied(),
        ];
        let next = chain.pages.get(index + 1).map(|page| page.location.offset);
        if !parts.into_iter().flatten().chain(next).is_sorted() {
            self.breach(
                "order in the file",
                "another",
                "directory, resolution, strip, next page",
                Gateway::Sends,
            );
        }
        Ok(())
    }
}
