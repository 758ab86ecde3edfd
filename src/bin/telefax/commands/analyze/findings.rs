//! Reads the pages and measures them.

use std::iter::Sum;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use telefax::analysis::{CodedSize, Coder, Sample, Statistics};
use telefax::{CodedPage, Coding, Damage, NoteKind, Page};

use crate::commands::records::BITS_PER_SECOND;
use crate::files::input::{InputPage, Reading};
use crate::files::listing::list;
use crate::parallel::{in_order, lock};
use crate::report::{Failure, Outcome, Reporter, explain};

pub const CODINGS: [Coding; 3] = [Coding::Mh, Coding::Mr, Coding::Mmr];

pub struct Findings {
    /// At least one.
    pub pages: Vec<PageCosts>,
    pub statistics: Statistics,
    /// Empty unless they were asked for.
    pub coders: Vec<(Coder, CodedSize)>,
}

pub struct PageCosts {
    pub file: String,
    /// In its file, from 1.
    pub number: usize,
    pub size: (u32, u32),
    /// That of MR.
    pub k: u32,
    /// In the order of [`CODINGS`].
    pub costs: [Cost; 3],
    pub damage: Damage,
}

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub bytes: u64,
    pub time: Duration,
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |sum, cost| Self {
            bytes: sum.bytes + cost.bytes,
            time: sum.time + cost.time,
        })
    }
}

impl Findings {
    /// What all the pages cost, in the order of [`CODINGS`].
    pub fn totals(&self) -> [Cost; 3] {
        std::array::from_fn(|index| self.pages.iter().map(|page| page.costs[index]).sum())
    }

    pub fn smallest(&self) -> Coding {
        let sizes = CODINGS.into_iter().zip(self.totals());
        sizes.min_by_key(|(_, total)| total.bytes).map_or(Coding::Mmr, |(coding, _)| coding)
    }

    /// The entropy of T.4's symbols and that of whole runs, in bytes.
    pub fn entropies(&self) -> [u64; 2] {
        let bits = [self.statistics.symbol_entropy(), self.statistics.run_entropy()];
        bits.map(|bits| (bits / 8.0).ceil() as u64)
    }
}

pub struct Survey<'a> {
    pub reading: Reading<'a>,
    pub threads: usize,
    pub reporter: &'a Reporter,
}

impl Survey<'_> {
    /// What cannot be read is reported and left out.
    pub fn run(&self, tries_coders: bool) -> Outcome<Findings> {
        let files = list(self.reading.files, None, self.reporter)?;
        let statistics = Mutex::new(Statistics::new());
        let (mut pages, mut sample) =
            (Vec::new(), Sample::new(self.reading.options.decoding().limits()));
        let count = |source: &InputPage| {
            let (costs, page) = measure(source)?;
            lock(&statistics).add(&page.bitmap);
            Ok((costs, page))
        };
        let work = |page: Outcome<InputPage>| page.map(|page| (count(&page), page));
        let inputs = self.reading.pages(&files)?.map(|(_, page)| page);
        let known_pages = inputs.size_hint().1;
        in_order(self.threads, inputs, work, |result| {
            if let Some((costs, page)) = self.reported(result)? {
                // The adaptive coders need the pages in order.
                if tries_coders {
                    let added = sample.add(&page.bitmap);
                    added.map_err(|error| Failure::of_file(&costs.file, explain(&error)))?;
                }
                pages.push(costs);
            }
            self.reporter.progress(pages.len(), known_pages.unwrap_or(0), "pages");
            Ok(())
        })?;
        if pages.is_empty() {
            return Err(Failure::Reported);
        }
        let statistics = statistics.into_inner().unwrap_or_else(PoisonError::into_inner);
        let coders = if tries_coders { self.try_coders(&sample)? } else { Vec::new() };
        Ok(Findings { pages, statistics, coders })
    }

    /// What was measured of a page, once the user has been told of any trouble with it.
    fn reported(
        &self,
        result: Outcome<(telefax::Result<Measured>, InputPage)>,
    ) -> Outcome<Option<Measured>> {
        let (reporter, mut measured) = (self.reporter, None);
        match result {
            Err(failure) => reporter.fail(failure),
            Ok((outcome, page)) => {
                let reader = &page.input.reader;
                match outcome {
                    Ok(found) => page.report(&measured.insert(found).1.info, reporter),
                    Err(error) if reader.page_count() == 1 || self.reading.is_strict() => {
                        reporter.fail(Failure::Failed(page.explain(&error)));
                    }
                    Err(error) => {
                        reporter.damage(format!("{}; the page is left out", page.explain(&error)))
                    }
                }
                let losses = reader.notes().iter().filter(|note| note.kind() >= NoteKind::Damage);
                losses
                    .filter(|_| page.is_last())
                    .for_each(|note| reporter.damage(page.input.about(note)));
            }
        }
        match self.reading.is_strict() && reporter.has_seen_damage() {
            true => Err(Failure::Reported),
            false => Ok(measured),
        }
    }

    fn try_coders(&self, sample: &Sample) -> Outcome<Vec<(Coder, CodedSize)>> {
        let mut sizes = Vec::new();
        let work = |&coder: &Coder| sample.coded_size(coder).map(|size| (coder, size));
        in_order(self.threads, Coder::ALL.iter(), work, |size| {
            size.map(|size| sizes.push(size)).map_err(|error| Failure::Failed(explain(&error)))
        })?;
        Ok(sizes)
    }
}

type Measured = (PageCosts, Page);

fn measure(source: &InputPage) -> telefax::Result<Measured> {
    let mut page = source.input.reader.decode(source.index)?;
    let size = (page.bitmap.width(), page.bitmap.height());
    page.info.resolution = Some(page.resolution_or_assumed());
    let (mut costs, mut k) = ([Cost::default(); 3], 0);
    for (coding, cost) in CODINGS.into_iter().zip(&mut costs) {
        let coded = CodedPage::encode(&page, coding)?;
        *cost = Cost { bytes: coded.data().len() as u64, time: coded.line_time(BITS_PER_SECOND) };
        k = coded.format().k().unwrap_or(k);
    }
    let (file, number, damage) =
        (source.input.name.clone(), source.index + 1, page.info.damage.clone());
    Ok((PageCosts { file, number, size, k, costs, damage }, page))
}
