//! Making a page fit a kind of file, with its coded data unchanged wherever that is possible.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::{CodedPage, Condition, Layout};
use crate::codec::{Alignment, BitOrder, Coding, Dialect, Format, append_end_mark};
use crate::decode::{DecodeOptions, OnDamage, StreamInfo};
use crate::error::Result;
use crate::limits::Limits;

/// The kinds of file that hold coded pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// TIFF, with Compression 2, 3, 4 or 32771.
    Tiff,
    /// PDF: one stream, high bit first, that every viewer reads alike.
    Pdf,
    /// A bare stream with its end mark. It is then the page's [`data`](CodedPage::data).
    Raw,
}

impl Container {
    /// Whether there are flags in this container to describe `format`.
    fn describes(self, format: Format) -> bool {
        let aligned_to_word = format.alignment == Alignment::Word;
        match (self, format.coding, format.eol) {
            _ if format.dialect != Dialect::Standard => false,
            (Self::Raw, ..) => true,
            (_, Coding::Mh | Coding::Mr, true) => !aligned_to_word,
            (Self::Tiff, Coding::Mh, false) => format.alignment != Alignment::None,
            (Self::Tiff, Coding::Mmr, false) => format.alignment == Alignment::None,
            (Self::Pdf, Coding::Mh | Coding::Mmr, false) => !aligned_to_word,
            // Readers disagree on MR without EOLs, and on MMR with them.
            _ => false,
        }
    }

    fn holds(self, page: &CodedPage) -> bool {
        let is_plain_stream =
            page.condition == Condition::Plain && page.segments.len() == 1 && !page.is_tiled();
        self.describes(page.format)
            && match self {
                Self::Tiff => page.height_is_stated || page.condition != Condition::Damaged,
                Self::Pdf => is_plain_stream && page.format.bit_order == BitOrder::MsbFirst,
                Self::Raw => {
                    is_plain_stream
                        && !page.inverted
                        && page.format.end_mark == needs_end_mark(page.format)
                }
            }
    }
}

/// Streams of TIFF Compression 2 have none, wherever they are stored.
fn needs_end_mark(format: Format) -> bool {
    format.end_mark
        || format.eol
        || format.coding != Coding::Mh
        || format.alignment == Alignment::None
}

impl CodedPage {
    /// Verifies the page, and gives it in a form that `container` holds, with the same pixels.
    ///
    /// The code words are kept wherever possible: strips of MH and MR are joined, and bits are
    /// reordered. Otherwise the page is recoded in its own coding, as are strips of MMR and
    /// damaged pages for PDF. In TIFF, a damaged page stays as it is.
    ///
    /// A writer does this itself for a page that it cannot take as it is, but then refuses one that
    /// turns out to be damaged.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode).
    pub fn prepare_for(mut self, container: Container, options: &DecodeOptions) -> Result<Self> {
        if matches!(self.condition, Condition::Sound | Condition::Plain) && container.holds(&self) {
            return Ok(self);
        }
        let stream_info = self.inspect(options)?;
        if container == Container::Tiff && container.holds(&self) {
            return Ok(self);
        }
        let rows_stand_alone = self.format.coding != Coding::Mmr
            && (self.format.eol || self.format.alignment != Alignment::None);
        let can_join = self.condition == Condition::Plain
            && container.describes(self.format)
            && !self.is_tiled()
            && (self.segments.len() == 1 || rows_stand_alone)
            && !(container == Container::Raw && self.inverted);
        let mut page = match stream_info {
            Some(stream_info) if can_join => self.joined(&stream_info, container),
            _ => self.recode(self.nearest_format(container), options)?,
        };
        if container == Container::Pdf {
            page.set_bit_order(BitOrder::MsbFirst);
        }
        Ok(page)
    }

    /// The page for a writer: itself if `container` holds it, and otherwise a prepared copy.
    #[cfg_attr(
        not(any(feature = "tiff", feature = "pdf")),
        expect(dead_code, reason = "no writer is built")
    )]
    pub(crate) fn held_by(&self, container: Container) -> Result<Cow<'_, Self>> {
        if container.holds(self) {
            return Ok(Cow::Borrowed(self));
        }
        // The caller could not learn of damage that was first found here. The page's size is the
        // caller's own, or has passed the limits of its reader.
        let options = DecodeOptions::new().with_on_damage(OnDamage::Fail).with_limits(Limits::NONE);
        self.clone().prepare_for(container, &options).map(Cow::Owned)
    }

    /// The page's K and the largest that T.4 allows at its resolution, if it is over that.
    #[cfg(feature = "tiff")]
    pub(crate) fn excessive_k(&self) -> Option<(u32, u32)> {
        let resolution = self.info.resolution.filter(|resolution| resolution.has_unit())?;
        let max_k = Format::new(Coding::Mr).with_k_for(Some(resolution.y_dpi())).k?;
        let k = self.format.k.filter(|&k| self.format.coding == Coding::Mr && k > max_k)?;
        Some((k, max_k))
    }

    #[cfg(feature = "tiff")]
    pub(crate) fn has_rtc_with_fill(&self) -> bool {
        let Format { coding, eol, alignment, end_mark, .. } = self.format;
        coding != Coding::Mmr && eol && end_mark && alignment != Alignment::None
    }

    fn nearest_format(&self, container: Container) -> Format {
        let format = match container {
            Container::Tiff => Format::tiff(self.format.coding),
            Container::Pdf | Container::Raw => Format::new(self.format.coding),
        };
        format.with_bit_order(self.format.bit_order)
    }

    /// The segments as one stream, each cut off after its last row.
    fn joined(mut self, stream_info: &StreamInfo, container: Container) -> Self {
        let bit_order = self.format.bit_order;
        self.set_bit_order(BitOrder::MsbFirst);
        let (mut stream, mut end) = (Vec::with_capacity(self.data.len()), 0);
        // The zeros that finish a byte or word are fill before the next EOL, or the row's padding.
        let unit = self.format.alignment.bits().div_ceil(8) as usize;
        let pad = |stream: &mut Vec<u8>| stream.resize(stream.len().next_multiple_of(unit), 0);
        for (segment, &row_end) in self.segments().zip(&stream_info.row_ends) {
            pad(&mut stream);
            end = stream.len() as u64 * 8 + row_end;
            stream.extend(&segment[..row_end.div_ceil(8) as usize]);
            if let Some(last) = stream.last_mut() {
                *last &= 0xFF << (row_end.wrapping_neg() % 8);
            }
        }
        self.format.end_mark |= container == Container::Raw && needs_end_mark(self.format);
        if self.format.end_mark {
            pad(&mut stream);
            append_end_mark(&mut stream, end, self.format);
        }
        self.segments = core::iter::once(0..stream.len()).collect();
        (self.data, self.layout) = (stream, Layout::Strips { rows: self.height });
        self.set_bit_order(bit_order);
        self
    }
}
