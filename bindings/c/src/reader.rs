//! The reader handle.

use std::ffi::c_char;
use std::fs::File;
use std::io::{Cursor, Read, Seek};

use telefax::DecodeOptions;
use telefax::document::{self, Content, Prepared, WriteOptions};
use telefax::raw::{Basis, Property};

use crate::error::{Error, Out, Result, Status, given, guard_new};
use crate::notes::Notes;
use crate::options::Options;
use crate::page::Page;
use crate::pointers::{self, bytes};

trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

pub struct Reader {
    document: document::Reader<Box<dyn Source>>,
    decoding: DecodeOptions,
    notes: Notes,
}

impl Reader {
    fn new(source: Box<dyn Source>, options: Option<&Options>) -> Result<Self> {
        let options = Options::or_default(options).reading()?;
        let document = document::Reader::with_options(source, &options)?;
        Ok(Self { notes: Notes::new(document.notes()), document, decoding: options.decoding() })
    }

    /// What a broken list of pages has lost counts as one more, so that no caller overlooks it.
    fn page_count(&self) -> usize {
        self.document.page_count() + usize::from(self.document.directory_error().is_some())
    }

    fn check_index(&self, index: usize) -> Result<()> {
        let count = self.page_count();
        match self.document.directory_error() {
            _ if index >= count => {
                Err(format!("there is no page at index {index}; the count is {count}").into())
            }
            Some(cause) if index + 1 == count => Err(Error::from_cause(cause)),
            _ => Ok(()),
        }
    }

    fn page(&self, index: usize) -> Result<Page> {
        self.check_index(index)?;
        let content = self.document.content(index)?;
        let format = if let Content::Coded(page) = &content { Some(page.format()) } else { None };
        let detection = self.document.detection(index);
        let width_is_assumed =
            detection.is_some_and(|found| found.basis(Property::Width) == Basis::Assumed);
        Ok(Page { format, width_is_assumed, ..Page::new(content.into_page(&self.decoding)?) })
    }

    pub fn prepare(&self, index: usize, options: &WriteOptions) -> Result<Prepared> {
        self.check_index(index)?;
        Ok(self.document.prepare(index, options)?)
    }
}

/// # Safety
/// `data` is null or points to `size` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn telefax_reader_from_memory(
    data: *const u8,
    size: usize,
    options: Option<&Options>,
    reader: Out<Reader>,
    error: Out<Error>,
) -> Status {
    guard_new(reader, "reader", error, || {
        // SAFETY: the caller promises the bytes, and only a copy is kept.
        let data = unsafe { bytes(data, size, "data") }?.to_vec();
        Reader::new(Box::new(Cursor::new(data)), options)
    })
}

/// # Safety
/// `path` is null or a string with a closing NUL.
#[unsafe(no_mangle)]
unsafe extern "C" fn telefax_reader_from_path(
    path: *const c_char,
    options: Option<&Options>,
    reader: Out<Reader>,
    error: Out<Error>,
) -> Status {
    guard_new(reader, "reader", error, || {
        // SAFETY: the caller promises the string, and only a copy is kept.
        let path = unsafe { pointers::path(path) }?;
        let reader = Reader::new(Box::new(File::open(path)?), options)?;
        Ok(Reader { document: reader.document.with_path(path), ..reader })
    })
}

#[unsafe(no_mangle)]
extern "C" fn telefax_reader_page_count(reader: Option<&Reader>) -> usize {
    reader.map_or(0, Reader::page_count)
}

#[unsafe(no_mangle)]
extern "C" fn telefax_reader_page(
    reader: Option<&Reader>,
    index: usize,
    page: Out<Page>,
    error: Out<Error>,
) -> Status {
    guard_new(page, "page", error, || given(reader, "reader")?.page(index))
}

#[unsafe(no_mangle)]
extern "C" fn telefax_reader_notes(reader: Option<&Reader>) -> Option<&Notes> {
    Some(&reader?.notes)
}

#[unsafe(no_mangle)]
extern "C" fn telefax_reader_free(_: Option<Box<Reader>>) {}
