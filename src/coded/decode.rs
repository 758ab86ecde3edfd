//! From a coded page to pixels, or just to a verdict.

use alloc::vec;

use super::{CodedPage, Condition, Layout};
use crate::bitmap::Bitmap;
use crate::codec::Source;
use crate::damage::{Damage, DamageKind};
use crate::decode::{
    DecodeOptions, OnDamage, Outcome, StreamInfo, decode_bitmap, decode_into, decode_page,
};
use crate::error::{Error, ErrorKind, Result};
use crate::page::{Page, PageInfo};
use crate::row::{PixelFormat, RowSink, has_empty_run};

impl CodedPage {
    /// Decodes the page, as it is stored; [`Page::for_display`] turns it upright.
    ///
    /// # Errors
    /// Past the limits, or at damage under [`OnDamage::Fail`](crate::OnDamage::Fail).
    pub fn decode(&self, options: &DecodeOptions) -> Result<Page> {
        let (bitmap, outcome) = self.pixels(options)?;
        Ok(Page { bitmap, info: self.info_after(outcome) })
    }

    /// Decodes and [verifies](Self::verify) the page in one pass.
    #[cfg(feature = "image")]
    pub(crate) fn decode_and_verify(&mut self, options: &DecodeOptions) -> Result<Page> {
        let (bitmap, outcome) = self.pixels(options)?;
        // Pixels do not show empty runs.
        self.record(outcome, true);
        Ok(Page { bitmap, info: self.info.clone() })
    }

    fn pixels(&self, options: &DecodeOptions) -> Result<(Bitmap, Outcome)> {
        let (mut bitmap, outcome) = decode_bitmap(self.source(options)?, &self.permitted(options))
            .map_err(|error| self.locate(error))?;
        if let Layout::Tiles { height, .. } = self.layout {
            bitmap = self.assemble(&bitmap, height)?;
        }
        Ok((bitmap, outcome))
    }

    /// Decodes the page into `buffer`, a row every `stride` bytes, and gives its information with
    /// any damage. Bytes between rows are not touched, and the last row needs none after it.
    ///
    /// # Errors
    /// If `stride` is shorter than a row or `buffer` than the page, or as for
    /// [`decode`](Self::decode). Unless the page is tiled, the rows before the error's row are
    /// then in the buffer.
    pub fn decode_into(
        &self,
        buffer: &mut [u8],
        stride: usize,
        layout: PixelFormat,
        options: &DecodeOptions,
    ) -> Result<PageInfo> {
        layout.check_rows(self.width, self.height, stride, buffer.len())?;
        if self.is_tiled() {
            let page = self.decode(options)?;
            for (y, row) in (0..self.height).zip(buffer.chunks_mut(stride)) {
                page.bitmap.paint_row(y, row, layout)?;
            }
            return Ok(page.info);
        }
        let outcome =
            decode_into(self.source(options)?, &self.permitted(options), buffer, stride, layout);
        Ok(self.info_after(outcome.map_err(|error| self.locate(error))?))
    }

    /// Decodes the page without making pixels, and records what it finds: any damage in
    /// [`info`](Self::info), or else the framing that the data really has in [`format`](Self::format).
    ///
    /// # Errors
    /// As for [`decode`](Self::decode).
    pub fn verify(&mut self, options: &DecodeOptions) -> Result<()> {
        self.inspect(options).map(drop)
    }

    /// Verifies the page. If it is sound, gives the details.
    pub(super) fn inspect(&mut self, options: &DecodeOptions) -> Result<Option<StreamInfo>> {
        let mut empty_runs = EmptyRunFinder::default();
        let outcome = self.feed(options, &mut empty_runs)?;
        let stream_info = outcome.stream_info.clone();
        self.record(outcome, empty_runs.found);
        Ok(stream_info)
    }

    fn record(&mut self, outcome: Outcome, may_have_empty_runs: bool) {
        self.condition = match &outcome.stream_info {
            None => Condition::Damaged,
            Some(stream_info) if stream_info.is_plain && !may_have_empty_runs => Condition::Plain,
            Some(_) => Condition::Sound,
        };
        if let Some(stream_info) = &outcome.stream_info {
            (self.format, self.has_uncompressed_mode) =
                (stream_info.format, stream_info.has_uncompressed_mode);
        }
        if !self.height_is_stated {
            (self.height, self.layout) = (outcome.rows, Layout::Strips { rows: outcome.rows });
        }
        self.info = self.info_after(outcome);
    }

    /// Decodes the segments' rows into `sink`.
    pub(super) fn feed(&self, options: &DecodeOptions, sink: &mut dyn RowSink) -> Result<Outcome> {
        decode_page(self.source(options)?, &self.permitted(options), sink)
            .map_err(|error| self.locate(error))
    }

    /// The page's information with the damage that a decoding found. A page that was made by
    /// recoding a damaged one decodes cleanly, but keeps its report.
    pub(super) fn info_after(&self, outcome: Outcome) -> PageInfo {
        let mut info = self.info.clone();
        if let Some(note) =
            outcome.stream_info.and_then(|stream_info| self.note_extra_rows(&stream_info))
            && !info.notes.contains(&note)
        {
            info.notes.push(note);
        }
        if !outcome.damage.is_empty() {
            info.damage = if self.is_tiled() {
                self.damage_by_page_row(&outcome.damage)
            } else {
                outcome.damage
            };
        }
        info
    }

    fn permitted(&self, options: &DecodeOptions) -> DecodeOptions {
        if self.may_recover { *options } else { options.with_on_damage(OnDamage::Fail) }
    }

    /// The segments as one column: tiles are decoded one below the other.
    fn source(&self, options: &DecodeOptions) -> Result<Source<'_>> {
        options
            .limits
            .check_size(self.width, self.height)
            .map_err(|error| error.on_page(self.index))?;
        let (width, height, rows_per_segment) = self.layout.as_column(self.width, self.height);
        Ok(Source {
            data: &self.data,
            ranges: &self.segments,
            format: self.format,
            width,
            height: self.height_is_stated.then_some(height),
            rows_per_segment,
            inverted: self.inverted,
        })
    }

    fn locate(&self, error: Error) -> Error {
        if !self.may_recover && error.kind() == ErrorKind::Damaged {
            let message =
                "the page is damaged, and shares its data with too many others to be recovered";
            return Error::new(ErrorKind::Limit, message).on_page(self.index);
        }
        let error = error.on_page(self.index);
        match error.row().zip(error.bit()) {
            // The rows so far are tiles in a column, not the top of the page.
            Some((row, bit)) if self.is_tiled() => {
                error.at(self.page_row(row), bit).with_decoded_rows(None)
            }
            _ => error,
        }
    }

    /// The row of the page that a row of the column of segments belongs to.
    fn page_row(&self, row: u32) -> u32 {
        match self.layout {
            Layout::Strips { .. } => row,
            Layout::Tiles { width, height } => {
                row / height / self.width.div_ceil(width) * height + row % height
            }
        }
    }

    fn damage_by_page_row(&self, in_column: &Damage) -> Damage {
        let mut worst: vec::Vec<Option<DamageKind>> = vec![None; self.height as usize];
        for (rows, kind) in in_column.spans() {
            for row in rows {
                if let Some(worst) = worst.get_mut(self.page_row(row) as usize) {
                    *worst = Some(kind).max(*worst);
                }
            }
        }
        let mut damage = Damage::default();
        for (row, kind) in (0..).zip(worst).filter_map(|(row, kind)| Some((row, kind?))) {
            damage.push(row..row + 1, kind);
        }
        damage
    }

    /// Puts a column of tiles in their places.
    fn assemble(&self, column: &Bitmap, tile_height: u32) -> Result<Bitmap> {
        let mut page = Bitmap::new(self.width, self.height)?;
        let across = self.width.div_ceil(column.width());
        for (row, pixels) in (0..).zip(column.rows()) {
            page.draw_row(row / tile_height % across * column.width(), self.page_row(row), pixels);
        }
        Ok(page)
    }
}

impl Layout {
    /// The width and height of all segments in one column, and the height of one.
    pub(crate) fn as_column(self, page_width: u32, page_height: u32) -> (u32, u32, u32) {
        match self {
            Self::Strips { rows } => (page_width, page_height, rows),
            Self::Tiles { width, height } => {
                let tiles = page_width.div_ceil(width).saturating_mul(page_height.div_ceil(height));
                (width, tiles.saturating_mul(height), height)
            }
        }
    }
}

/// Runs of length 0 are legal, but decoders disagree on the rows below them.
#[derive(Default)]
struct EmptyRunFinder {
    found: bool,
}

impl RowSink for EmptyRunFinder {
    fn row(&mut self, changes: &[u32]) {
        self.found |= has_empty_run(changes);
    }

    fn restart(&mut self) {
        self.found = false;
    }
}
