//! Takes the pages of one document in order, writes them, and reports what went wrong.
//!
//! A bad page is left out and the rest of its file goes on, unless it would be missing from a fax
//! that is to be sent. A bad file stops the outputs that it would have gone into.

use std::collections::HashSet;

use telefax::document::{Kind, Prepared};
use telefax::tiff::Profile;
use telefax::{ErrorKind, Note, NoteKind};

use super::record::Record;
use crate::files::destination::{Destination, Writing};
use crate::files::input::{InputPage, Reading};
use crate::files::listing::InputFile;
use crate::report::{Failure, Outcome, Reporter};

pub struct Collector<'a, 'r> {
    writing: &'a Writing<'a>,
    reporter: &'a Reporter,
    inputs: &'a [InputFile],
    records: &'r mut [Record],
    destination: Destination<'a>,
    is_strict: bool,
    /// For each input of which a page was tried, whether any could be read.
    is_readable: Vec<Option<bool>>,
    /// What was named as dropped already, with the index of its input.
    dropped: HashSet<(usize, String)>,
    /// The pages that splitting has added, by which later ones are renumbered.
    added: usize,
    /// The highest number that a page has been given, or 0.
    highest: usize,
    has_bad_file: bool,
}

impl<'a, 'r> Collector<'a, 'r> {
    pub fn new(
        reading: &Reading<'_>,
        writing: &'a Writing<'a>,
        reporter: &'a Reporter,
        inputs: &'a [InputFile],
        records: &'r mut [Record],
    ) -> Self {
        Self {
            writing,
            reporter,
            inputs,
            records,
            destination: Destination::new(writing, inputs),
            is_strict: reading.is_strict(),
            is_readable: vec![None; inputs.len()],
            dropped: HashSet::new(),
            added: 0,
            highest: 0,
            has_bad_file: false,
        }
    }

    /// Takes a page of the input at index `file`, or the reason why that did not open.
    pub fn take(
        &mut self,
        file: usize,
        result: Outcome<(telefax::Result<Prepared>, InputPage)>,
    ) -> Outcome {
        let (prepared, page) = match result {
            Ok(result) => result,
            Err(failure) => return self.refuse(file, failure),
        };
        let reader = &page.input.reader;
        let is_first = self.is_readable[file].is_none();
        *self.is_readable[file].get_or_insert(false) |= prepared.is_ok();
        // Damage to the file as a whole lies after its last page.
        let is_due =
            |note: &&Note| if note.kind() >= NoteKind::Damage { page.is_last() } else { is_first };
        let options = &self.writing.options;
        match prepared {
            Ok(prepared) => self.write(file, &prepared, &page)?,
            Err(error) if self.is_strict => return Err(Failure::Failed(page.explain(&error))),
            Err(error)
                if reader.page_count() == 1
                    || reader.kind() == Kind::Picture
                    || error.kind() == ErrorKind::Io
                    || options.profile() != Profile::Archive && !self.writing.splits() =>
            {
                return self.refuse(file, Failure::Failed(page.explain(&error)));
            }
            Err(error) => {
                self.destination.lacks_a_page = true;
                self.tell(
                    file,
                    NoteKind::Damage,
                    format!("{}; the page is left out", page.explain(&error)),
                )?;
            }
        }
        for note in reader.notes_for(options).filter(is_due) {
            self.tell(file, note.kind(), page.input.about(note))?;
        }
        Ok(())
    }

    /// The document will not be written, but its other inputs are still tried, so that one run
    /// names all the bad ones.
    fn refuse(&mut self, file: usize, failure: Failure) -> Outcome {
        (self.has_bad_file, self.is_readable[file]) = (true, Some(true));
        self.records[file].fail(&failure);
        self.reporter.fail(failure);
        Ok(())
    }

    fn tell(&mut self, file: usize, kind: NoteKind, message: String) -> Outcome {
        if self.is_strict && kind >= NoteKind::Damage {
            return Err(Failure::Failed(message));
        }
        self.reporter.note(kind, &message);
        self.records[file].add_message(kind, message);
        Ok(())
    }

    fn write(&mut self, file: usize, prepared: &Prepared, page: &InputPage) -> Outcome {
        self.records[file].add_page(page.index + 1, prepared);
        self.destination.lacks_a_page |= prepared.is_lossy() && prepared.pages().is_empty();
        for note in prepared.notes() {
            // What every page of a long file drops is named for the first alone.
            if note.kind() != NoteKind::Dropped || self.dropped.insert((file, note.to_string())) {
                self.tell(file, note.kind(), page.about(note))?;
            }
        }
        for (part, output) in prepared.pages().iter().enumerate().filter(|_| !self.has_bad_file) {
            self.added += usize::from(part > 0);
            // After a split, a page that is picked out of order must not take an earlier number.
            let least = if self.added > 0 { self.highest + 1 } else { 0 };
            let number = (page.number + self.added).max(least);
            self.highest = self.highest.max(number);
            self.destination.add(output, number, file)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Outcome<Destination<'a>> {
        for (file, input) in self.inputs.iter().enumerate() {
            if self.is_readable[file] == Some(false) {
                self.refuse(file, Failure::of_file(input.name(), "no page could be read"))?;
            }
        }
        let template = &self.writing.template;
        match self.inputs {
            [_] if self.has_bad_file => Err(Failure::Reported),
            _ if self.has_bad_file => {
                Err(Failure::Failed("nothing was written, as not all inputs could be read".into()))
            }
            // In a batch that is one result among many; here a caller expects the file.
            _ if self.highest == 0 && !template.has_name() && !template.has_page() => {
                Err(Failure::Failed("nothing was written, as every page is blank".into()))
            }
            _ => self.destination.finish().map(|()| self.destination),
        }
    }
}
