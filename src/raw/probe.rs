//! Decoding a page in one format and width, to see how well they fit.

use super::evidence;
use super::marks::{
    EOFB_BITS, EOL_BITS, PADDED_EOL_BITS, bytes_before_next_page, distance_from_eofb,
};
use super::trial::{Ending, Trial};
use crate::bits::{BitReader, next_one};
use crate::codec::encode::modes;
use crate::codec::eol::{Ahead, all_eols, find_eol, look_ahead};
use crate::codec::{Alignment, Coding, Cursor, Dialect, Fault, Format, Input, RowDecoder, Step};
use crate::row::{Row, has_empty_run};

/// How far into the data the first EOL of a page may lie.
const MAX_GARBAGE_BITS: u64 = 8 * 4096;

/// Data that goes on for longer with hardly more than one pattern is not taken for a blank page.
const MAX_PATTERN_BITS: u64 = 1 << 20;

/// The rows that a trial may expect and may read.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) announced: Option<u32>,
    pub(super) allowed: u32,
    /// They are to be read even if they are a mere pattern.
    pub(super) are_explicit: bool,
}

/// The means to run trials at one width.
pub(super) struct Probe {
    pub(super) decoder: RowDecoder,
    above: Row,
}

impl Probe {
    pub(super) fn new(width: u32) -> Self {
        let decoder = RowDecoder::new(Coding::Mmr.into(), width, None);
        Self { decoder, above: Row::new(width) }
    }

    pub(super) fn width(&self) -> u32 {
        self.above.width()
    }

    /// Makes `bit` the top of a page.
    pub(super) fn start_at(&mut self, format: Format, bit: u64) {
        self.decoder.set_format(format);
        self.decoder.restart(None);
        self.decoder.seek(bit);
        self.above.clear();
    }

    /// Where a page with EOLs starts: a modem may deliver anything before the first.
    pub(super) fn skip_garbage(&mut self, data: &[u8], format: Format) -> u64 {
        let mut has_row_at = |bit: u64| {
            self.start_at(format, bit);
            matches!(self.decoder.step(data, Input::Whole), Step::Row)
                && (format.coding == Coding::Mmr
                    || self.decoder.cursor().rows_in_2d == 0
                        && look_ahead(data, self.decoder.cursor().bit) != Ahead::Data)
        };
        let head = &data[..data.len().min((MAX_GARBAGE_BITS / 8) as usize)];
        // If noise has hit the first EOL, what follows it is a row and must be reported.
        let first_eol_is_hit = BitReader::at(data, 0).peek(EOL_BITS as u32).count_ones() == 2
            && find_eol(head, 0).is_some_and(|eol| eol > PADDED_EOL_BITS);
        if first_eol_is_hit || look_ahead(data, 0) != Ahead::Data || has_row_at(0) {
            return 0;
        }
        all_eols(head).take(32).find(|&eol| has_row_at(eol)).unwrap_or(0)
    }

    /// Decodes the page at `start`. `on_row` sees the changes of each row, even of one that fails,
    /// and whether the row is sound and coded as prescribed.
    pub(super) fn run(
        &mut self,
        data: &[u8],
        format: Format,
        start: u64,
        rows: Rows,
        mut on_row: impl FnMut(&[u32], bool),
    ) -> Trial {
        self.start_at(format, start);
        let mut trial = Trial::new(format, self.width(), start);
        let (mut max_rows_in_2d, mut has_variety) = (0, rows.are_explicit);
        trial.ending = loop {
            let before = self.decoder.cursor();
            if let Some(end) = self.damaged_eofb(data, &before) {
                let is_long = trial.rows >= 32;
                trial.other_evidence +=
                    if is_long { evidence::END_MARK } else { evidence::FILLED_END_MARK };
                trial.end = end;
                break Ending::DamagedEndMark(1);
            }
            match self.decoder.step(data, Input::Whole) {
                Step::Row if trial.rows == rows.allowed => break Ending::TooManyRows,
                Step::Row => {
                    let (evidence, is_odd) = self.score_row(data, &before);
                    trial.row_evidence += evidence;
                    trial.rows_end = self.decoder.cursor().bit;
                    trial.odd_rows += u32::from(is_odd);
                    trial.repeats += u32::from(self.repeats_above());
                    max_rows_in_2d = max_rows_in_2d.max(self.decoder.cursor().rows_in_2d);
                    on_row(self.decoder.row().changes(), !is_odd);
                    self.above.set(self.decoder.row().changes());
                }
                Step::Fault(fault) => {
                    on_row(self.decoder.partial_row().changes(), false);
                    trial.end = fault.bit;
                    if rows.announced.is_some_and(|height| trial.rows >= height) {
                        break Ending::Height;
                    }
                    if trial.rows == rows.allowed || !self.resynchronise(data, fault, &trial) {
                        break Ending::Failed;
                    }
                    trial.bad_rows += 1;
                    trial.row_evidence += evidence::BAD_ROW;
                }
                Step::End | Step::NeedMore => break self.score_end(data, &mut trial),
            }
            trial.rows += 1;
            trial.end = self.decoder.cursor().bit;
            if trial.row_evidence < evidence::GIVE_UP {
                break Ending::Failed;
            }
            if !has_variety && trial.rows_end - start > MAX_PATTERN_BITS {
                if trial.capped_evidence(data) < evidence::END_MARK {
                    break Ending::Failed;
                }
                has_variety = true;
            }
        };
        if rows.announced == Some(trial.rows) {
            trial.other_evidence += evidence::NEAT_END;
        }
        trial.format = self.format_seen(&trial, max_rows_in_2d);
        trial.has_unexpected_eols = trial.format.eol && !format.eol;
        trial
    }

    /// The end of an EOFB with one wrong bit at `cursor`. Rows without EOLs never come so near to it.
    fn damaged_eofb(&self, data: &[u8], cursor: &Cursor) -> Option<u64> {
        let format = self.decoder.format();
        let is_possible =
            format.coding == Coding::Mmr && cursor.rows > 0 && cursor.seen.rows_with_eol == 0;
        let start = is_possible.then(|| cursor.bit.next_multiple_of(format.alignment.bits()))?;
        (distance_from_eofb(data, start) == Some(1)).then_some(start + EOFB_BITS)
    }

    /// Decodes a row, and gives its evidence if it is sound and coded as prescribed.
    pub(super) fn next_plain_row(&mut self, data: &[u8]) -> Option<f64> {
        let before = self.decoder.cursor();
        let is_row = matches!(self.decoder.step(data, Input::Whole), Step::Row);
        let (evidence, is_odd) = is_row.then(|| self.score_row(data, &before))?;
        self.above.set(self.decoder.row().changes());
        (!is_odd && self.decoder.cursor().seen.rows_with_eol == 0).then_some(evidence)
    }

    fn repeats_above(&self) -> bool {
        self.decoder.row().changes() == self.above.changes()
    }

    /// The evidence of the row that was just decoded, and whether it is oddly coded.
    fn score_row(&mut self, data: &[u8], before: &Cursor) -> (f64, bool) {
        let (format, after) = (self.decoder.format(), self.decoder.cursor());
        let row = self.decoder.row();
        let share = if self.repeats_above() { evidence::REPEATED } else { 1.0 };
        if after.seen.rows_with_eol > before.seen.rows_with_eol {
            // A row of one or two code words is soon matched.
            let share = if row.width() < 64 { share / 3.0 } else { share };
            return (evidence::FRAMED_ROW * share, false);
        }
        let start = before.bit.next_multiple_of(format.alignment.bits());
        let is_padded_with_zeros =
            start == before.bit || next_one(data, before.bit).is_none_or(|one| one >= start);
        let is_tidy = is_padded_with_zeros && !has_empty_run(row.changes());
        let padding = if is_tidy { (start - before.bit) as f64 * share / 2.0 } else { 0.0 };
        if after.rows_in_2d == 0 {
            let share = if row.width() < 8 { share / 8.0 } else { share };
            let evidence = if is_tidy { evidence::SUMMED_ROW * share } else { evidence::ODD_ROW };
            return (evidence + padding, !is_tidy);
        }
        let has_tag = format.coding == Coding::Mr && format.dialect != Dialect::Untagged;
        let bits = after.bit.saturating_sub(start + u64::from(has_tag));
        let informative_bits = bits.saturating_sub(row.changes().len() as u64 + 1) as f64;
        // The standard leaves an encoder no choice, so coding the row again must take as many bits.
        let is_prescribed = is_tidy
            && (informative_bits == 0.0 || {
                let words = modes(&self.above, row).flat_map(|step| step.words());
                words.map(|word| u64::from(word.length())).sum::<u64>() == bits
            });
        if is_prescribed {
            (informative_bits * evidence::PRESCRIBED_BIT + padding, false)
        } else {
            (informative_bits * evidence::ODD_BIT + evidence::ODD_ROW, true)
        }
    }

    fn score_end(&self, data: &[u8], trial: &mut Trial) -> Ending {
        let (format, cursor) = (self.decoder.format(), self.decoder.cursor());
        trial.end = cursor.bit;
        if cursor.seen.end_mark {
            trial.other_evidence += evidence::of_end_mark(data, trial.rows_end, format);
        }
        if bytes_before_next_page(data, trial.end, format) + 1 >= data.len() {
            let is_framed = cursor.seen.rows_with_eol == trial.rows && trial.width >= 16;
            let framed_rows = if is_framed { trial.rows.min(8) } else { 0 };
            trial.other_evidence +=
                evidence::NEAT_END + evidence::CLOSING_ROW * f64::from(framed_rows);
        }
        if cursor.seen.end_mark { Ending::EndMark } else { Ending::EndOfData }
    }

    /// Goes on at the next EOL, if the rows have EOLs.
    fn resynchronise(&mut self, data: &[u8], fault: Fault, trial: &Trial) -> bool {
        if !self.decoder.format().eol || !self.has_eols(trial) {
            return false;
        }
        let Some(eol) = find_eol(data, fault.row_start) else { return false };
        self.decoder.seek(eol);
        self.decoder.skip_row();
        true
    }

    /// Whether at least half of the good rows so far had an EOL.
    fn has_eols(&self, trial: &Trial) -> bool {
        self.decoder.cursor().seen.rows_with_eol >= (trial.rows - trial.bad_rows) / 2
    }

    fn format_seen(&self, trial: &Trial, max_rows_in_2d: u32) -> Format {
        let (mut format, seen) = (self.decoder.format(), self.decoder.cursor().seen);
        format.end_mark = seen.end_mark;
        if trial.rows > trial.bad_rows {
            format.eol = seen.rows_with_eol > 0 && self.has_eols(trial);
            if format.eol {
                format.alignment =
                    if seen.unaligned_eol { Alignment::None } else { Alignment::Byte };
            }
        }
        if format.coding == Coding::Mr && format.dialect != Dialect::Untagged && trial.is_whole() {
            format.k = Some(max_rows_in_2d + 1);
        }
        format
    }
}
