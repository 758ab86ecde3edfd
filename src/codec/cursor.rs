//! How far a stream has been decoded, and what it has been seen to use.

use super::format::Format;
use super::tables::Pixels;

/// Padding and a code word can look like an EOL, but not this many times in a row.
const ROWS_THAT_SHOW_EOLS: u32 = 8;

/// A place between two rows. With the reference row, it is all that decoding goes on from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    pub(crate) bit: u64,
    /// The rows decoded so far.
    pub(crate) rows: u32,
    /// The 2-D rows since the last 1-D row.
    pub(crate) rows_in_2d: u32,
    pub(crate) seen: Seen,
    /// In uncompressed mode, the pixels that are read but not yet placed.
    pub(super) uncompressed: Option<Pixels>,
}

/// What the stream has turned out to use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Seen {
    pub(crate) rows_with_eol: u32,
    pub(crate) max_rows_in_2d: u32,
    /// An EOL before a row did not end on a byte.
    pub(crate) unaligned_eol: bool,
    /// An EOL was sent twice, or a needless run came before one.
    pub(crate) stray_codes: bool,
    pub(crate) uncompressed: bool,
    pub(crate) end_mark: bool,
}

impl Cursor {
    /// A place somewhere below the first row, with nothing known of what came before.
    pub(crate) fn between_rows(bit: u64) -> Self {
        Self { bit, rows: 1, ..Self::default() }
    }

    /// Whether an EOL must follow the row before this place. A stream that has had one before
    /// every row is held to that, whatever its format says: else a row that an error ends early
    /// would pass for two rows.
    #[inline(always)]
    pub(super) fn expects_eol(&self, format: Format) -> bool {
        let with_eol = self.seen.rows_with_eol;
        (format.eol && with_eol > 0) || (with_eol >= ROWS_THAT_SHOW_EOLS && with_eol == self.rows)
    }

    /// Whether the page goes on, and not in uncompressed mode.
    pub(super) fn is_ordinary(&self) -> bool {
        !self.seen.end_mark && self.uncompressed.is_none()
    }

    #[inline(always)]
    pub(super) fn count_dimension(&mut self, is_1d: bool) {
        self.rows_in_2d = if is_1d { 0 } else { self.rows_in_2d + 1 };
        self.seen.max_rows_in_2d = self.seen.max_rows_in_2d.max(self.rows_in_2d);
    }
}
