//! An open document.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use telefax::document::{self, ReadOptions};
use telefax::tiff::Finding;
use telefax::{DecodeOptions, OnDamage};

use crate::call::{Named, Notes, detached, notes};
use crate::page::Content;

pub trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

#[derive(FromPyObject)]
pub enum Source {
    Bytes(PyBackedBytes),
    Path(PathBuf),
}

impl Source {
    fn open(self, options: &ReadOptions) -> telefax::Result<document::Reader<Box<dyn Seekable>>> {
        let open = |source: Box<dyn Seekable>| document::Reader::with_options(source, options);
        match self {
            Self::Bytes(bytes) => open(Box::new(Cursor::new(bytes))),
            Self::Path(path) => Ok(open(Box::new(File::open(&path)?))?.with_path(path)),
        }
    }
}

/// Damage is repaired by default, as in the command.
pub fn read_options(named: &Named) -> telefax::Result<ReadOptions> {
    let mut options =
        ReadOptions::new().with_decoding(DecodeOptions::new().with_on_damage(OnDamage::Repair));
    named.iter().try_for_each(|(name, value)| options.set(name, value))?;
    Ok(options)
}

#[pyclass(frozen, module = "telefax._native")]
pub struct Reader {
    pub document: document::Reader<Box<dyn Seekable>>,
    decoding: DecodeOptions,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(py: Python<'_>, source: Source, options: Named) -> PyResult<Self> {
        detached(py, || {
            let options = read_options(&options)?;
            Ok(Self { document: source.open(&options)?, decoding: options.decoding() })
        })
    }

    fn kind(&self) -> String {
        self.document.kind().to_string()
    }

    fn page_count(&self) -> usize {
        self.document.page_count()
    }

    fn notes(&self) -> Notes {
        notes(self.document.notes())
    }

    fn content(&self, py: Python<'_>, index: usize) -> PyResult<Content> {
        detached(py, || {
            Ok(Content { content: self.document.content(index)?, decoding: self.decoding })
        })
    }

    fn check(&self, py: Python<'_>, index: usize, profile: &str) -> PyResult<Vec<FindingFields>> {
        let fields = |it: &Finding| {
            (
                it.subject().into(),
                it.found().into(),
                it.needed().into(),
                it.breaks_profile(),
                format!("{:?}", it.gateway()),
            )
        };
        detached(py, || {
            Ok(self.document.check(index, profile.parse()?)?.iter().map(fields).collect())
        })
    }
}

type FindingFields = (String, String, String, bool, String);
