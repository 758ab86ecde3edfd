//! End marks, found without decoding: where a damaged page ends and the next one starts.

use crate::codec::eol::{Ahead, EOL_ZEROS, find_eol, look_ahead};
use crate::codec::{Coding, Format};

pub(super) const EOL_BITS: u64 = EOL_ZEROS + 1;
/// An EOL with a tag bit and the fill that aligns it.
pub(super) const PADDED_EOL_BITS: u64 = 2 * EOL_BITS;

/// Where the first RTC or EOFB at or after `bit` ends.
pub(super) fn find_end_mark(data: &[u8], mut bit: u64, format: Format) -> Option<u64> {
    // As in the decoder, four EOLs of RTC's six will do.
    let needed = format.eols_in_end_mark().min(4);
    loop {
        bit = find_eol(data, bit)? + EOL_BITS;
        let (mut eols, mut end) = (1, bit);
        while eols < format.eols_in_end_mark()
            && let Some(next) = adjoining_eol(data, end, format.coding)
        {
            (eols, end) = (eols + 1, next);
        }
        if eols >= needed {
            return Some(end + u64::from(format.coding == Coding::Mr));
        }
    }
}

/// The end of an EOL that directly follows the one that ends at `bit`.
fn adjoining_eol(data: &[u8], bit: u64, coding: Coding) -> Option<u64> {
    let most = if coding == Coding::Mmr { EOL_BITS } else { PADDED_EOL_BITS };
    match look_ahead(data, bit + u64::from(coding == Coding::Mr)) {
        Ahead::Eol(end) if end - bit <= most => Some(end),
        _ => None,
    }
}

/// The bytes that a page takes whose end mark ends at `end`.
pub(super) fn bytes_before_next_page(data: &[u8], mut end: u64, format: Format) -> usize {
    if format.eol {
        // The next page's first EOL may start in this page's last byte.
        let splits_eol = matches!(look_ahead(data, end), Ahead::Eol(_))
            && look_ahead(data, end.next_multiple_of(8)) == Ahead::Data;
        if splits_eol {
            return (end / 8) as usize;
        }
    } else if format.coding == Coding::Mmr {
        // Some scanners repeat EOFB. An EOL that a row follows belongs to the next page.
        while let Some(next) = adjoining_eol(data, end, Coding::Mmr)
            && (!end.is_multiple_of(8) || look_ahead(data, next) != Ahead::Data)
        {
            end = next;
        }
    }
    data.len().min(end.div_ceil(8) as usize)
}
