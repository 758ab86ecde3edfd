//! Whether a page is copied, recoded, fitted or drawn, and what that loses.

use super::format::FileFormat;
use super::options::WriteOptions;
use super::pixels;
use super::prepared::{OutputPage, Prepared, Stored};
use crate::bitmap::Orientation;
use crate::codec::{Coding, Format};
use crate::coded::{CodedPage, Container};
use crate::decode::{DecodeOptions, OnDamage};
use crate::document::compression::Compression;
use crate::document::content::{Content, Kind};
use crate::document::read_options::ReadOptions;
use crate::error::Result;
use crate::page::{Note, NoteKind, Page, PageInfo, Resolution, Tag};
use crate::raster::Picture;

/// The work on one page of input.
pub(super) struct Job<'a> {
    options: &'a WriteOptions,
    reading: &'a ReadOptions,
    /// The kind of file that the page is from.
    kind: Kind,
    done: Prepared,
}

impl<'a> Job<'a> {
    /// The options have passed their [check](WriteOptions::check).
    pub(super) fn run(
        contents: Vec<Content>,
        kind: Kind,
        reading: &'a ReadOptions,
        options: &'a WriteOptions,
    ) -> Result<Prepared> {
        let mut job = Self { options, reading, kind, done: Prepared::new() };
        for content in contents {
            match (content, options.format.container()) {
                (Content::Coded(page), Some(container)) if options.copies() => {
                    job.convert(page, container)?;
                }
                (content, _) => {
                    job.done.is_rendered =
                        kind == Kind::Pdf && !matches!(content, Content::Coded(_));
                    job.add_picture(content.into_picture(&reading.decoding)?)?;
                }
            }
        }
        if let pages @ 2.. = job.done.pages.len() {
            let text = format!("it is too long for one page, and takes {pages}");
            job.done.note(NoteKind::Notice, text);
        }
        Ok(job.done)
    }

    /// From coded to coded, with pixels only for clean-up.
    fn convert(&mut self, mut page: CodedPage, container: Container) -> Result<()> {
        page.info.resolution = self.resolution(page.info.resolution, page.width);
        let own = Compression::of(page.format);
        let is_group_4 = |coding: Coding| coding == Coding::Mmr;
        let breaks_name = self.options.named_coding.is_some_and(|named| {
            is_group_4(named) != is_group_4(page.format.coding) || own == Compression::Rle
        });
        let changes_coding = self.options.compression.is_some() || breaks_name;
        let defaults = if changes_coding { self.options.default_format() } else { page.format };
        let is_copy = !changes_coding && !self.options.needs_new_code_words();
        if !changes_coding
            && !is_copy
            && let Some(why) = self.options.conflict(Some(own))
        {
            self.done.note(NoteKind::Notice, format!("it is {}, and {why}", page.format.coding));
        }
        // A copy only has to know whether there is damage, so it does not search for a repair.
        let mut checking = self.reading.decoding;
        if checking.on_damage == OnDamage::Repair {
            checking.on_damage = OnDamage::Conceal;
        }
        if !self.options.cleanup.is_empty() {
            let before = page.decode_and_verify(&self.reading.decoding)?;
            let Some(after) = self.cleaned(before.clone())? else { return Ok(()) };
            if !is_copy || after != before || !after.info.damage.is_empty() {
                return self.add_page(after, defaults);
            }
        } else if is_copy {
            page.verify(&checking)?;
        } else {
            return self.recode(&page, defaults, container);
        }
        self.copy(page, container, &checking)
    }

    /// The page has been verified under `checking`.
    fn copy(
        &mut self,
        mut page: CodedPage,
        container: Container,
        checking: &DecodeOptions,
    ) -> Result<()> {
        if let Some((first, _)) = page.info.damage.spans().next() {
            let stays_tiff = self.kind == Kind::Tiff && container == Container::Tiff;
            if !stays_tiff || self.reading.mends_copies {
                return self.recode(&page, page.format, container);
            }
            let rows = match page.info.damage.row_count() {
                1 => "1 damaged row".to_owned(),
                count => format!("{count} damaged rows"),
            };
            let text = format!(
                "{rows} from row {} on, copied as they are; `on-damage` repair mends them",
                first.start
            );
            // The output holds all that the input does, so this note does not make it lossy.
            self.done.notes.push(Note::new(NoteKind::Damage, text));
            self.done.damage = page.info.damage.clone();
        }
        if let Some(order) = self.options.bit_order {
            page.set_bit_order(order);
        }
        self.take_notes(&page.info);
        self.add(Stored::Coded(page.prepare_for(container, checking)?.into()));
        Ok(())
    }

    fn recode(&mut self, page: &CodedPage, defaults: Format, container: Container) -> Result<()> {
        let page = page.recode(self.options.encoding(defaults), &self.reading.decoding)?;
        self.take_damage(&page.info);
        self.take_notes(&page.info);
        self.add(Stored::Coded(page.prepare_for(container, &self.reading.decoding)?.into()));
        Ok(())
    }

    fn add_picture(&mut self, mut picture: Picture) -> Result<()> {
        let WriteOptions { rendering, cleanup, .. } = *self.options;
        self.done.is_lossy |= !picture.is_black_and_white() || self.done.is_rendered;
        // Whoever encodes a picture expects it to lose its colour; whoever converts a fax does not.
        if !picture.is_black_and_white() && self.kind == Kind::Tiff && self.options.copies() {
            let text = "it is in grey or colour, and was made black and white";
            self.done.note(NoteKind::Dropped, text);
        }
        let defaults = self.options.default_format();
        if let Some(why) = self.options.conflict(Some(Compression::of(defaults))) {
            self.done.note(NoteKind::Notice, format!("it becomes {}, and {why}", defaults.coding));
        }
        let Some(fit) = self.options.fit() else {
            let mut page = picture.into_page(rendering)?;
            page.info.resolution = self.resolution(page.info.resolution, page.bitmap.width());
            return self.cleaned(page)?.map_or(Ok(()), |page| self.add_page(page, defaults));
        };
        // Grey scales better than black and white, so it is cleaned up after fitting, unless it
        // is to be turned: that decides how it fits.
        let is_turned = cleanup != cleanup.with_rotation(Orientation::Upright);
        let cleans_first = picture.is_black_and_white() || is_turned;
        if cleans_first {
            let Some(page) = self.cleaned(picture.into_page(rendering)?)? else { return Ok(()) };
            picture = page.into();
        }
        for page in picture.into_fax_pages(&fit, rendering, self.reading.decoding.limits)? {
            if let Some(page) = if cleans_first { Some(page) } else { self.cleaned(page)? } {
                self.add_page(page, defaults)?;
            }
        }
        Ok(())
    }

    /// The page after clean-up, unless it is dropped. Its damage is reported where it then lies.
    fn cleaned(&mut self, page: Page) -> Result<Option<Page>> {
        let page = self.options.cleanup.apply(page)?;
        match &page {
            Some(page) => {
                self.reading
                    .decoding
                    .limits
                    .check_size(page.bitmap.width(), page.bitmap.height())?;
                self.take_damage(&page.info);
                self.take_notes(&page.info);
            }
            None => self.done.note(NoteKind::Notice, "it is blank, and is left out"),
        }
        Ok(page)
    }

    fn add_page(&mut self, page: Page, defaults: Format) -> Result<()> {
        self.add(match self.options.format.container() {
            Some(container) => {
                let coded = CodedPage::encode(&page, self.options.encoding(defaults))?;
                Stored::Coded(coded.prepare_for(container, &self.reading.decoding)?.into())
            }
            None => pixels::stored(page, self.options, self.reading.decoding.limits)?,
        });
        Ok(())
    }

    fn add(&mut self, stored: Stored) {
        self.done.pages.push(OutputPage { stored, input: None });
    }

    fn take_damage(&mut self, info: &PageInfo) {
        if !info.damage.is_empty() {
            self.done.note(NoteKind::Damage, info.damage.to_string());
            self.done.damage = info.damage.clone();
        }
    }

    fn take_notes(&mut self, info: &PageInfo) {
        let of_tags = match self.options.format {
            FileFormat::Tiff => None,
            FileFormat::Pdf => info.metadata.dropped_note(|tag| tag != Tag::PageName),
            FileFormat::Raw | FileFormat::Png | FileFormat::Pbm => {
                info.metadata.dropped_note(|_| false)
            }
        };
        for note in info.notes.iter().chain(&of_tags) {
            self.done.is_lossy |= note.kind() == NoteKind::Dropped;
            if self.options.format.is_worth_telling(note) {
                self.done.add_note(note.clone());
            }
        }
    }

    /// The resolution to record for a page that has `own`.
    fn resolution(&self, own: Option<Resolution>, width: u32) -> Option<Resolution> {
        let is_copy_of_tiff = self.kind == Kind::Tiff && self.options.copies();
        if self.options.resolution.is_some() || is_copy_of_tiff {
            return self.options.resolution.or(own);
        }
        match self.options.format {
            FileFormat::Tiff | FileFormat::Raw => Some(Resolution::or_assumed(own, width)),
            // A PDF's writer chooses a sheet for itself, and pictures need none.
            FileFormat::Pdf | FileFormat::Png | FileFormat::Pbm => own,
        }
    }
}
