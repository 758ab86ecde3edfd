//! The fast path through ordinary rows.
//!
//! [`RowDecoder::step`] looks at everything that may stand between two rows, and starts its bit reader
//! anew for each. Here the reader stays in registers, only the usual framing is known, and pixels
//! are painted a strip at a time. MH rows that are wanted as pixels go to `lanes`. At anything
//! else the fast path ends, between two rows, and `step` takes the next.

mod blank;
mod lanes;
mod pieces;
#[cfg(test)]
mod tests;

use fearless_simd::{Simd, dispatch};

use self::blank::BlankRow;
use self::lanes::Lanes;
use super::cursor::Cursor;
use super::eol::{Ahead, EOL_ZEROS, look_ahead};
use super::format::{Alignment, Coding, Dialect, Format};
use super::row_decoder::{RowDecoder, bit_length};
use super::tables::VERTICAL_WORDS;
use super::{mh, mr};
use crate::bits::BitReader;
use crate::row::{PixelSink, Row, RowSink, StripPainter};

/// The most zeros of fill and EOL that fit between two refills, with the 1 that ends them, a tag
/// bit and a blank row.
const MAX_ZEROS: u32 = BitReader::REFILLED_BITS - 2 - BlankRow::MAX_BITS;

impl RowDecoder {
    /// Decodes up to `max_rows` rows into `sink`, as `step` would on whole input. Gives how many.
    pub(crate) fn fast_path(&mut self, data: &[u8], max_rows: u32, sink: &mut dyn RowSink) -> u32 {
        if self.format.dialect != Dialect::Standard || !self.cursor.is_ordinary() {
            return 0;
        }
        let first_row = self.cursor.rows;
        let last_row = self.height.unwrap_or(u32::MAX).min(first_row.saturating_add(max_rows));
        if let Some(sink) = sink.as_pixel_sink()
            && self.format.coding == Coding::Mh
            && self.has_eols()
        {
            self.decode_in_lanes(data, last_row, sink);
        }
        // A row that fits one word is painted quicker than it is gathered.
        match sink.as_pixel_sink().filter(|_| self.reference.width() > u64::BITS) {
            Some(sink) => self.decode_rows(data, last_row, false, self.pixels_to(sink)),
            None => self.decode_rows(data, last_row, false, Target::Changes(sink)),
        }
        self.cursor.rows - first_row
    }

    fn has_eols(&self) -> bool {
        self.format.eol || self.cursor.seen.rows_with_eol > 0
    }

    fn pixels_to<'a>(&self, sink: &'a mut dyn PixelSink) -> Target<'a> {
        Target::Pixels(StripPainter::new(sink, self.level, self.reference.width()))
    }

    fn decode_in_lanes(&mut self, data: &[u8], last_row: u32, sink: &mut dyn PixelSink) {
        let mut lanes = Lanes::new(self.level, data, self.reference.width());
        while self.may_use_lanes && lanes.are_worthwhile(&self.cursor, last_row) {
            // Margins are quicker without lanes, which copy their rows.
            self.decode_rows(data, last_row, true, self.pixels_to(sink));
            self.may_use_lanes =
                lanes.decode(&mut self.cursor, last_row, &mut self.reference, sink);
        }
    }

    /// Decodes row after row, up to `last_row`.
    fn decode_rows(
        &mut self,
        data: &[u8],
        last_row: u32,
        only_blank: bool,
        mut target: Target<'_>,
    ) {
        let Self { format, height, cursor, .. } = *self;
        let path =
            RowLoop { format, has_eols: self.has_eols(), height, last_row, only_blank, cursor };
        let (reference, coding_line) = (&mut self.reference, &mut self.coding_line);
        self.cursor = dispatch!(self.level, simd => path.decode(simd, data, reference, coding_line, &mut target));
        if let Target::Pixels(painter) = &mut target {
            painter.flush();
        }
    }
}

/// Where the rows go.
enum Target<'a> {
    Changes(&'a mut dyn RowSink),
    Pixels(StripPainter<'a>),
}

impl Target<'_> {
    #[inline(always)]
    fn push(&mut self, row: &Row) {
        match self {
            Self::Changes(sink) => sink.row(row.changes()),
            Self::Pixels(painter) => painter.push(row),
        }
    }

    fn push_blank(&mut self, count: u32) {
        match self {
            Self::Changes(sink) => match sink.as_pixel_sink() {
                Some(sink) => sink.packed_rows(count, &mut |pixels| pixels.fill(0)),
                None => (0..count).for_each(|_| sink.row(&[])),
            },
            Self::Pixels(painter) => painter.push_blank(count),
        }
    }
}

struct RowLoop {
    format: Format,
    has_eols: bool,
    height: Option<u32>,
    last_row: u32,
    /// Stop before the first row that is not blank.
    only_blank: bool,
    cursor: Cursor,
}

impl RowLoop {
    #[inline(always)]
    fn decode<S: Simd>(
        mut self,
        simd: S,
        data: &[u8],
        reference: &mut Row,
        coding_line: &mut Row,
        target: &mut Target<'_>,
    ) -> Cursor {
        let blank_1d = BlankRow::new(reference.width());
        let is_bare_mmr = self.format.coding == Coding::Mmr
            && !self.has_eols
            && self.format.alignment == Alignment::None;
        let (mut bits, mut blank_rows) = (BitReader::at(data, self.cursor.bit), 0);
        let (mut above, mut row, mut swapped) = (&mut *reference, &mut *coding_line, false);
        while self.cursor.rows < self.last_row {
            let Some(start) = self.enter_row(&mut bits, data) else { break };
            // A blank row is one white run, or below another blank row one V0.
            let is_blank = match start.is_1d {
                true => blank_1d.length_at(bits.window()).map(|length| bits.skip(length)).is_some(),
                false => above.changes().is_empty() && bits.take(VERTICAL_WORDS[3]),
            };
            if !is_blank {
                row.restart();
                let outcome = match start.is_1d {
                    true if self.only_blank => break,
                    true => mh::decode_runs(&mut bits, row, 0),
                    false => mr::decode_modes(simd, &mut bits, above, row, mr::ROW_START),
                };
                if outcome.is_err() {
                    break;
                }
            }
            if !self.leave_row(&mut bits, data, start) {
                break;
            }
            if is_blank {
                blank_rows += 1;
                if !above.changes().is_empty() {
                    above.clear();
                }
                if is_bare_mmr {
                    blank_rows += self.skip_blank_mmr_rows(&mut bits);
                }
                continue;
            }
            if blank_rows > 0 {
                target.push_blank(core::mem::take(&mut blank_rows));
            }
            target.push(row);
            (above, row, swapped) = (row, above, !swapped);
        }
        target.push_blank(blank_rows);
        if swapped {
            core::mem::swap(reference, coding_line);
        }
        self.cursor
    }

    /// Below a blank row with no framing after it, each 1 bit is another. Gives how many it took.
    #[inline(always)]
    fn skip_blank_mmr_rows(&mut self, bits: &mut BitReader<'_>) -> u32 {
        let ones = bits.window().leading_ones().min(BitReader::REFILLED_BITS);
        let count = ones.min(self.last_row - self.cursor.rows);
        bits.skip(count);
        bits.refill();
        let cursor = &mut self.cursor;
        cursor.bit = bits.position();
        cursor.rows += count;
        cursor.rows_in_2d += count;
        cursor.seen.max_rows_in_2d = cursor.seen.max_rows_in_2d.max(cursor.rows_in_2d);
        count
    }

    /// Reads one EOL with its fill, or else the padding, and the tag bit. A second EOL or an end
    /// mark needs no test: the row decoders find no code word there.
    #[inline(always)]
    fn enter_row<'a>(&self, bits: &mut BitReader<'a>, data: &'a [u8]) -> Option<RowStart> {
        let mut unaligned_eol = false;
        if self.has_eols {
            let zeros = bits.leading_zeros();
            if (EOL_ZEROS as u32..=MAX_ZEROS).contains(&zeros) {
                bits.skip(zeros + 1);
            } else {
                let Ahead::Eol(end) = look_ahead(data, bits.position()) else { return None };
                *bits = BitReader::at(data, end);
            }
            unaligned_eol = bits.bits_to_boundary(8) != 0;
        } else if let boundary @ 2.. = self.format.alignment.bits() {
            // This may be an end mark that has no padding before it.
            if bits.leading_zeros() >= EOL_ZEROS as u32 {
                return None;
            }
            bits.skip(bits.bits_to_boundary(boundary as u32));
        }
        let is_1d = match self.format.coding {
            Coding::Mh => true,
            Coding::Mr => bits.bit(),
            Coding::Mmr => false,
        };
        Some(RowStart { is_1d, unaligned_eol })
    }

    /// Moves the cursor past a row, if it lies inside the data and is followed by what it must be.
    #[inline(always)]
    fn leave_row(&mut self, bits: &mut BitReader<'_>, data: &[u8], start: RowStart) -> bool {
        bits.refill();
        let cursor = &mut self.cursor;
        let lacks_eol = self.has_eols
            && bits.leading_zeros() < EOL_ZEROS as u32
            && self.height != Some(cursor.rows + 1);
        if lacks_eol || bits.position() > bit_length(data) {
            return false;
        }
        cursor.bit = bits.position();
        cursor.rows += 1;
        cursor.count_dimension(start.is_1d);
        cursor.seen.rows_with_eol += u32::from(self.has_eols);
        cursor.seen.unaligned_eol |= start.unaligned_eol;
        true
    }
}

#[derive(Clone, Copy)]
struct RowStart {
    is_1d: bool,
    unaligned_eol: bool,
}
