//! The pages of a file of any kind.

use std::fmt;
use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;
#[cfg(feature = "image")]
use std::sync::Arc;

use super::content::{Content, Kind};
use super::read_options::ReadOptions;
use super::source::Source;
use crate::decode::DecodeOptions;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::page::{Note, NoteKind, Page};
use crate::raw::{Detection, Hints};
use crate::tiff::{Finding, Profile};

/// Reads the pages of a file of any [`Kind`], in any order. Threads can share it if `R` is [`Send`].
///
/// A TIFF or a picture is read a page at a time. A PDF or a raw stream is held in memory.
pub struct Reader<R> {
    pub(super) source: Source<R>,
    pub(super) options: ReadOptions,
    #[cfg(feature = "image")]
    pub(super) path: Option<Arc<Path>>,
    page_count: usize,
    notes: Vec<Note>,
    directory_error: Option<Error>,
}

impl Reader<File> {
    /// Opens a file, with the default options.
    ///
    /// # Errors
    /// If it cannot be opened, or as for [`Reader::with_options`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let reader = Self::with_options(File::open(&path)?, &ReadOptions::new())?;
        #[cfg(feature = "image")]
        let reader = reader.with_path(path);
        Ok(reader)
    }
}

impl<B: AsRef<[u8]>> Reader<Cursor<B>> {
    /// Reads a file that is in memory, with the default options.
    ///
    /// # Errors
    /// As for [`Reader::with_options`].
    pub fn from_bytes(bytes: B) -> Result<Self> {
        Self::with_options(Cursor::new(bytes), &ReadOptions::new())
    }
}

impl<R: Read + Seek> Reader<R> {
    /// As [`with_options`](Self::with_options), for just these two.
    ///
    /// # Errors
    /// As for `with_options`.
    pub fn new(source: R, hints: Hints, limits: Limits) -> Result<Self> {
        let decoding = DecodeOptions::new().with_limits(limits);
        Self::with_options(source, &ReadOptions::new().with_hints(hints).with_decoding(decoding))
    }

    /// Finds the kind of the file and its pages.
    ///
    /// # Errors
    /// If it is of no known kind, is broken as a whole, or is past the limits.
    pub fn with_options(source: R, options: &ReadOptions) -> Result<Self> {
        let source = Source::open(source, options)?;
        let (mut notes, directory_error) = (source.notes(), source.directory_error());
        notes
            .extend(directory_error.iter().map(|why| Note::new(NoteKind::Damage, why.to_string())));
        if source.kind() != Kind::Raw && options.hints != Hints::new() {
            let text = "it is no raw stream, so the options for one are ignored";
            notes.push(Note::new(NoteKind::Notice, text));
        }
        let page_count = source.page_count();
        Ok(Self {
            source,
            options: options.clone(),
            #[cfg(feature = "image")]
            path: None,
            page_count,
            notes,
            directory_error,
        })
    }

    /// Says which file is being read, so that no output replaces it while lacking some of what it
    /// holds. [`open`](Reader::open) does this itself.
    #[cfg(feature = "image")]
    #[must_use]
    pub fn with_path(self, path: impl AsRef<Path>) -> Self {
        // The current folder may change before anything is saved.
        let path = std::path::absolute(&path).unwrap_or_else(|_| path.as_ref().to_owned());
        Self { path: Some(path.into()), ..self }
    }

    /// The kind of the file.
    pub fn kind(&self) -> Kind {
        self.source.kind()
    }

    /// The number of pages, readable or not. It is at least 1.
    pub fn page_count(&self) -> usize {
        self.page_count
    }

    /// Remarks on the file as a whole: what it holds beside its pages, or why it may have had more.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// What the page at `index`, from 0, holds.
    ///
    /// # Errors
    /// If there is no such page, or it cannot be read. Other pages still can.
    pub fn content(&self, index: usize) -> Result<Content> {
        self.on_page(index, || self.source.page(index, self.options.decoding.limits))
    }

    /// As [`content`](Self::content), in a list. Without the `pdf-render` feature, a page of a PDF
    /// gives each of its fax images.
    ///
    /// # Errors
    /// As for `content`.
    pub fn page(&mut self, index: usize) -> Result<Vec<Content>> {
        #[cfg(all(feature = "pdf", not(feature = "pdf-render")))]
        if let Source::Pdf(reader) = &self.source {
            return Ok(reader.images(index)?.into_iter().map(Content::Coded).collect());
        }
        Ok(vec![self.content(index)?])
    }

    /// The page at `index` in black and white, as it is stored. Its info says what was damaged.
    ///
    /// # Errors
    /// As for [`content`](Self::content) and [`Content::into_page`].
    pub fn decode(&self, index: usize) -> Result<Page> {
        self.on_page(index, || self.content(index)?.into_page(&self.options.decoding))
    }

    /// [Decodes](Self::decode) each page in turn.
    pub fn pages(&self) -> impl ExactSizeIterator<Item = Result<Page>> {
        (0..self.page_count).map(|index| self.decode(index))
    }

    /// What keeps the page at `index` of a TIFF from being fit for `profile`.
    ///
    /// # Errors
    /// If the file is no TIFF, or as for [`tiff::Reader::check_page`](crate::tiff::Reader::check_page).
    pub fn check(&self, index: usize, profile: Profile) -> Result<Vec<Finding>> {
        let findings = self.source.with_tiff(|reader| reader.check_page(index, profile));
        findings.unwrap_or_else(|| Err(Error::unsupported("only a TIFF can be checked")))
    }

    /// For a page of a raw stream, what was found out about it and what was assumed.
    pub fn detection(&self, index: usize) -> Option<&Detection> {
        self.source.detection(index)
    }

    /// For a page of a PDF, whether it holds text that cannot be seen, as from OCR. That is not read.
    #[cfg(feature = "pdf")]
    pub fn has_hidden_text(&self, index: usize) -> bool {
        matches!(&self.source, Source::Pdf(reader) if reader.has_hidden_text(index))
    }

    /// For a TIFF, why there may have been more pages than were found.
    pub fn directory_error(&self) -> Option<&Error> {
        self.directory_error.as_ref()
    }

    /// Runs `job` if the page exists. An error names the page, unless it is the only one.
    pub(super) fn on_page<T>(&self, index: usize, job: impl FnOnce() -> Result<T>) -> Result<T> {
        if index >= self.page_count {
            return Err(Error::no_such_page(index, self.page_count));
        }
        job().map_err(|error| error.on_page((self.page_count > 1).then_some(index)))
    }
}

impl<R: Read + Seek> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("kind", &self.kind())
            .field("pages", &self.page_count)
            .finish_non_exhaustive()
    }
}
