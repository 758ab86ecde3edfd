//! Cutting a file into pages.

mod breaks;

use alloc::borrow::Cow;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::detection::Detection;
use super::digifax::Section;
use super::evidence::is_text;
use super::hints::Hints;
use super::marks::{bytes_before_next_page, find_end_mark};
use super::search::{Candidate, Search, Width};
use super::trial::{Ending, Trial};
use crate::codec::{BitOrder, Discard, Source, bit_length};
use crate::coded::CodedPage;
use crate::decode::{DecodeOptions, decode_page};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::limits::{Allowance, Limits, check_width};
use crate::page::{Note, NoteKind};
use crate::signature::note_unread;

pub(super) struct Splitter<'a> {
    file: Cow<'a, [u8]>,
    /// The file with the bits of each byte in the other order, unless the hints rule that out.
    reversed: Vec<u8>,
    hints: Hints,
    limits: Limits,
    search: Search,
    section: Section,
    /// The byte of the file at which the next page may start.
    position: usize,
    pages: usize,
    allowance: Allowance,
    /// Whether the page before was found to be followed by another, though no sound EOFB says so.
    is_after_break: bool,
    /// Whether the rest of the section is known to have no EOFB.
    lacks_end_marks: bool,
    pub(super) notes: Vec<Note>,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(file: Cow<'a, [u8]>, hints: Hints, limits: Limits) -> Result<Self> {
        hints.width.map_or(Ok(()), check_width)?;
        if hints.height == Some(0) {
            return Err(Error::no_rows());
        }
        limits.check_size(hints.width.unwrap_or(1), hints.height.unwrap_or(0))?;
        if file.is_empty() {
            return Err(Error::malformed("the input is empty"));
        }
        if !hints.is_explicit() && is_text(&file) {
            return Err(Error::malformed("this is text, not fax data"));
        }
        if !hints.is_explicit() && file.iter().all(|&byte| byte == file[0]) {
            return Err(not_a_fax(&hints));
        }
        let reversed = match hints.bit_order {
            Some(BitOrder::MsbFirst) => Vec::new(),
            _ => BitOrder::LsbFirst.to_msb_first(&file).into_owned(),
        };
        let (search, section) = (Search::new(hints, limits, file.len()), Section::at(&file, 0));
        let position = section.bytes.start;
        let (pages, allowance) = (0, Allowance::new(limits, file.len() as u64));
        Ok(Self {
            file,
            reversed,
            hints,
            limits,
            search,
            section,
            position,
            pages,
            allowance,
            is_after_break: false,
            lacks_end_marks: false,
            notes: Vec::new(),
        })
    }

    pub(super) fn next(&mut self) -> Option<Result<(CodedPage, Detection)>> {
        let outcome = loop {
            if let Some((candidate, is_recognised)) = self.find() {
                break self.cut(candidate, is_recognised);
            }
            if self.search.is_exhausted()
                && self.pages > 0
                && self.position < self.section.bytes.end
            {
                let message = "detection gave up: the pages so far took too many guesses; give the coding and the width";
                break Err(Error::new(ErrorKind::Limit, message));
            }
            let lacks_page =
                self.section.resolution.is_some() && self.position == self.section.bytes.start;
            let unread = &self.file[self.position..self.section.bytes.end];
            let note = note_unread(unread, "a page").filter(|note| !self.notes.contains(note));
            self.notes.extend(note);
            let has_more = self.open_section(self.section.bytes.end);
            if lacks_page {
                break Err(Error::malformed("no fax data follows the DigiFax header"));
            }
            if !has_more {
                return None;
            }
        };
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
            self.open_section(self.file.len());
        }
        self.pages += 1;
        Some(outcome.map_err(|error| error.on_page(Some(self.pages - 1))))
    }

    /// Moves to the section at `start`, and says whether the file reaches that far.
    fn open_section(&mut self, start: usize) -> bool {
        self.section = Section::at(&self.file, start);
        self.position = self.section.bytes.start;
        (self.is_after_break, self.lacks_end_marks) = (false, false);
        start < self.file.len()
    }

    /// The rest of the section, with the high bit first if it is in `order`.
    fn rest(&self, order: BitOrder) -> &[u8] {
        let bytes = if order == BitOrder::MsbFirst { &*self.file } else { &self.reversed };
        &bytes[self.position..self.section.bytes.end]
    }

    /// The next page of the section, and whether its data shows it to be one.
    fn find(&mut self) -> Option<(Candidate, bool)> {
        /// Less than this before an end mark is junk, and more is a page that is badly damaged.
        const MIN_DAMAGED_PAGE_BITS: u64 = 8 * 256;
        let range = self.position..self.section.bytes.end;
        if range.is_empty() {
            return None;
        }
        // A search would read on through all the pages that follow.
        if let Some((format, width)) = self.search.previous.filter(|_| self.is_after_break)
            && let Some(candidate) = self.page_before_break(format, width)
        {
            return Some((candidate, true));
        }
        if let Some(candidate) = self.blank_page_before_break() {
            return Some((candidate, true));
        }
        let best = self.best_in(range);
        if let Some(candidate) = best.and_then(|(best, is_proved)| self.split(best, is_proved)) {
            return Some((candidate, true));
        }
        let best = match best {
            Some((_, true)) => return best,
            _ => best.map(|(candidate, _)| candidate),
        };
        let is_first = self.position == self.section.bytes.start;
        let (format, width) = if is_first && self.hints.is_explicit() {
            if let Some(best) = best
                .filter(|best| best.trial.is_whole() || best.trial.ending == Ending::TooManyRows)
            {
                return Some((best, false));
            }
            (*self.search.formats().first()?, self.hints.width?)
        } else {
            self.search.previous.filter(|&(format, _)| {
                self.is_after_break
                    || find_end_mark(self.rest(format.bit_order), 0, format)
                        .is_some_and(|end| end >= MIN_DAMAGED_PAGE_BITS)
            })?
        };
        Some((Candidate { trial: Trial::new(format, width, 0), width: Width::Known }, false))
    }

    fn best_in(&mut self, range: Range<usize>) -> Option<(Candidate, bool)> {
        self.search.best(&self.file[range.clone()], self.reversed.get(range).unwrap_or_default())
    }

    /// Takes the page that was found out of the file.
    fn cut(&mut self, candidate: Candidate, is_recognised: bool) -> Result<(CodedPage, Detection)> {
        let Candidate { trial, width } = candidate;
        let format = self.hints.apply_to(trial.format);
        let rest = self.rest(format.bit_order);
        let is_break = matches!(trial.ending, Ending::DamagedEndMark(_) | Ending::NextPage);
        let end = match trial.ending {
            Ending::EndMark => Some(trial.end),
            Ending::EndOfData => None,
            _ if is_break => Some(trial.rows_end),
            _ => find_end_mark(rest, trial.rows_end, format),
        };
        let end = end.unwrap_or(u64::MAX).min(bit_length(rest));
        let (skipped, data) = rest[..end.div_ceil(8) as usize].split_at((trial.start / 8) as usize);
        let (note, mut data) = (note_on(&trial, skipped), data.to_vec());
        if let Some(first) = data.first_mut() {
            *first &= 0xFF >> (trial.start % 8);
        }
        if let Some(last) = data.last_mut().filter(|_| is_break) {
            *last &= 0xFF << (end.wrapping_neg() % 8);
        }
        format.bit_order.swap_with_msb_first(&mut data);
        self.position += match is_break {
            true => trial.end.div_ceil(8) as usize,
            false => bytes_before_next_page(rest, end, trial.format).max(1),
        };
        self.is_after_break =
            matches!(trial.ending, Ending::NextPage | Ending::DamagedEndMark(2..));

        self.limits.check_pages(self.pages + 1)?;
        if let Width::AtLeast(least) = width {
            return Err(open_width(least));
        }
        self.search.previous = Some((trial.format, trial.width));
        let decode = |height| {
            let whole = 0..data.len();
            let source = Source::stream(&data, &whole, format, trial.width, height);
            decode_page(source, &DecodeOptions::new().with_limits(self.limits), &mut Discard)
        };
        let height = match self.hints.height {
            Some(height) if height < trial.rows => {
                // The rows after these are not wanted, so they are no loss to report.
                let stream_info = decode(Some(height))?.stream_info;
                data.truncate(stream_info.map_or(usize::MAX, |stream_info| {
                    stream_info.row_ends[0].div_ceil(8) as usize
                }));
                height
            }
            Some(height) => height,
            None if trial.is_whole() && !trial.has_unexpected_eols => trial.rows,
            None if trial.ending == Ending::TooManyRows => {
                return Err(self.limits.too_many_rows(trial.width));
            }
            None => decode(None)?.rows,
        };
        self.limits.check_size(trial.width, height)?;
        self.allowance.spend_page(trial.width, height, data.len() as u64)?;
        let mut page = CodedPage::from_stream(data, format, trial.width, height)?;
        page.height_is_stated = self.hints.height.is_some();
        page.index = Some(self.pages);
        page.info.resolution = self.section.resolution;
        page.info.notes.extend(note);
        let detection = Detection {
            format,
            width: trial.width,
            hints: self.hints,
            is_recognised,
            width_is_open: width == Width::Assumed,
            has_header: self.section.resolution.is_some(),
        };
        Ok((page, detection))
    }
}

/// What is irregular about where a page starts or ends.
fn note_on(trial: &Trial, skipped: &[u8]) -> Option<Note> {
    let (kind, text) = match trial.ending {
        Ending::DamagedEndMark(1) => (NoteKind::Notice, "one bit of the page's EOFB is wrong"),
        Ending::DamagedEndMark(_) => (NoteKind::Damage, "the page seems to end in a damaged EOFB"),
        Ending::NextPage if trial.rows_end.is_multiple_of(8) => {
            (NoteKind::Damage, "no end mark parts the page from the next; where it ends is a guess")
        }
        _ => (note_unread(skipped, "")?.kind(), "data before the page's first EOL is left out"),
    };
    Some(Note::new(kind, text))
}

pub(super) fn not_a_fax(hints: &Hints) -> Error {
    Error::malformed(if *hints == Hints::new() {
        "this is not fax data in any coding; if it is a damaged or tiny raw stream, \
         give the coding and the width"
    } else {
        "this is not fax data as it was described; check the description, or for a damaged \
         stream give both the coding and the width"
    })
}

fn open_width(least: u32) -> Error {
    Error::malformed(format!(
        "the MMR stream leaves its width open: it may be {least} pixels or more; give the width"
    ))
    .with_setting(Setting::Width)
}
