//! Reading a PDF's pages, from any number of threads.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock};

use hayro_syntax::Pdf;
use hayro_syntax::object::Dict;

use super::annotations::{self, Completed};
use super::budget::Budget;
use super::file::{File, catalog, dropped_parts};
use super::preflight::Preflight;
use super::survey::Survey;
use super::{broken, extract, info, lock};
use crate::coded::CodedPage;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::page::{Metadata, Note, NoteKind};

/// hayro keeps every content stream that it has unpacked. After this many bytes of them, and as
/// many as the file has, the file is parsed anew.
const MAX_RETAINED: usize = 16 << 20;

/// Gives the CCITT images of a scanned PDF, page by page.
///
/// Threads can share a reader. See the [module](super) for an example.
pub struct Reader {
    file: File,
    /// With the bytes of content that it may still retain.
    parsed: Mutex<(Arc<Pdf>, usize)>,
    max_retained: usize,
    budget: Mutex<Budget>,
    limits: Limits,
    metadata: Metadata,
    notes: Vec<Note>,
    pages: Vec<PageState>,
    /// The number of pages that the file lists, if some cannot be found.
    listed_pages: Option<usize>,
}

/// What is remembered of a page, so that it is charged to the budget only once.
#[derive(Default)]
struct PageState {
    annotation_faults: BTreeSet<&'static str>,
    preflight: OnceLock<Result<Preflight>>,
    claim: OnceLock<Result<()>>,
}

impl Reader {
    /// Opens a file. One that is encrypted opens only if it needs no password.
    ///
    /// # Errors
    /// If it is no PDF, is broken beyond repair, needs a password, or is past `limits`.
    pub fn new(data: Vec<u8>, limits: Limits) -> Result<Self> {
        Self::with_password(data, limits, "")
    }

    /// Opens a file with its user password. With AES-256, the owner password serves too.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The [`setting`](Error::setting) tells if the password is wrong.
    pub fn with_password(data: Vec<u8>, limits: Limits, password: &str) -> Result<Self> {
        without_panic(|| Self::open(data, limits, password))
    }

    fn open(data: Vec<u8>, limits: Limits, password: &str) -> Result<Self> {
        let file_size = data.len();
        let mut file = File::new(data, password, limits)?;
        let mut pdf = file.parse()?;
        let count = pdf.pages().len();
        limits.check_pages(count)?;
        if count == 0 {
            return Err(Error::malformed("the PDF has no pages"));
        }
        let Completed { update, faults, subtypes } =
            annotations::complete(&pdf, file_size, limits)?;
        let (notes, metadata) = (dropped_parts(&file, &pdf, &subtypes), info::read(pdf.metadata()));
        if !update.is_empty() {
            drop(pdf);
            file.apply(update);
            pdf = file.parse()?;
        }
        let tree = catalog(pdf.xref()).get::<Dict<'_>>("Pages");
        let listed_pages = tree.and_then(|tree| tree.get("Count")).filter(|&listed| listed > count);
        let state = |annotation_faults| PageState { annotation_faults, ..PageState::default() };
        let max_retained = MAX_RETAINED.saturating_add(file_size);
        Ok(Self {
            file,
            parsed: Mutex::new((Arc::new(pdf), max_retained)),
            max_retained,
            budget: Mutex::new(Budget::new(file_size, count, limits)),
            limits,
            metadata,
            notes,
            pages: faults.into_iter().map(state).collect(),
            listed_pages,
        })
    }

    /// The number of pages, whatever they hold. If some that the file lists cannot be found, they
    /// count as one last page, which gives an error.
    pub fn page_count(&self) -> usize {
        self.pages.len() + usize::from(self.listed_pages.is_some())
    }

    /// The images on a page, which is counted from 0. There is at least one, and seldom more:
    /// bands or tiles of one scan are joined.
    ///
    /// Each has the resolution, orientation and polarity that it is shown in, and the document's
    /// title, subject, author, creator and date as its tags.
    ///
    /// # Errors
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if the page shows anything else, or nothing,
    /// or hides part of an image. Also if it is broken, is past the limits, or does not exist.
    /// Other pages can still be read.
    pub fn images(&self, index: usize) -> Result<Vec<CodedPage>> {
        self.with_page(index, |page| {
            let fault = page.survey.faults.first().map(|fault| broken(fault));
            match (page.survey.scans.only_images(), fault) {
                (_, Some(fault)) => Err(fault),
                (images, None) => images.and_then(|_| page.extract()),
            }
        })
    }

    /// Whether a page that gives images also holds text that cannot be seen, as from OCR.
    pub fn has_hidden_text(&self, index: usize) -> bool {
        let has_hidden_text =
            |page: &SurveyedPage<'_>| page.survey.scans.only_images().map(|_| page.survey.has_text);
        self.with_page(index, has_hidden_text).unwrap_or(false)
    }

    /// What the file holds beside its pages.
    #[cfg_attr(not(feature = "tiff"), allow(dead_code, reason = "only `document` asks"))]
    pub(crate) fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Finds out what a page shows, and passes it to `read`.
    pub(crate) fn with_page<T>(
        &self,
        index: usize,
        read: impl FnOnce(&SurveyedPage<'_>) -> Result<T>,
    ) -> Result<T> {
        if index >= self.page_count() {
            return Err(Error::no_such_page(index, self.page_count()));
        }
        without_panic(|| {
            let pdf = lock(&self.parsed).0.clone();
            let Some((state, page)) = self.pages.get(index).zip(pdf.pages().get(index)) else {
                let (listed, found) = (self.listed_pages.unwrap_or(index + 1), self.pages.len());
                return Err(broken(&format!(
                    "it lists {listed} pages, but only {found} can be found"
                )));
            };
            let preflight =
                state.preflight.get_or_init(|| Preflight::of(page, &self.budget, self.limits));
            let preflight = preflight.as_ref().map_err(Error::repeated)?;
            self.retain(preflight.work)?;
            let mut survey = Survey::of(page, preflight, self.limits)?;
            survey.faults.extend(&state.annotation_faults);
            read(&SurveyedPage { reader: self, index, page, survey })
        })
        .map_err(|error| error.on_page(Some(index)))
    }

    fn retain(&self, bytes: usize) -> Result<()> {
        let mut parsed = lock(&self.parsed);
        match parsed.1.checked_sub(bytes) {
            Some(left) => parsed.1 = left,
            None => *parsed = (Arc::new(self.file.parse()?), self.max_retained),
        }
        Ok(())
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("pages", &self.page_count()).finish_non_exhaustive()
    }
}

/// A page, and what the interpreter reported of it.
pub(crate) struct SurveyedPage<'a> {
    reader: &'a Reader,
    index: usize,
    #[cfg_attr(not(feature = "pdf-render"), expect(dead_code, reason = "only rendering needs it"))]
    pub(super) page: &'a hayro_syntax::page::Page<'a>,
    pub(super) survey: Survey,
}

impl SurveyedPage<'_> {
    /// The page as the fax image that it is, if it is exactly one.
    #[cfg(feature = "pdf-render")]
    pub(crate) fn lift(&self) -> Result<Option<CodedPage>> {
        let images = self.survey.scans.only_images();
        if !images.is_ok_and(|images| extract::fills_page(images, self.survey.bounds)) {
            return Ok(None);
        }
        Ok(self.extract()?.pop())
    }

    /// The page's one scan, which need not fill it.
    #[cfg(all(feature = "tiff", not(feature = "pdf-render")))]
    pub(crate) fn only_scan(&self) -> Result<CodedPage> {
        let [scan] = self
            .extract()?
            .try_into()
            .map_err(|_| super::needs_rendering("holds several images"))?;
        Ok(scan)
    }

    fn extract(&self) -> Result<Vec<CodedPage>> {
        let (reader, images) = (self.reader, self.survey.scans.only_images()?);
        let claim = reader.pages[self.index].claim.get_or_init(|| {
            let mut budget = lock(&reader.budget);
            images.iter().try_for_each(|image| budget.claim(image))
        });
        claim.as_ref().map_err(Error::repeated)?;
        let mut pages = extract::join(images, reader.limits)?;
        for page in &mut pages {
            page.index = Some(self.index);
            page.info.metadata = reader.metadata.clone();
            page.info.notes.extend(damage_notes(&self.survey.faults));
            page.info.notes.extend(self.survey.has_text.then(hidden_text_note));
        }
        Ok(pages)
    }

    #[cfg(feature = "pdf-render")]
    pub(super) fn limits_and_metadata(&self) -> (Limits, &Metadata) {
        (self.reader.limits, &self.reader.metadata)
    }
}

pub(super) fn hidden_text_note() -> Note {
    Note::new(NoteKind::Dropped, "hidden text, as from OCR, is left out")
}

pub(super) fn damage_notes(faults: &BTreeSet<&'static str>) -> impl Iterator<Item = Note> {
    faults.iter().map(|&fault| Note::new(NoteKind::Damage, fault))
}

/// hayro and its font and image decoders do not promise never to panic on a corrupt file.
fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(broken("the PDF interpreter failed on it")))
}
