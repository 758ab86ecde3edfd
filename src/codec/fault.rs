//! Why a row does not decode.

use crate::error::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    /// The bits are no code word.
    InvalidCode,
    /// An EOL comes before the row has all its pixels.
    RowTooShort,
    /// The row passes its width, or reaches it with no EOL after it.
    RowTooLong,
    /// A vertical mode puts a1 left of a0.
    Backwards,
    /// The row holds more runs of length 0 than any encoder would send.
    TooManyRuns,
    /// The data ends inside the row.
    Truncated,
    /// The data, or the page, ends before the row.
    MissingRows,
}

impl FaultKind {
    pub(crate) fn error(self, row: u32, bit: u64) -> Error {
        let message = match self {
            Self::InvalidCode => "the bits are no code word",
            Self::RowTooShort => "the row ends before it has all its pixels",
            Self::RowTooLong => "the row is longer than the page is wide",
            Self::Backwards => "a change of colour lies left of the one before it",
            Self::TooManyRuns => "the row has too many runs of length 0",
            Self::Truncated => "the data ends inside the row",
            Self::MissingRows => "the data ends before the page has all its rows",
        };
        Error::new(ErrorKind::Damaged, message).at(row, bit)
    }
}

/// Where a row decoder gave up. The row keeps the changes up to there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Halt {
    pub(crate) kind: FaultKind,
    /// The pixels before this one are decoded.
    pub(crate) reached: u32,
}

/// A row that does not decode, with its place in the stream.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub(crate) kind: FaultKind,
    /// The pixels before this one are decoded.
    pub(crate) reached: u32,
    /// Where the fault showed. Its cause may lie far earlier.
    pub(crate) bit: u64,
    /// Where the row's first code word starts, after any EOL and tag.
    pub(crate) row_start: u64,
}
