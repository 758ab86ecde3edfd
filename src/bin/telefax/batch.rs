//! The course that `encode`, `decode` and `convert` share: inputs to pages to outputs, on all cores.
//!
//! A bad page is left out and the rest of its file goes on. A bad file stops only the outputs
//! that it would have gone into.

use std::path::PathBuf;

use telefax::document::{Content, Kind};
use telefax::raster::Picture;
use telefax::raw::Hints;
use telefax::{Damage, ErrorKind};

use crate::args::{GlobalArgs, InputArgs};
use crate::files::destination::{Destination, Names, Writing};
use crate::files::input::{InputPage, Reading, input_name};
use crate::files::listing::list;
use crate::files::naming::FileFormat;
use crate::files::sink::Product;
use crate::parallel::in_order;
use crate::report::{Failure, Outcome, Reporter};

/// What a command made of a page.
#[derive(Default)]
pub struct Made {
    pub products: Vec<Product>,
    /// The damage that was found, in words.
    pub damage: Vec<String>,
    pub notices: Vec<String>,
    /// It was made black and white, or guesses took the place of damaged data.
    pub is_lossy: bool,
}

impl Made {
    pub fn note_damage(&mut self, damage: &Damage) {
        if !damage.is_empty() {
            self.is_lossy = true;
            self.damage.push(damage.to_string());
        }
    }

    /// For a command that expects a fax, and so says if it has to make one.
    pub fn note_colour(&mut self, picture: &Picture) {
        if !picture.is_black_and_white() {
            self.is_lossy = true;
            self.notices.push("it is in grey or colour, and was made black and white".into());
        }
    }
}

/// A command's own part: it turns the content of a page into products.
pub type Maker<'a> = dyn Fn(Content, Kind, &mut Made) -> telefax::Result<()> + Sync + 'a;

pub struct Batch<'a> {
    pub input: &'a InputArgs,
    pub reading: Reading<'a>,
    pub writing: Writing,
    pub make: &'a Maker<'a>,
    pub reporter: &'a Reporter,
}

impl Batch<'_> {
    pub fn run(&self, global: &GlobalArgs) -> Outcome {
        let files = list(&self.input.files)?;
        let mut names = Names::new(&self.input.files, &files, &self.writing.template)?;
        let documents =
            files.chunks(if self.writing.template.has_name() { 1 } else { files.len() });
        // Many files keep all cores busy with one each. Of a few, the pages are shared out.
        let (threads, count) = (global.threads(), documents.len());
        let (across_files, across_pages) =
            if count > 2 * threads { (threads, 1) } else { (1, threads) };
        let mut done = 0;
        in_order(
            across_files,
            documents,
            |inputs| self.write_document(inputs, across_pages, count == 1),
            |written| {
                match written.and_then(|destination| destination.commit(&mut names, self.reporter))
                {
                    Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
                    Err(failure) => self.reporter.fail(failure),
                    Ok(()) => {}
                }
                done += 1;
                self.reporter.progress(done, count, "files");
                Ok(())
            },
        )
    }

    fn write_document<'d>(
        &'d self,
        inputs: &'d [PathBuf],
        threads: usize,
        is_all_the_work: bool,
    ) -> Outcome<Destination<'d>> {
        let pages = self.reading.pages(inputs)?;
        let known_pages = pages.size_hint().1;
        let destination = Destination::new(&self.writing, inputs);
        let mut tally = Tally {
            batch: self,
            destination,
            pages: 0,
            written: 0,
            added: 0,
            highest: 0,
            bad_files: 0,
            has_dropped_text: false,
        };
        let mut files_done = 0;
        let work = |page: Outcome<InputPage>| page.map(|page| (self.make_page(&page), page));
        in_order(threads, pages, work, |result| {
            files_done += usize::from(
                !result.as_ref().is_ok_and(|(_, page)| page.index + 1 < page.input.page_count),
            );
            tally.take(result)?;
            match known_pages {
                _ if !is_all_the_work => {}
                Some(total) => self.reporter.progress(tally.pages, total, "pages"),
                None => self.reporter.progress(files_done, inputs.len(), "files"),
            }
            Ok(())
        })?;
        tally.finish(inputs)
    }

    fn make_page(&self, page: &InputPage) -> telefax::Result<Made> {
        let mut made = Made::default();
        for content in page.read()? {
            (self.make)(content, page.input.kind, &mut made)?;
        }
        Ok(made)
    }
}

/// Takes the pages of one document in order, writes them, and reports what went wrong.
struct Tally<'a> {
    batch: &'a Batch<'a>,
    destination: Destination<'a>,
    pages: usize,
    written: usize,
    /// The pages that splitting has added, by which later ones are renumbered.
    added: usize,
    /// The highest number that a page has been given.
    highest: usize,
    bad_files: usize,
    has_dropped_text: bool,
}

impl<'a> Tally<'a> {
    fn take(&mut self, result: Outcome<(telefax::Result<Made>, InputPage)>) -> Outcome {
        self.pages += 1;
        let strict = self.batch.input.is_strict();
        let (made, page) = match result {
            Ok(result) => result,
            Err(failure) => return self.bad_file(failure),
        };
        match made {
            Ok(made) => self.write(&made, &page)?,
            Err(error) if strict => return Err(Failure::Failed(page.explain(&error))),
            Err(error)
                if page.input.page_count == 1
                    || page.input.kind == Kind::Picture
                    || error.kind() == ErrorKind::Io =>
            {
                return self.bad_file(Failure::Failed(page.explain(&error)));
            }
            Err(error) => self.lose(format!("{}; the page is left out", page.explain(&error))),
        }
        match page.lost_after() {
            Some(why) if strict => return Err(Failure::of_file(&page.input.name, why)),
            Some(why) => self.lose(format!("{}: {why}", page.input.name)),
            None => {}
        }
        Ok(())
    }

    /// The document will not be written, but its other inputs are still tried, so that one run
    /// names all the bad ones.
    fn bad_file(&mut self, failure: Failure) -> Outcome {
        self.bad_files += 1;
        self.batch.reporter.fail(failure);
        Ok(())
    }

    fn lose(&mut self, message: String) {
        self.destination.is_lossy = true;
        self.batch.reporter.damage(message);
    }

    fn write(&mut self, made: &Made, page: &InputPage) -> Outcome {
        let reporter = self.batch.reporter;
        page.report_assumptions(reporter);
        made.damage.iter().for_each(|damage| reporter.damage(page.about(damage)));
        made.notices.iter().for_each(|notice| reporter.notice(page.about(notice)));
        if page.index == 0
            && page.input.kind != Kind::Raw
            && self.batch.reading.hints != Hints::new()
        {
            let name = &page.input.name;
            reporter
                .notice(format!("{name}: it is no raw stream, so the flags for one are ignored"));
        }
        if !self.has_dropped_text && page.has_hidden_text() {
            self.has_dropped_text = true;
            self.destination.is_lossy = true;
            if self.batch.writing.format == FileFormat::Pdf {
                reporter.notice(page.about("hidden text, as from OCR, is left out from here on"));
            }
        }
        self.destination.is_lossy |= made.is_lossy;
        for (part, product) in made.products.iter().enumerate().filter(|_| self.bad_files == 0) {
            self.added += usize::from(part > 0);
            // After a split, a page that is picked out of order must not take an earlier number.
            let least = if self.added > 0 { self.highest + 1 } else { 0 };
            let number = (page.number + self.added).max(least);
            self.highest = self.highest.max(number);
            self.destination.add(product, number)?;
            self.written += 1;
        }
        Ok(())
    }

    fn finish(mut self, inputs: &[PathBuf]) -> Outcome<Destination<'a>> {
        match inputs {
            [_] if self.bad_files > 0 => Err(Failure::Reported),
            [input] if self.written == 0 => {
                Err(Failure::of_file(input_name(input), "no page could be read"))
            }
            _ if self.bad_files > 0 || self.written == 0 => {
                Err(Failure::Failed("nothing was written, as not all inputs could be read".into()))
            }
            _ => self.destination.finish().map(|()| self.destination),
        }
    }
}
