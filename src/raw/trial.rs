//! The record of how a page decoded in one format and width.

use super::evidence;
use crate::codec::Format;

/// Why a trial stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    EndMark,
    /// An EOFB in which so many bits are wrong.
    DamagedEndMark(u32),
    /// Another page starts on the next byte, with no end mark before it.
    NextPage,
    /// The data ends after a row.
    EndOfData,
    /// The rows that were announced are there, and what follows does not decode.
    Height,
    /// At an error that there is no way past, or at too many errors.
    Failed,
    TooManyRows,
}

/// How a page decoded in one format and width.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    /// The format that was tried, with the framing that turned up.
    pub(super) format: Format,
    pub(super) width: u32,
    pub(super) start: u64,
    /// Where the last good row ends.
    pub(super) rows_end: u64,
    /// Where the end mark ends, or where decoding failed.
    pub(super) end: u64,
    pub(super) ending: Ending,
    /// All rows, the bad and the odd included.
    pub(super) rows: u32,
    pub(super) bad_rows: u32,
    pub(super) odd_rows: u32,
    /// The rows that are the same as the one above.
    pub(super) repeats: u32,
    /// Whether EOLs turned up in a format without them. Held to those, the rows may count otherwise.
    pub(super) has_unexpected_eols: bool,
    pub(super) row_evidence: f64,
    /// The evidence of how it ends, and of its width.
    pub(super) other_evidence: f64,
}

impl Trial {
    /// A trial that has not yet read a row.
    pub(super) fn new(format: Format, width: u32, start: u64) -> Self {
        Self {
            format,
            width,
            start,
            rows_end: start,
            end: start,
            ending: Ending::Failed,
            rows: 0,
            bad_rows: 0,
            odd_rows: 0,
            repeats: 0,
            has_unexpected_eols: false,
            row_evidence: 0.0,
            other_evidence: 0.0,
        }
    }

    pub(super) fn evidence(&self) -> f64 {
        self.row_evidence + self.other_evidence
    }

    /// The evidence, less what is only the repetition of a pattern. `data` may be in either order.
    pub(super) fn capped_evidence(&self, data: &[u8]) -> f64 {
        let rows = data.get((self.start / 8) as usize..(self.rows_end / 8) as usize);
        self.row_evidence.min(evidence::cap_for(rows.unwrap_or(data))) + self.other_evidence
    }

    /// What sets it above other whole readings of a scrap. Repeated rows do not prove that data is
    /// a picture, but of two pictures the one that has them is the likelier.
    pub(super) fn regularity(&self) -> f64 {
        // Very narrow rows repeat by chance.
        let repeats = if self.is_whole() && self.width >= 16 { self.repeats.min(32) } else { 0 };
        evidence::SUMMED_ROW * f64::from(repeats)
    }

    /// Whether it starts after more than the last bits of the page before.
    pub(super) fn follows_garbage(&self) -> bool {
        self.format.eol && self.start >= 8
    }

    /// Whether the page decoded to its end without an error.
    pub(super) fn is_whole(&self) -> bool {
        self.rows > 0
            && self.bad_rows == 0
            && !matches!(self.ending, Ending::Failed | Ending::TooManyRows)
    }
}
