//! Opening inputs, and going through their pages.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use telefax::document::{Content, Kind, Reader};
use telefax::raw::{Basis, Detection, Hints, Property};
use telefax::{Damage, Limits};

use super::listing::is_standard_stream;
use crate::args::PageList;
use crate::parallel::lock;
use crate::report::{Failure, Outcome, Reporter, explain, name_of};

/// How to read inputs.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub limits: Limits,
    pub hints: Hints,
    pub pages: Option<&'a PageList>,
    /// Whether PNG, JPEG and the like are welcome, and not only faxes.
    pub takes_pictures: bool,
}

/// An open input, which threads share.
pub struct Input {
    pub name: String,
    pub kind: Kind,
    pub page_count: usize,
    reader: Mutex<Reader<File>>,
}

/// A page of an input. It is not read yet, so that any thread can do that.
#[derive(Clone)]
pub struct InputPage {
    pub input: Arc<Input>,
    pub index: usize,
    /// Its place among the pages of all the inputs that are read together, from 1.
    pub number: usize,
}

pub type InputPages<'a> = Box<dyn Iterator<Item = Outcome<InputPage>> + Send + 'a>;

/// What to call an input in a message.
pub fn input_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { name_of(path) }
}

/// Opens a file that can be read in any order. A pipe is copied to a temporary file first.
pub fn open_seekable(path: &Path) -> io::Result<File> {
    let spool = |mut pipe: Box<dyn Read>| {
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut pipe, &mut copy).map(|_| copy)
    };
    if is_standard_stream(path) {
        if io::stdin().is_terminal() {
            return Err(io::Error::other("it is a terminal; pipe a file in, or name one"));
        }
        return spool(Box::new(io::stdin()));
    }
    let file = File::open(path)?;
    if io::Seek::stream_position(&mut &file).is_ok() { Ok(file) } else { spool(Box::new(file)) }
}

impl<'a> Reading<'a> {
    pub fn open(&self, path: &Path) -> Outcome<Arc<Input>> {
        let name = input_name(path);
        let file = open_seekable(path).map_err(|error| Failure::of_file(&name, error))?;
        let reader = Reader::new(file, self.hints, self.limits)
            .map_err(|error| Failure::of_file(&name, explain(&error)))?;
        let (kind, page_count) = (reader.kind(), reader.page_count());
        if kind == Kind::Picture && !self.takes_pictures {
            return Err(Failure::of_file(
                name,
                "this is a picture, not a fax; `telefax encode` makes it one",
            ));
        }
        Ok(Arc::new(Input { name, kind, page_count, reader: Mutex::new(reader) }))
    }

    /// The pages of `files` as of one document: those that `--pages` picks, or all.
    pub fn pages(self, files: &'a [PathBuf]) -> Outcome<InputPages<'a>> {
        if let Some(list) = self.pages {
            return self.picked_pages(files, list);
        }
        if let [file] = files {
            return Ok(Box::new(self.open(file)?.pages_after(0)));
        }
        let mut before = 0;
        Ok(Box::new(files.iter().flat_map(move |file| -> InputPages<'a> {
            match self.open(file) {
                Ok(input) => {
                    let pages = input.pages_after(before);
                    before += pages.len();
                    Box::new(pages)
                }
                Err(failure) => Box::new(std::iter::once(Err(failure))),
            }
        })))
    }

    fn picked_pages(self, files: &'a [PathBuf], list: &PageList) -> Outcome<InputPages<'a>> {
        /// The system allows only so many open files; the others are opened again when needed.
        const KEPT_OPEN: usize = 64;
        let (mut kept, mut starts, mut total) = (Vec::new(), Vec::new(), 0);
        for file in files {
            let input = self.open(file)?;
            starts.push(total);
            total += input.page_count;
            kept.push((kept.len() < KEPT_OPEN || !file.is_file()).then_some(input));
        }
        let indices = list.indices(total).map_err(|why| {
            let name = if let [file] = files { input_name(file) } else { "the inputs".into() };
            Failure::of_file(name, why)
        })?;
        let mut reopened: Option<(usize, Arc<Input>)> = None;
        Ok(Box::new(indices.into_iter().map(move |index| {
            let file = starts.partition_point(|&start| start <= index) - 1;
            let input = match (&kept[file], &reopened) {
                (Some(input), _) => input.clone(),
                (None, Some((last, input))) if *last == file => input.clone(),
                (None, _) => reopened.insert((file, self.open(&files[file])?)).1.clone(),
            };
            Ok(InputPage { input, index: index - starts[file], number: index + 1 })
        })))
    }
}

impl Input {
    /// All its pages, numbered as if so many came before them.
    fn pages_after(
        self: Arc<Self>,
        before: usize,
    ) -> impl ExactSizeIterator<Item = Outcome<InputPage>> {
        (0..self.page_count).map(move |index| {
            Ok(InputPage { input: self.clone(), index, number: before + index + 1 })
        })
    }
}

impl InputPage {
    /// What the page holds: one thing, but for a PDF page with several images.
    pub fn read(&self) -> telefax::Result<Vec<Content>> {
        lock(&self.input.reader).page(self.index)
    }

    /// For a raw stream, what was found out about it and what was assumed.
    pub fn detection(&self) -> Option<Detection> {
        lock(&self.input.reader).detection(self.index).copied()
    }

    pub fn has_hidden_text(&self) -> bool {
        self.input.kind == Kind::Pdf && lock(&self.input.reader).has_hidden_text(self.index)
    }

    /// `message`, after the names of the file and the page.
    pub fn about(&self, message: impl std::fmt::Display) -> String {
        format!("{}: page {}: {message}", self.input.name, self.index + 1)
    }

    /// An error in reading or decoding the page, in words.
    pub fn explain(&self, error: &telefax::Error) -> String {
        match error.page().is_some() || self.input.page_count == 1 {
            true => format!("{}: {}", self.input.name, explain(error)),
            false => self.about(explain(error)),
        }
    }

    /// With the last page of an input, why there may have been more.
    pub fn lost_after(&self) -> Option<String> {
        let is_last = self.index + 1 == self.input.page_count;
        is_last.then(|| lock(&self.input.reader).directory_error().map(explain)).flatten()
    }

    pub fn report_damage(&self, damage: &Damage, reporter: &Reporter) {
        if !damage.is_empty() {
            reporter.damage(self.about(damage));
        }
    }

    /// Says so if the width of a raw stream is only a guess.
    pub fn report_assumptions(&self, reporter: &Reporter) {
        let is_raw = self.input.kind == Kind::Raw;
        if let Some(found) = is_raw.then(|| self.detection()).flatten()
            && found.basis(Property::Width) == Basis::Assumed
        {
            let width = found.width();
            reporter.notice(self.about(format!(
                "the stream leaves its width open; {width} is assumed, and --width in decode or convert sets it"
            )));
        }
    }
}
