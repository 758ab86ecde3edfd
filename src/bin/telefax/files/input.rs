//! Opening inputs, and going through their pages.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::Arc;

use telefax::document::{Kind, ReadOptions, Reader};
use telefax::{OnDamage, PageInfo};

use super::listing::{InputFile, is_standard_stream};
use crate::args::{FileArgs, GlobalArgs, InputArgs, Named, PageList};
use crate::report::{Failure, Outcome, Reporter, explain, with_flags};

/// What to read, and how.
pub struct Reading<'a> {
    pub files: &'a FileArgs,
    pub options: ReadOptions,
    /// Whether PNG, JPEG and the like are welcome, and not only faxes.
    takes_pictures: bool,
}

/// An open input, which threads share.
pub struct Input {
    pub name: String,
    pub reader: Reader<File>,
}

/// A page of an input. It is not read yet, so that any thread can do that.
pub struct InputPage {
    pub input: Arc<Input>,
    pub index: usize,
    /// Its place among the pages of all the inputs that are read together, from 1.
    pub number: usize,
}

/// Each page, or each file that does not open, with the index of its file.
pub type InputPages<'a> = Box<dyn Iterator<Item = (usize, Outcome<InputPage>)> + Send + 'a>;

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
    pub fn new(args: &'a InputArgs, raw: Named, global: &GlobalArgs) -> Outcome<Self> {
        let options = global.read_options(args.named().and(raw))?;
        Ok(Self { files: &args.files, options, takes_pictures: false })
    }

    pub fn with_pictures(self) -> Self {
        Self { takes_pictures: true, ..self }
    }

    /// Whether any damage is to be a failure.
    pub fn is_strict(&self) -> bool {
        self.options.decoding().on_damage() == OnDamage::Fail
    }

    fn open(&self, file: &InputFile) -> Outcome<Arc<Input>> {
        let (name, path) = (file.name(), &file.path);
        let file = open_seekable(path).map_err(|error| Failure::of_file(&name, error))?;
        let mut reader = Reader::with_options(file, &self.options)
            .map_err(|error| Failure::of_file(&name, explain(&error)))?;
        if !is_standard_stream(path) {
            reader = reader.with_path(path);
        }
        if reader.kind() == Kind::Picture && !self.takes_pictures {
            let why = "this is a picture, not a fax; `telefax encode` makes it one";
            return Err(Failure::of_file(name, why));
        }
        Ok(Arc::new(Input { name, reader }))
    }

    /// The pages of `files` as of one document: those that `--pages` picks, or all.
    pub fn pages<'f>(&'f self, files: &'f [InputFile]) -> Outcome<InputPages<'f>> {
        if let Some(list) = &self.files.pages {
            return self.picked_pages(files, list);
        }
        if let [file] = files {
            return Ok(self.open(file)?.pages(0, 0));
        }
        let mut before = 0;
        Ok(Box::new(files.iter().enumerate().flat_map(
            move |(index, file)| match self.open(file) {
                Ok(input) => {
                    let count = input.reader.page_count();
                    before += count;
                    input.pages(index, before - count)
                }
                Err(failure) => Box::new(std::iter::once((index, Err(failure)))),
            },
        )))
    }

    fn picked_pages<'f>(
        &'f self,
        files: &'f [InputFile],
        list: &PageList,
    ) -> Outcome<InputPages<'f>> {
        /// The system allows only so many open files; the others are opened again when needed.
        const KEPT_OPEN: usize = 64;
        let (mut kept, mut starts, mut total) = (Vec::new(), Vec::new(), 0);
        for file in files {
            let input = self.open(file)?;
            starts.push(total);
            total += input.reader.page_count();
            kept.push((kept.len() < KEPT_OPEN || !file.path.is_file()).then_some(input));
        }
        let indices = list.indices(total).map_err(|why| {
            Failure::of_file(
                if let [file] = files { file.name() } else { "the inputs".into() },
                why,
            )
        })?;
        let mut reopened: Option<(usize, Arc<Input>)> = None;
        Ok(Box::new(indices.into_iter().map(move |index| {
            let file = starts.partition_point(|&start| start <= index) - 1;
            let input = match (&kept[file], &reopened) {
                (Some(input), _) => Ok(input.clone()),
                (None, Some((last, input))) if *last == file => Ok(input.clone()),
                (None, _) => {
                    self.open(&files[file]).map(|input| reopened.insert((file, input)).1.clone())
                }
            };
            (
                file,
                input.map(|input| InputPage {
                    input,
                    index: index - starts[file],
                    number: index + 1,
                }),
            )
        })))
    }
}

impl Input {
    /// All its pages, numbered as if so many came before them.
    fn pages(self: Arc<Self>, file: usize, before: usize) -> InputPages<'static> {
        Box::new((0..self.reader.page_count()).map(move |index| {
            (file, Ok(InputPage { input: self.clone(), index, number: before + index + 1 }))
        }))
    }

    /// A message of the library's, after the name of the file.
    pub fn about(&self, message: impl Display) -> String {
        format!("{}: {}", self.name, with_flags(message))
    }
}

impl InputPage {
    pub fn is_last(&self) -> bool {
        self.index + 1 == self.input.reader.page_count()
    }

    /// A message of the library's, after the names of the file and the page.
    pub fn about(&self, message: impl Display) -> String {
        self.input.about(format!("page {}: {message}", self.index + 1))
    }

    /// An error in reading or decoding the page, in words.
    pub fn explain(&self, error: &telefax::Error) -> String {
        match error.page().is_some() || self.input.reader.page_count() == 1 {
            true => format!("{}: {}", self.input.name, explain(error)),
            false => self.about(explain(error)),
        }
    }

    /// Tells what was found in the page, for a command that writes nothing and so drops nothing.
    pub fn report(&self, info: &PageInfo, reporter: &Reporter) {
        if !info.damage.is_empty() {
            reporter.damage(self.about(&info.damage));
        }
        for note in info.notes.iter().filter(|note| note.kind() != telefax::NoteKind::Dropped) {
            reporter.note(note.kind(), self.about(note));
        }
    }
}
