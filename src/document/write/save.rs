//! The ways in: preparing a page of a reader or of the caller's, and saving a whole document.

use std::io::{Read, Seek};
use std::ops::Range;
use std::path::Path;

use super::file::FileWriter;
use super::inputs::Input;
use super::options::WriteOptions;
use super::prepare::Job;
use super::prepared::Prepared;
use crate::document::content::{Content, Kind};
use crate::document::read_options::ReadOptions;
use crate::document::reader::Reader;
use crate::error::Result;
use crate::limits::MAX_ROW_WIDTH;
use crate::page::{Note, NoteKind};
use crate::raw::{Basis, Property};

impl WriteOptions {
    /// Makes a page of the caller's own ready to be written: a [`Page`](crate::Page), a
    /// [`CodedPage`](crate::CodedPage) or a [`Picture`](crate::raster::Picture).
    ///
    /// # Errors
    /// As for [`Reader::prepare`].
    pub fn prepare(&self, page: impl Into<Content>) -> Result<Prepared> {
        self.check()?;
        // The caller holds the page already, so the limits are only for what it grows to.
        let (content, mut reading) = (page.into(), ReadOptions::new());
        let ((width, height), limits) = (content.size(), &mut reading.decoding.limits);
        limits.width = limits.width.max(width).max(height.min(MAX_ROW_WIDTH));
        limits.pixels = limits.pixels.max(u64::from(width.max(64)) * u64::from(height.max(64)));
        Job::run(vec![content], Kind::Picture, &reading, self)
    }
}

impl<R: Read + Seek> Reader<R> {
    /// Makes the page at `index` ready to be written. This is nearly all the work of converting it.
    ///
    /// # Errors
    /// If the options [conflict](WriteOptions::check), or as for [`decode`](Self::decode).
    pub fn prepare(&self, index: usize, options: &WriteOptions) -> Result<Prepared> {
        options.check()?;
        let mut prepared = self.on_page(index, || {
            let contents = match &self.source {
                #[cfg(feature = "pdf")]
                crate::document::source::Source::Pdf(reader) => {
                    let limits = self.options.decoding.limits;
                    crate::document::pdf::page_for(reader, index, options, limits)?
                }
                _ => vec![self.content(index)?],
            };
            Job::run(contents, self.kind(), &self.options, options)
        })?;
        if let Some(found) = self.detection(index)
            && found.basis(Property::Width) == Basis::Assumed
        {
            let width = found.width();
            let text = format!(
                "the stream leaves its width open; {width} is assumed, and `width` sets it"
            );
            prepared.note(NoteKind::Notice, text);
        }
        prepared.is_lossy |= self.notes().iter().any(|note| note.kind() > NoteKind::Notice);
        let input = self.path.clone().map(|path| Input { path, is_lossy: prepared.is_lossy });
        prepared.pages.iter_mut().for_each(|page| page.input.clone_from(&input));
        Ok(prepared)
    }

    /// Those of the [`notes`](Self::notes) that matter for this output: a PNG or a PBM is not
    /// expected to hold more than pixels.
    pub fn notes_for(&self, options: &WriteOptions) -> impl Iterator<Item = &Note> {
        self.notes().iter().filter(|note| options.format.is_worth_telling(note))
    }

    /// Writes all pages to a file, which is replaced only when the new one is whole. Gives the
    /// notes on the document and its pages: look there for damage, and for what is left out.
    ///
    /// # Errors
    /// If a page cannot be [prepared](Self::prepare), writing fails, or `path` is the file that is
    /// being read and [would lose something](super::StagedFile::commit).
    pub fn save(
        &self,
        path: impl AsRef<Path>,
        options: impl Into<WriteOptions>,
    ) -> Result<Vec<Note>> {
        let options = options.into();
        let of_file = self.notes_for(&options).cloned();
        Ok(of_file.chain(self.save_range(0..self.page_count(), path.as_ref(), &options)?).collect())
    }

    /// As [`save`](Self::save), for the page at `index` alone.
    ///
    /// # Errors
    /// As for `save`.
    pub fn save_page(
        &self,
        index: usize,
        path: impl AsRef<Path>,
        options: impl Into<WriteOptions>,
    ) -> Result<Vec<Note>> {
        self.save_range(index..index.saturating_add(1), path.as_ref(), &options.into())
    }

    fn save_range(
        &self,
        pages: Range<usize>,
        path: &Path,
        options: &WriteOptions,
    ) -> Result<Vec<Note>> {
        let (mut file, mut notes) = (FileWriter::create(path, options)?, Vec::new());
        for index in pages {
            let prepared = self.prepare(index, options)?;
            prepared.pages().iter().try_for_each(|page| file.write_page(page))?;
            let on_page =
                |note: &Note| Note::new(note.kind(), format!("page {}: {note}", index + 1));
            notes.extend(prepared.notes().iter().map(on_page));
        }
        file.finish()?.commit()?;
        Ok(notes)
    }
}
