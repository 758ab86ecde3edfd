//! PDF out, and PDF in.
//!
//! Coded data goes in and comes out as it is wherever that is possible. [`Reader`] gives the CCITT
//! images of a scanned PDF. With the feature `pdf-render`, [`document`](crate::document) renders
//! any other page.
//!
//! ```
//! use telefax::{Bitmap, CodedPage, Coding, DecodeOptions, Limits, Page, Resolution, pdf};
//!
//! let bitmap = Bitmap::from_fn(1728, 200, |x, y| x / 8 == y)?;
//! let page = Page::new(bitmap).with_resolution(Resolution::FINE);
//! let mut writer = pdf::Writer::new(Vec::new());
//! writer.write_page(&CodedPage::encode(&page, Coding::Mmr)?)?;
//! let file = writer.finish()?;
//!
//! let images = pdf::Reader::new(file, Limits::default())?.images(0)?;
//! assert_eq!(images[0].decode(&DecodeOptions::new())?, page);
//! # Ok::<(), telefax::Error>(())
//! ```

// A page is read in this order: `file` opens the document and `annotations` completes it;
// `preflight` checks what the page uses against the `budget`; hayro's interpreter tells `survey`
// what the page shows; then `extract` lifts its fax images, or `render` draws it.
mod annotations;
mod budget;
mod extract;
mod file;
mod info;
mod preflight;
mod reader;
#[cfg(feature = "pdf-render")]
mod render;
mod sheet;
mod survey;
mod writer;

pub use reader::Reader;
#[cfg(feature = "pdf-render")]
pub(crate) use reader::SurveyedPage;
#[cfg(feature = "pdf-render")]
pub(crate) use render::{Binarizer, Target};
pub use writer::Writer;

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::Error;

const POINTS_PER_INCH: f64 = 72.0;

/// The error for a file or page that breaks PDF's rules.
fn broken(cause: &str) -> Error {
    Error::malformed(format!(
        "the PDF is broken or cut short: {cause}; `qpdf IN.pdf OUT.pdf` may mend it"
    ))
}

/// The error for a page that has no images to lift. `state` says what the page is or holds.
fn needs_rendering(state: &str) -> Error {
    Error::unsupported(format!(
        "the page {state}, so it must be rendered, as `document` does with the `pdf-render` feature"
    ))
}

/// No lock here guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// "a", "a and b", "a, b and c".
fn in_words(items: &[&str]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
