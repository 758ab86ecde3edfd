//! The files that the pages of one document go to. None takes its name before all are whole.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use telefax::ErrorKind;
use telefax::document::{FileFormat, FileWriter, OutputPage, StagedFile, WriteOptions, Writer};

use super::interrupt::{Watched, uninterrupted};
use super::listing::{InputFile, is_standard_stream};
use super::names::Names;
use super::naming::{Template, numbered};
use crate::args::{Named, OutputArgs, wrong_usage};
use crate::report::{Failure, Outcome, Reporter, name_of};

/// What to write, and where.
pub struct Writing<'a> {
    pub args: &'a OutputArgs,
    pub template: Template,
    pub options: WriteOptions,
}

impl<'a> Writing<'a> {
    pub fn new(args: &'a OutputArgs, mut options: WriteOptions, named: &Named) -> Outcome<Self> {
        named.set_each(|name, value| options.set(name, value))?;
        options.set("force", &args.force.to_string()).map_err(wrong_usage)?;
        options.check().map_err(wrong_usage)?;
        let output = args.output.as_deref();
        let is_stdout =
            output.is_some_and(|path| is_standard_stream(path) || path == Path::new("/dev/stdout"));
        if is_stdout && args.json {
            return Err(Failure::Usage("--json needs standard output; name a file with -o".into()));
        }
        if output.is_some_and(is_standard_stream) && io::stdout().is_terminal() {
            return Err(Failure::Usage(
                "standard output is a terminal; redirect it, or name a file with -o".into(),
            ));
        }
        Ok(Self { args, template: Template::new(output, options.format())?, options })
    }

    /// Whether each page gets a file of its own.
    pub fn splits(&self) -> bool {
        self.template.has_page()
            || self.options.format() == FileFormat::Png && !self.template.is_stream
    }

    /// The names of the outputs that start with these pages.
    pub fn paths(&self, input: &InputFile, pages: &[usize]) -> Vec<PathBuf> {
        let highest = pages.iter().copied().max().unwrap_or(1);
        let path = |&page: &usize| match self.template.path(input, page) {
            path if pages.len() > 1 && !self.template.has_page() => numbered(&path, page, highest),
            path => path,
        };
        pages.iter().map(path).collect()
    }
}

fn output_failure(path: &Path, cause: telefax::Error) -> Failure {
    let name = if is_standard_stream(path) { "standard output".into() } else { name_of(path) };
    Failure::of_output(name, cause)
}

/// One output, open or finished.
struct Output<F> {
    file: F,
    watched: Watched,
    /// The number of its first page.
    page: usize,
    /// The indices of the inputs that it holds pages of.
    inputs: BTreeSet<usize>,
}

/// The outputs of one document.
pub struct Destination<'a> {
    writing: &'a Writing<'a>,
    inputs: &'a [InputFile],
    open: Option<Output<FileWriter>>,
    finished: Vec<Output<StagedFile>>,
    /// A page that held something is left out. The library knows only what the written ones lack.
    pub lacks_a_page: bool,
}

impl<'a> Destination<'a> {
    pub fn new(writing: &'a Writing<'a>, inputs: &'a [InputFile]) -> Self {
        Self { writing, inputs, open: None, finished: Vec::new(), lacks_a_page: false }
    }

    fn path(&self, page: usize) -> PathBuf {
        self.writing.template.path(&self.inputs[0], page)
    }

    /// Adds the page with this number, from the input at this index.
    pub fn add(&mut self, page: &OutputPage, number: usize, input: usize) -> Outcome {
        let path = self.path(number);
        self.write(page, &path, number, input).map_err(|error| match error.kind() {
            ErrorKind::InvalidArgument => Failure::of_file(
                name_of(&path),
                format!("{error}; put {{page}} in the name, or pick one with --pages"),
            ),
            _ => output_failure(&path, error),
        })?;
        if self.writing.splits() { self.finish() } else { Ok(()) }
    }

    fn write(
        &mut self,
        page: &OutputPage,
        path: &Path,
        number: usize,
        input: usize,
    ) -> telefax::Result<()> {
        let Writing { template, options, .. } = self.writing;
        if is_standard_stream(path) && options.format() == FileFormat::Pbm {
            // A pipeline can start on the first page, and no temporary file holds gigabytes.
            let mut writer = Writer::new(io::stdout().lock(), options)?;
            return writer.write_page(page).and_then(|()| writer.finish().map(drop));
        }
        let output = match &mut self.open {
            Some(output) => output,
            none => {
                if let Some(folder) =
                    path.parent().filter(|_| template.has_name() || template.has_page())
                {
                    fs::create_dir_all(folder)?;
                }
                let (file, watched) = Watched::create(|| match is_standard_stream(path) {
                    true => FileWriter::stdout(options),
                    false => FileWriter::create(path, options),
                })?;
                none.insert(Output { file, watched, page: number, inputs: BTreeSet::new() })
            }
        };
        output.inputs.insert(input);
        output.file.write_page(page)
    }

    /// Ends the file that is still open.
    pub fn finish(&mut self) -> Outcome {
        if let Some(Output { file, watched, page, inputs }) = self.open.take() {
            let file = file.finish().map_err(|error| output_failure(&self.path(page), error))?;
            self.finished.push(Output { file, watched, page, inputs });
        }
        Ok(())
    }

    /// Gives all files their names, unless any of those must not be taken. Gives the names, each
    /// with the indices of its inputs.
    pub fn commit(
        mut self,
        names: &mut Names<'_>,
        reporter: &Reporter,
    ) -> Outcome<Vec<(PathBuf, BTreeSet<usize>)>> {
        let Writing { template, args, .. } = self.writing;
        let pages: Vec<usize> = self.finished.iter().map(|output| output.page).collect();
        let is_numbered = pages.len() > 1 && !template.has_page();
        let is_chosen = is_numbered || template.is_chosen;
        let (mut files, mut written, mut watched) = (Vec::new(), Vec::new(), Vec::new());
        let paths = self.writing.paths(&self.inputs[0], &pages);
        for (mut output, path) in std::mem::take(&mut self.finished).into_iter().zip(paths) {
            if is_numbered {
                output.file.set_path(&path);
            }
            if !names.take(&path) {
                let why = format!(
                    "two outputs would get this name, the second from {}",
                    self.inputs[0].name()
                );
                return Err(Failure::of_file(name_of(&path), why));
            }
            if !template.is_stream && path.is_file() {
                if args.skip_existing {
                    continue;
                }
                self.check_replacing(&path, is_chosen, names)?;
            }
            files.push(output.file);
            written.push((path, output.inputs));
            watched.push(output.watched);
        }
        // A stream may block for ever, and an interrupt must then still end the command.
        let commit = || StagedFile::commit_all(files);
        let committed = if written.len() > 1 { uninterrupted(commit) } else { commit() };
        committed.map_err(|(index, error)| output_failure(&written[index].0, error))?;
        match &written[..] {
            _ if !is_chosen || names.inputs.len() > self.inputs.len() => {}
            [(first, _), .., (last, _)] => {
                reporter.notice(format!("wrote {} to {}", name_of(first), name_of(last)));
            }
            [(only, _)] => reporter.notice(format!("wrote {}", name_of(only))),
            [] => {}
        }
        Ok(written)
    }

    fn check_replacing(&self, path: &Path, is_chosen: bool, names: &mut Names<'_>) -> Outcome {
        let refuse = |why: &str| Err(Failure::of_file(name_of(path), why));
        let force = self.writing.args.force;
        match names.input_at(path) {
            Some(input) if !self.inputs.iter().any(|own| own.path == input.path) => {
                refuse("it is another input, and is not replaced")
            }
            _ if is_chosen && !force => refuse(
                "it exists; -o gives another name, --force replaces it, and --skip-existing leaves it",
            ),
            // As when the command that merges a folder into a file in it is run again.
            Some(input) if self.inputs.len() > 1 && !input.is_named && !force => refuse(
                "it is one of the folder's files, and would be merged into itself; remove it, or give --force",
            ),
            Some(_) if self.lacks_a_page && !force => refuse(
                "it is not replaced, as a page is left out of the new file; write to another name, or give --force",
            ),
            _ => Ok(()),
        }
    }
}
