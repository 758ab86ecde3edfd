//! The strict decoder of a stream: EOLs, tags, padding and end marks around the row decoders.
//!
//! It gives a row, the end, a fault with its position, or "needs more input". It never guesses,
//! and it does not move on a fault, so recovery, detection and streaming can all be built on it.

use fearless_simd::Level;

use super::cursor::Cursor;
use super::eol::{Ahead, EOL_ZEROS, look_ahead};
use super::fault::{Fault, FaultKind, Halt};
use super::format::{Alignment, Coding, Dialect, Format};
use super::tables::{Pixels, RUN_BITS, UNCOMPRESSED_1D, UNCOMPRESSED_2D};
use super::uncompressed::{self, Outcome};
use super::{mh, mr};
use crate::bits::{BitReader, next_one};
use crate::row::Row;

/// This many EOLs together end a T.4 page. RTC has six, but one may be hit, and senders are lax.
const EOLS_THAT_END_T4: u32 = 4;

/// What the data at hand is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// All that there is.
    Whole,
    /// The start of it: more may come.
    Partial,
}

/// The result of one step.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// A row is ready in [`RowDecoder::row`].
    Row,
    /// The end mark, or the end of the data.
    End,
    /// The row does not decode. Its start is in [`RowDecoder::partial_row`].
    Fault(Fault),
    /// Only with [`Input::Partial`]: the data ends too soon to tell.
    NeedMore,
}

/// Decodes a stream row by row. The data must have the high bit first.
#[derive(Clone)]
pub(crate) struct RowDecoder {
    pub(super) format: Format,
    pub(super) cursor: Cursor,
    /// The number of rows, if it is known. Whatever follows the last is not looked at.
    pub(super) height: Option<u32>,
    pub(super) level: Level,
    pub(super) reference: Row,
    pub(super) coding_line: Row,
    /// Where the code words of the last row tried start, and whether they are one-dimensional.
    attempt: (u64, bool),
    /// Lanes work far ahead, so once they have met something odd they are not tried again.
    pub(super) may_use_lanes: bool,
}

/// A row as it was just read, whole or up to a fault, with what it was read from.
#[derive(Clone, Copy)]
pub(crate) struct Attempt<'a> {
    pub(crate) above: &'a Row,
    pub(crate) row: &'a Row,
    /// The pixels before this one are decoded.
    pub(crate) reached: u32,
    /// Where the first code word starts, after any EOL and tag.
    pub(crate) start: u64,
    pub(crate) is_1d: bool,
}

/// The EOLs before a row.
#[derive(Clone, Copy)]
struct Gap {
    eols: u32,
    /// Where the last one ends, before its tag bit.
    last_eol_end: u64,
    /// Where they and their tag bits end.
    end: u64,
    /// What comes then.
    next: Ahead,
}

impl RowDecoder {
    pub(crate) fn new(format: Format, width: u32, height: Option<u32>) -> Self {
        let (reference, coding_line) = (Row::new(width), Row::new(width));
        Self {
            format,
            cursor: Cursor::default(),
            height,
            level: crate::simd::level(),
            reference,
            coding_line,
            attempt: (0, true),
            may_use_lanes: true,
        }
    }

    /// Starts on another stream of the same format and width.
    pub(crate) fn restart(&mut self, height: Option<u32>) {
        (self.cursor, self.height) = (Cursor::default(), height);
        self.may_use_lanes = true;
        self.reference.clear();
    }

    /// Goes on from `bit`, a place between rows, as after an error.
    pub(crate) fn seek(&mut self, bit: u64) {
        self.cursor.bit = bit;
        self.cursor.uncompressed = None;
    }

    /// Goes on from a place that [`cursor`](Self::cursor) gave. The reference row is the caller's to set.
    pub(crate) fn resume(&mut self, cursor: Cursor) {
        self.cursor = cursor;
    }

    /// Counts a row that the caller has made up or passed over.
    pub(crate) fn skip_row(&mut self) {
        self.cursor.rows += 1;
    }

    /// Where the next row starts, and what the stream has used so far.
    #[inline]
    pub(crate) fn cursor(&self) -> Cursor {
        self.cursor
    }

    #[inline]
    pub(crate) fn format(&self) -> Format {
        self.format
    }

    /// Reads the rows from here on in another format.
    pub(crate) fn set_format(&mut self, format: Format) {
        self.format = format;
    }

    /// The number of rows, if it is known.
    #[inline]
    pub(crate) fn height(&self) -> Option<u32> {
        self.height
    }

    pub(crate) fn set_height(&mut self, height: Option<u32>) {
        self.height = height;
    }

    /// The last row decoded, which is the reference line of the next.
    #[inline]
    pub(crate) fn row(&self) -> &Row {
        &self.reference
    }

    pub(crate) fn row_mut(&mut self) -> &mut Row {
        &mut self.reference
    }

    /// After a fault, the changes that came before it.
    pub(crate) fn partial_row(&self) -> &Row {
        &self.coding_line
    }

    /// The row of the last step, which gave a row or else `fault`.
    #[inline]
    pub(crate) fn attempt(&self, fault: Option<Fault>) -> Attempt<'_> {
        let (above, row, reached) = match fault {
            Some(fault) => (&self.reference, self.partial_row(), fault.reached),
            None => (&self.coding_line, &self.reference, self.reference.width()),
        };
        Attempt { above, row, reached, start: self.attempt.0, is_1d: self.attempt.1 }
    }

    /// Decodes the next row. Only `Row` and `End` move the cursor.
    #[inline]
    pub(crate) fn step(&mut self, data: &[u8], input: Input) -> Step {
        let mut cursor = self.cursor;
        if self.height == Some(cursor.rows) {
            return Step::End;
        }
        let row_start = match self.enter_row(data, input, &mut cursor) {
            Ok(row_start) => row_start,
            Err(step) => return step,
        };
        self.attempt = (row_start, cursor.rows_in_2d == 0);
        let mut bits = BitReader::at(data, row_start);
        let halt = self.decode_row(&mut bits, &mut cursor).err();
        cursor.bit = bits.position();
        cursor.rows += 1;
        if halt.is_some() || cursor.bit > bit_length(data) {
            return self.fault(data, input, halt, row_start, cursor.bit);
        }
        if cursor.expects_eol(self.format) && self.height != Some(cursor.rows) {
            match self.leave_row(data, &mut cursor) {
                Ahead::Nothing if input == Input::Partial => return Step::NeedMore,
                Ahead::Nothing | Ahead::Eol(_) => {}
                Ahead::Data => {
                    let halt =
                        Halt { kind: FaultKind::RowTooLong, reached: self.reference.width() };
                    return self.fault(data, input, Some(halt), row_start, cursor.bit);
                }
            }
        }
        // What follows decides whether a way out of uncompressed mode still belongs to this row.
        if input == Input::Partial
            && cursor.uncompressed.is_some()
            && cursor.bit + EOL_ZEROS > bit_length(data)
        {
            return Step::NeedMore;
        }
        self.cursor = cursor;
        if self.format.dialect == Dialect::MergedEmptyRuns {
            self.reference.set_merged(self.coding_line.changes().iter().copied());
        } else {
            core::mem::swap(&mut self.reference, &mut self.coding_line);
        }
        Step::Row
    }

    /// After the last row, moves past the end mark if there is one.
    pub(crate) fn skip_end_mark(&mut self, data: &[u8]) {
        let gap = self.gap(data, self.cursor.bit, false);
        if gap.eols >= 2 && !self.cursor.seen.end_mark {
            self.cursor.bit = gap.end.min(bit_length(data));
            self.cursor.seen.end_mark = true;
        }
    }

    /// Reads what comes before a row's code words, and gives their position.
    #[inline]
    fn enter_row(&mut self, data: &[u8], input: Input, cursor: &mut Cursor) -> Result<u64, Step> {
        if cursor.seen.end_mark {
            return Err(Step::End);
        }
        let mut gap = self.gap(data, cursor.bit, cursor.rows == 0);
        let aligned = cursor.bit.next_multiple_of(self.format.alignment.bits());
        if aligned != cursor.bit && !self.format.eol && cursor.seen.rows_with_eol == 0 {
            // Padding to a byte and a code word can look like one EOL, though never like two.
            if input == Input::Partial && gap.eols == 1 && gap.next == Ahead::Nothing {
                return Err(Step::NeedMore);
            }
            let is_unpadded_end_mark = gap.eols >= 2 && self.format.alignment == Alignment::Byte;
            if !is_unpadded_end_mark {
                gap = self.gap(data, aligned, false);
            }
        }
        let ending_eols = if self.format.coding == Coding::Mmr { 2 } else { EOLS_THAT_END_T4 };
        let is_end_mark =
            gap.eols >= ending_eols && (cursor.rows > 0 || self.format.coding == Coding::Mmr);
        // An EOL would drop them, so they wait until it is known that none comes.
        let pixels_pending = input == Input::Whole
            && cursor.uncompressed.is_some_and(|pending| pending.whites > 0 || pending.black);
        if is_end_mark || (gap.next == Ahead::Nothing && !pixels_pending) {
            let is_whole = is_end_mark
                && gap.eols == self.format.eols_in_end_mark()
                && gap.end <= bit_length(data);
            if input == Input::Partial && gap.next == Ahead::Nothing && !is_whole {
                return Err(Step::NeedMore);
            }
            if gap.eols > 0 {
                self.cursor.bit = gap.end.min(bit_length(data));
            }
            self.cursor.seen.end_mark = gap.eols >= 2;
            return Err(Step::End);
        }

        let mut row_start = gap.end;
        if gap.eols > 0 {
            cursor.seen.rows_with_eol += 1;
            cursor.seen.unaligned_eol |= !gap.last_eol_end.is_multiple_of(8);
            cursor.seen.stray_codes |= gap.eols > 1;
            cursor.uncompressed = None;
        }
        let is_1d = match self.format.coding {
            Coding::Mh => true,
            Coding::Mmr => false,
            Coding::Mr if gap.eols == 0 && self.format.dialect == Dialect::Untagged => {
                cursor.rows.is_multiple_of(self.format.k_or_default())
            }
            Coding::Mr => {
                row_start += u64::from(gap.eols == 0);
                is_one(data, row_start - 1)
            }
        };
        cursor.count_dimension(is_1d);
        Ok(row_start)
    }

    /// Reads the EOLs at `start`: as many as an end mark has, or any number at the top of a T.4 page.
    #[inline]
    fn gap(&self, data: &[u8], start: u64, at_top: bool) -> Gap {
        let max_eols = if at_top && self.format.coding != Coding::Mmr {
            u32::MAX
        } else {
            self.format.eols_in_end_mark()
        };
        let mut gap =
            Gap { eols: 0, last_eol_end: start, end: start, next: look_ahead(data, start) };
        while let Ahead::Eol(eol_end) = gap.next
            && gap.eols < max_eols
        {
            let end = eol_end + u64::from(self.format.coding == Coding::Mr);
            // Some senders leave the tag bits out of RTC; a 0 there is the next EOL's first zero.
            let next = match look_ahead(data, end) {
                Ahead::Data if end != eol_end => look_ahead(data, eol_end),
                next => next,
            };
            gap = Gap { eols: gap.eols + 1, last_eol_end: eol_end, end, next };
        }
        gap
    }

    #[inline]
    fn decode_row(&mut self, bits: &mut BitReader<'_>, cursor: &mut Cursor) -> Result<(), Halt> {
        let is_1d = cursor.rows_in_2d == 0;
        let row = &mut self.coding_line;
        row.restart();
        let (mut a0, mut x) = (mr::ROW_START, 0);
        loop {
            if let Some(pending) = cursor.uncompressed.take() {
                row.close(Row::FIRST + row.changes().len());
                match uncompressed::decode(bits, row, x, pending)? {
                    Outcome::Left(x) if x == row.width() => return Ok(()),
                    Outcome::Left(x) => a0 = x as i32,
                    Outcome::RowFull(pending) => {
                        cursor.uncompressed = Some(pending);
                        return Ok(());
                    }
                }
            }
            let outcome = if is_1d {
                mh::decode(self.level, bits, row, a0.max(0) as u32)
            } else {
                mr::decode(self.level, bits, &self.reference, row, a0)
            };
            let Err(halt) = outcome else { return Ok(()) };
            bits.refill();
            if halt.kind != FaultKind::InvalidCode
                || !bits.take(if is_1d { UNCOMPRESSED_1D } else { UNCOMPRESSED_2D })
            {
                return Err(halt);
            }
            x = halt.reached;
            cursor.uncompressed = Some(Pixels::default());
            cursor.seen.uncompressed = true;
        }
    }

    /// Looks for the EOL after a row, past the needless run of length 0 that some encoders add.
    #[inline]
    fn leave_row(&self, data: &[u8], cursor: &mut Cursor) -> Ahead {
        let ahead = look_ahead(data, cursor.bit);
        if ahead == Ahead::Data && cursor.rows_in_2d == 0 {
            let mut bits = BitReader::at(data, cursor.bit);
            let colour = (self.coding_line.changes().len() + 1) % 2;
            if mh::read_run(&mut bits, colour, 0).is_ok()
                && let after @ (Ahead::Eol(_) | Ahead::Nothing) = look_ahead(data, bits.position())
            {
                cursor.bit = bits.position();
                cursor.seen.stray_codes = true;
                return after;
            }
        }
        ahead
    }

    /// Says why the row stopped at `bit`. Without a halt, it ran past the end of the data.
    #[cold]
    fn fault(
        &self,
        data: &[u8],
        input: Input,
        halt: Option<Halt>,
        row_start: u64,
        bit: u64,
    ) -> Step {
        let length = bit_length(data);
        let code_is_cut = bit + u64::from(RUN_BITS) > length;
        if input == Input::Partial && (code_is_cut || next_one(data, bit).is_none()) {
            return Step::NeedMore;
        }
        // The last byte may be padded with anything.
        if self.height.is_none()
            && self.cursor.rows > 0
            && length.saturating_sub(self.cursor.bit) < 8
        {
            return Step::End;
        }
        let Halt { kind, reached } =
            halt.unwrap_or(Halt { kind: FaultKind::Truncated, reached: 0 });
        let kind = match (kind, look_ahead(data, bit)) {
            (FaultKind::InvalidCode, Ahead::Eol(_)) => FaultKind::RowTooShort,
            (FaultKind::InvalidCode, Ahead::Nothing) => FaultKind::Truncated,
            _ => kind,
        };
        Step::Fault(Fault { kind, reached, bit: bit.min(length), row_start })
    }
}

pub(crate) fn bit_length(data: &[u8]) -> u64 {
    data.len() as u64 * 8
}

fn is_one(data: &[u8], bit: u64) -> bool {
    data.get((bit / 8) as usize).is_some_and(|byte| byte << (bit % 8) >= 0x80)
}
