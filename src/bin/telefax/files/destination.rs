//! The files that the pages of one document go to. None takes its name before all are whole.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::input::input_name;
use super::listing::is_standard_stream;
use super::naming::{FileFormat, Template, numbered};
use super::sink::{Product, Sink};
use super::staged::Staged;
use crate::args::OutputArgs;
use crate::report::{Failure, Outcome, Reporter, name_of};

/// What to write, and where.
pub struct Writing {
    pub template: Template,
    pub format: FileFormat,
    pub bigtiff: bool,
    force: bool,
}

impl Writing {
    pub fn new(args: &OutputArgs, format: FileFormat) -> Outcome<Self> {
        if args.output.as_deref().is_some_and(is_standard_stream) && io::stdout().is_terminal() {
            return Err(Failure::Usage(
                "standard output is a terminal; redirect it, or name a file with -o".into(),
            ));
        }
        Ok(Self {
            template: Template::new(args.output.as_deref(), format)?,
            format,
            bigtiff: false,
            force: args.force,
        })
    }
}

fn output_failure(path: &Path, cause: impl Into<telefax::Error>) -> Failure {
    let name = if is_standard_stream(path) { "standard output".into() } else { name_of(path) };
    Failure::of_output(name, cause.into())
}

/// The outputs of one document.
pub struct Destination<'a> {
    writing: &'a Writing,
    inputs: &'a [PathBuf],
    open: Option<Sink>,
    /// Each with the number of its page.
    finished: Vec<(Staged, usize)>,
    /// Something of the input is not in the output, which must therefore not replace it.
    pub is_lossy: bool,
}

impl<'a> Destination<'a> {
    pub fn new(writing: &'a Writing, inputs: &'a [PathBuf]) -> Self {
        Self { writing, inputs, open: None, finished: Vec::new(), is_lossy: false }
    }

    fn path(&self, page: usize) -> PathBuf {
        self.writing.template.path(&self.inputs[0], page)
    }

    pub fn add(&mut self, product: &Product, page: usize) -> Outcome {
        let path = self.path(page);
        self.write(product, &path, page).map_err(|error| output_failure(&path, error))
    }

    fn write(&mut self, product: &Product, path: &Path, page: usize) -> telefax::Result<()> {
        let Writing { template, format, bigtiff, .. } = self.writing;
        if is_standard_stream(path) {
            match product {
                // A pipeline can start on the first page, and no temporary file holds gigabytes.
                Product::Bitmap(bitmap) => {
                    return telefax::raster::write_pbm(io::stdout().lock(), bitmap);
                }
                Product::Png(_) if !self.finished.is_empty() => {
                    return Err(io::Error::other(
                        "a PNG holds one page; pick one with --pages, or write PBM",
                    )
                    .into());
                }
                _ => {}
            }
        }
        let sink = match self.open.take() {
            Some(sink) => sink,
            None => {
                if let Some(folder) =
                    path.parent().filter(|_| template.has_name() || template.has_page())
                {
                    fs::create_dir_all(folder)?;
                }
                Sink::create(path, *format, *bigtiff)?
            }
        };
        let sink = sink.add(product)?;
        if template.has_page() || *format == FileFormat::Png {
            self.finished.push((sink.finish()?, page));
        } else {
            self.open = Some(sink);
        }
        Ok(())
    }

    /// Ends the file that is still open.
    pub fn finish(&mut self) -> Outcome {
        if let Some(sink) = self.open.take() {
            self.finished
                .push((sink.finish().map_err(|error| output_failure(&self.path(1), error))?, 1));
        }
        Ok(())
    }

    /// Gives all files their names, unless any of those must not be taken.
    pub fn commit(mut self, names: &mut Names<'_>, reporter: &Reporter) -> Outcome {
        let is_numbered = self.finished.len() > 1 && !self.writing.template.has_page();
        let is_chosen = is_numbered || self.writing.template.is_chosen;
        let highest = self.finished.iter().map(|(_, page)| *page).max().unwrap_or(1);
        for (staged, page) in self.finished.iter_mut().filter(|_| is_numbered) {
            staged.path = numbered(&staged.path, *page, highest);
        }
        for (staged, _) in &self.finished {
            self.check_name(staged, is_chosen, names)?;
        }
        let written = match &self.finished[..] {
            [(first, _), .., (last, _)] => {
                format!("{} to {}", name_of(&first.path), name_of(&last.path))
            }
            files => files.iter().map(|(only, _)| name_of(&only.path)).collect(),
        };
        for (staged, _) in self.finished {
            let path = staged.path.clone();
            staged.commit().map_err(|error| output_failure(&path, error))?;
        }
        if is_chosen && names.inputs.len() == self.inputs.len() {
            reporter.notice(format!("wrote {written}"));
        }
        Ok(())
    }

    fn check_name(&self, staged: &Staged, is_chosen: bool, names: &mut Names<'_>) -> Outcome {
        let refuse = |why: &str| Err(Failure::of_file(name_of(&staged.path), why));
        if !names.written.insert(staged.path.clone()) {
            return refuse(&format!(
                "two outputs would get this name, the second from {}",
                input_name(&self.inputs[0])
            ));
        }
        if !staged.path.is_file() || is_standard_stream(&staged.path) {
            return Ok(());
        }
        match names.input_at(&staged.path) {
            Some(input) if !self.inputs.contains(input) => {
                refuse("it is another input, and is not replaced")
            }
            _ if is_chosen && !self.writing.force => {
                refuse("it exists; -o gives another name, and --force replaces it")
            }
            // As when the command that merges a folder into a file in it is run again.
            Some(input)
                if self.inputs.len() > 1
                    && !names.arguments.contains(input)
                    && !self.writing.force =>
            {
                refuse(
                    "it is one of the folder's files, and would be merged into itself; remove it, or give --force",
                )
            }
            Some(_) if self.is_lossy && !self.writing.force => refuse(
                "it is not replaced, as the new file lacks some of what it holds; write to another name, or give --force",
            ),
            Some(_) => staged.sync().map_err(|error| output_failure(&staged.path, error)),
            None => Ok(()),
        }
    }
}

/// The names that a whole run reads and writes.
pub struct Names<'a> {
    /// The files and folders as the user named them.
    arguments: &'a [PathBuf],
    inputs: &'a [PathBuf],
    /// The inputs by their true paths. Only a run that replaces a file needs them.
    by_true_path: Option<HashMap<PathBuf, &'a PathBuf>>,
    written: HashSet<PathBuf>,
}

impl<'a> Names<'a> {
    /// Checks, before any work, that no two inputs would get one name.
    pub fn new(
        arguments: &'a [PathBuf],
        inputs: &'a [PathBuf],
        template: &Template,
    ) -> Outcome<Self> {
        let mut first_with: HashMap<PathBuf, &PathBuf> = HashMap::new();
        for input in inputs.iter().filter(|_| template.has_name()) {
            let output = template.path(input, 1);
            if let Some(other) = first_with.insert(output.clone(), input) {
                let [other, input, output] = [other, input, &output].map(|path| name_of(path));
                return Err(Failure::Failed(format!(
                    "{other} and {input} would both be written to {output}"
                )));
            }
        }
        Ok(Self { arguments, inputs, by_true_path: None, written: HashSet::new() })
    }

    /// The input that is the same file as `path`.
    fn input_at(&mut self, path: &Path) -> Option<&'a PathBuf> {
        let with_true_path = |input: &'a PathBuf| Some((fs::canonicalize(input).ok()?, input));
        let inputs = self
            .by_true_path
            .get_or_insert_with(|| self.inputs.iter().filter_map(with_true_path).collect());
        inputs.get(&fs::canonicalize(path).ok()?).copied()
    }
}
