//! How a stream of coded rows is put together.

use alloc::borrow::Cow;
use core::fmt;

use crate::bits::reverse_each_byte;

/// The three ways of coding a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coding {
    /// Modified Huffman (T.4, Group 3, one-dimensional): each row as its run lengths.
    Mh,
    /// Modified READ (T.4, Group 3, two-dimensional): rows by their differences from the row
    /// above, with an MH row at least every K rows so that an error cannot spread.
    Mr,
    /// Modified Modified READ (T.6, Group 4): every row by its differences. It is the smallest.
    Mmr,
}

impl fmt::Display for Coding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Mh => "MH",
            Self::Mr => "MR",
            Self::Mmr => "MMR",
        })
    }
}

/// Which bit of a byte comes first in the stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BitOrder {
    /// The high bit, as in PDF and TIFF's FillOrder 1.
    #[default]
    MsbFirst,
    /// The low bit, as modems deliver it and in TIFF's FillOrder 2.
    LsbFirst,
}

impl fmt::Display for BitOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::MsbFirst => "high bit first",
            Self::LsbFirst => "low bit first",
        })
    }
}

impl BitOrder {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::MsbFirst => Self::LsbFirst,
            Self::LsbFirst => Self::MsbFirst,
        }
    }

    /// Changes bytes from this order to high bit first, or back.
    pub(crate) fn swap_with_msb_first(self, bytes: &mut [u8]) {
        if self == Self::LsbFirst {
            reverse_each_byte(bytes);
        }
    }

    /// `data`, which is in this order, with the high bit first.
    pub(crate) fn to_msb_first(self, data: &[u8]) -> Cow<'_, [u8]> {
        let mut data = Cow::Borrowed(data);
        if self == Self::LsbFirst {
            reverse_each_byte(data.to_mut());
        }
        data
    }
}

/// The boundary that zeros pad each row to.
///
/// Without EOLs, the row starts on it. With EOLs, the zeros go before the EOL, which ends on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alignment {
    /// None: rows follow each other bit to bit.
    #[default]
    None,
    /// A byte.
    Byte,
    /// Two bytes, as in TIFF Compression 32771.
    Word,
}

impl Alignment {
    pub(crate) fn bits(self) -> u64 {
        match self {
            Self::None => 1,
            Self::Byte => 8,
            Self::Word => 16,
        }
    }
}

/// A coding, and the framing around its rows.
///
/// A [`Coding`] converts to the format that its standard describes, so it can be passed wherever
/// a format is wanted. Decoders accept EOLs, fill and the end mark whether they are announced or not.
///
/// ```
/// use telefax::{BitOrder, Coding, Format};
///
/// // For a modem at 9600 bit/s, and a receiver that needs 20 ms a row.
/// let format = Format::new(Coding::Mr).with_k(4).with_bit_order(BitOrder::LsbFirst).with_min_row_bits(192);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    pub(crate) coding: Coding,
    pub(crate) bit_order: BitOrder,
    pub(crate) alignment: Alignment,
    pub(crate) eol: bool,
    pub(crate) end_mark: bool,
    pub(crate) k: Option<u32>,
    pub(crate) min_row_bits: u32,
    pub(crate) dialect: Dialect,
}

/// Departures from the standard that only show when a stream fails to decode without them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dialect {
    Standard,
    /// MR without EOLs has no tag bits either, and every K-th row is 1-D. Ghostscript writes this.
    Untagged,
    /// The encoder sent runs of length 0, but left them out of its reference line.
    MergedEmptyRuns,
}

impl Format {
    /// The stream of the standard: high bit first; for MH and MR an EOL before each row and RTC
    /// at the end; for MMR, EOFB at the end.
    pub const fn new(coding: Coding) -> Self {
        Self {
            coding,
            bit_order: BitOrder::MsbFirst,
            alignment: Alignment::None,
            eol: !matches!(coding, Coding::Mmr),
            end_mark: true,
            k: None,
            min_row_bits: 0,
            dialect: Dialect::Standard,
        }
    }

    /// A strip of TIFF Compression 3 or 4: as [`Format::new`], but without RTC.
    pub const fn tiff(coding: Coding) -> Self {
        Self::new(coding).with_end_mark(matches!(coding, Coding::Mmr))
    }

    /// A strip of TIFF Compression 2: MH rows that start on bytes, with no EOL and no RTC.
    pub const fn rle() -> Self {
        Self::tiff(Coding::Mh).with_eol(false).with_alignment(Alignment::Byte)
    }

    /// Sets the order of the bits in a byte.
    #[must_use]
    pub const fn with_bit_order(mut self, bit_order: BitOrder) -> Self {
        self.bit_order = bit_order;
        self
    }

    /// Sets the boundary that rows are padded to.
    #[must_use]
    pub const fn with_alignment(mut self, alignment: Alignment) -> Self {
        self.alignment = alignment;
        self
    }

    /// Sets whether an EOL comes before each row.
    #[must_use]
    pub const fn with_eol(mut self, eol: bool) -> Self {
        self.eol = eol;
        self
    }

    /// Sets whether the stream ends with RTC or EOFB.
    #[must_use]
    pub const fn with_end_mark(mut self, end_mark: bool) -> Self {
        self.end_mark = end_mark;
        self
    }

    /// For MR, makes at least every `k`-th row one-dimensional. 0 counts as 1.
    ///
    /// By default it is the K that T.4 gives for the page's resolution, or 2 if that is unknown.
    #[must_use]
    pub const fn with_k(mut self, k: u32) -> Self {
        self.k = Some(if k == 0 { 1 } else { k });
        self
    }

    /// With EOLs, adds fill so that a row's data, fill, EOL and tag are at least this many bits:
    /// the bit rate times the receiver's minimum time for a row.
    #[must_use]
    pub const fn with_min_row_bits(mut self, bits: u16) -> Self {
        self.min_row_bits = bits as u32;
        self
    }

    /// The coding.
    pub const fn coding(&self) -> Coding {
        self.coding
    }

    /// The order of the bits in a byte.
    pub const fn bit_order(&self) -> BitOrder {
        self.bit_order
    }

    /// The boundary that rows are padded to.
    pub const fn alignment(&self) -> Alignment {
        self.alignment
    }

    /// Whether an EOL comes before each row.
    pub const fn has_eol(&self) -> bool {
        self.eol
    }

    /// Whether the stream ends with RTC or EOFB.
    pub const fn has_end_mark(&self) -> bool {
        self.end_mark
    }

    /// K, if it was set, or was found by [`CodedPage::verify`](crate::CodedPage::verify).
    pub const fn k(&self) -> Option<u32> {
        self.k
    }

    /// K, or the one that suits every resolution.
    pub(crate) fn k_or_default(&self) -> u32 {
        self.k.unwrap_or(2)
    }

    /// The format with K, unless it is set, chosen as in T.4: the closer the rows, the more of
    /// them may be lost to one error.
    pub(crate) fn with_k_for(mut self, rows_per_inch: Option<f64>) -> Self {
        const K_UP_TO: [(f64, u32); 6] =
            [(150.0, 2), (250.0, 4), (350.0, 6), (500.0, 8), (700.0, 12), (1000.0, 16)];
        let k_at =
            |density: f64| K_UP_TO.iter().find(|step| density <= step.0).map_or(24, |step| step.1);
        self.k = self.k.or(rows_per_inch.map(k_at));
        self
    }

    /// The number of EOLs in the end mark: RTC or EOFB.
    pub(crate) fn eols_in_end_mark(&self) -> u32 {
        if self.coding == Coding::Mmr { 2 } else { 6 }
    }
}

impl From<Coding> for Format {
    fn from(coding: Coding) -> Self {
        Self::new(coding)
    }
}
