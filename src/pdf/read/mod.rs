//! Finding the CCITT images that a PDF's pages show.
//!
//! `hayro_syntax` gives the objects and the pages. Streams are unpacked and split into tokens here,
//! because its code for that has no bound on memory or time, and cannot stop before a CCITT filter.

mod budget;
mod canvas;
mod colour;
mod content;
mod filters;
mod geometry;
mod image;
mod join;
mod lexer;
mod place;
mod state;

use std::fmt;

use hayro_syntax::object::Dict;
use hayro_syntax::{DecryptionError, LoadPdfError, Pdf};

use super::info;
use crate::coded::CodedPage;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::page::Metadata;
use budget::Budget;
use canvas::Scan;

/// Gives the CCITT images of a scanned PDF, page by page.
///
/// Threads can share a reader. See the [module](super) for an example.
pub struct Reader {
    pdf: Pdf,
    limits: Limits,
    metadata: Metadata,
    /// What each page shows. It is found at the start and in order, so that the page at which a
    /// limit on the whole file is reached does not depend on which pages are asked for.
    pages: Vec<Result<Scan>>,
}

impl Reader {
    /// Opens a file. One that is encrypted opens only if it needs no password.
    ///
    /// # Errors
    /// If it is no PDF, is broken beyond repair, needs a password, or is past `limits`.
    pub fn new(data: Vec<u8>, limits: Limits) -> Result<Self> {
        budget::check_structure(&data)?;
        let mut budget = Budget::new(data.len(), limits);
        let pdf = Pdf::new(data).map_err(explain)?;
        limits.check_pages(pdf.pages().len())?;
        if pdf.pages().is_empty() {
            return Err(Error::malformed("the PDF has no pages"));
        }
        let mut pages: Vec<_> =
            pdf.pages().iter().map(|page| content::scan_on(page, &mut budget)).collect();
        if let Some(listed) = listed_pages(&pdf).filter(|&listed| listed > pages.len()) {
            let cause = format!("it lists {listed} pages, but only {} can be found", pages.len());
            pages.push(Err(broken(&cause)));
        }
        Ok(Self { limits, metadata: info::read(pdf.metadata()), pages, pdf })
    }

    /// The number of pages, whatever they hold. If some that the file lists cannot be found, they
    /// count as one last page, which gives an error.
    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// The images on a page, which is counted from 0. There is at least one, and seldom more:
    /// bands or tiles of one scan are joined.
    ///
    /// Each has the resolution, orientation and polarity that it is shown in, and the document's
    /// title, subject, author, creator and date as its tags.
    ///
    /// # Errors
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if the page shows anything else, or nothing.
    /// Also if it is broken, is past the limits, or does not exist. Other pages can still be read.
    pub fn images(&self, index: usize) -> Result<Vec<CodedPage>> {
        let images = match self.pages.get(index) {
            Some(Ok(scan)) => join::scans(&scan.images, self.pdf.xref(), self.limits),
            Some(Err(error)) => Err(error.repeated()),
            None => return Err(Error::no_such_page(index, self.page_count())),
        };
        let mut images = images.map_err(|error| error.on_page(Some(index)))?;
        for image in &mut images {
            image.index = Some(index);
            image.info.metadata = self.metadata.clone();
        }
        Ok(images)
    }

    /// Whether a page that gives images also holds text that cannot be seen, as from OCR.
    pub fn has_hidden_text(&self, index: usize) -> bool {
        matches!(self.pages.get(index), Some(Ok(scan)) if scan.has_hidden_text)
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("pages", &self.page_count()).finish_non_exhaustive()
    }
}

/// The number of pages that the file claims. The parser passes over those that it cannot find.
fn listed_pages(pdf: &Pdf) -> Option<usize> {
    let catalog: Dict<'_> = pdf.xref().get(pdf.xref().root_id())?;
    catalog.get::<Dict<'_>>("Pages")?.get("Count")
}

fn explain(cause: LoadPdfError) -> Error {
    match cause {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Error::unsupported(
            "the PDF is encrypted and needs a password; \
             try `qpdf --decrypt --password=PASSWORD IN.pdf OUT.pdf` first",
        ),
        LoadPdfError::Decryption(_) => Error::unsupported(
            "the PDF is encrypted in a way that telefax cannot read; \
             try `qpdf --decrypt IN.pdf OUT.pdf` first",
        ),
        LoadPdfError::Invalid => broken("no pages can be found in it"),
    }
}

/// The error for a file or page that breaks PDF's rules.
fn broken(cause: &str) -> Error {
    Error::malformed(format!(
        "the PDF is broken or cut short: {cause}; `qpdf IN.pdf OUT.pdf` may mend it"
    ))
}

/// The error for a page that only a renderer could show. `state` says what the page is or holds.
fn needs_rendering(state: &str) -> Error {
    Error::unsupported(format!(
        "the page {state}; telefax does not render PDF, so try \
         `pdftoppm -r 300 -gray IN.pdf | telefax encode - -o OUT.tif`"
    ))
}

/// Where `needle` first occurs in `data`.
fn find(data: &[u8], needle: &[u8]) -> Option<usize> {
    data.windows(needle.len()).position(|window| window[0] == needle[0] && window == needle)
}
