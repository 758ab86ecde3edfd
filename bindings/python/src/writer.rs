//! An output, to a path or to memory.

use std::io::{self, Cursor};
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use telefax::document::{self, FileWriter, Prepared, WriteOptions};

use crate::call::{Named, Notes, detached, notes};
use crate::page::Content;
use crate::reader::Reader;

#[pyclass(module = "telefax._native")]
pub struct Writer {
    options: WriteOptions,
    /// `None` once it is finished or discarded.
    output: Option<Output>,
}

enum Output {
    File(FileWriter),
    Memory(document::Writer<Cursor<Vec<u8>>>),
}

fn finished() -> io::Error {
    io::Error::other("the writer is finished")
}

impl Writer {
    fn write(&mut self, prepared: &Prepared) -> telefax::Result<Notes> {
        let output = self.output.as_mut().ok_or_else(finished)?;
        prepared.pages().iter().try_for_each(|page| match output {
            Output::File(writer) => writer.write_page(page),
            Output::Memory(writer) => writer.write_page(page),
        })?;
        Ok(notes(prepared.notes()))
    }
}

#[pymethods]
impl Writer {
    /// `to` is an extension.
    #[new]
    fn new(py: Python<'_>, path: Option<PathBuf>, to: &str, options: Named) -> PyResult<Self> {
        let named = options;
        detached(py, || {
            let mut options: WriteOptions = to.parse()?;
            named.iter().try_for_each(|(name, value)| options.set(name, value))?;
            let output = match path {
                Some(path) => Output::File(FileWriter::create(path, &options)?),
                None => Output::Memory(document::Writer::new(Cursor::default(), &options)?),
            };
            Ok(Self { options, output: Some(output) })
        })
    }

    /// The notes on a whole document that matter for this output.
    fn notes_on(&self, reader: &Reader) -> Notes {
        notes(reader.document.notes_for(&self.options))
    }

    fn copy(&mut self, py: Python<'_>, reader: &Reader, index: usize) -> PyResult<Notes> {
        detached(py, || self.write(&reader.document.prepare(index, &self.options)?))
    }

    fn add(&mut self, py: Python<'_>, page: &Content) -> PyResult<Notes> {
        detached(py, || self.write(&self.options.prepare(page.content.clone())?))
    }

    /// Gives the file, unless it went to a path.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = detached(py, || match self.output.take().ok_or_else(finished)? {
            Output::File(writer) => writer.finish()?.commit().map(|()| Vec::new()),
            Output::Memory(writer) => Ok(writer.finish_with_page_count()?.into_inner()),
        })?;
        Ok(PyBytes::new(py, &bytes))
    }

    /// Removes the temporary file now, and not when a traceback lets go of the writer.
    fn discard(&mut self) {
        self.output = None;
    }
}
