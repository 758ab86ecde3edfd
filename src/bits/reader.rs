//! Reading bits from a slice.

use super::Word;

/// Reads bits, with endless zeros after the end of the data.
///
/// No code word is all zeros, so a decoder stops there by itself and its loop needs no test for
/// the end. The caller compares [`position`](Self::position) with the length afterwards.
#[derive(Clone, Copy)]
pub(crate) struct BitReader<'a> {
    data: &'a [u8],
    /// The first byte that is not yet wholly counted in `available`.
    next_byte: usize,
    /// The coming bits, the next one highest.
    window: u64,
    available: u32,
}

impl<'a> BitReader<'a> {
    /// How many bits may be peeked and skipped, in all, after a refill.
    pub(crate) const REFILLED_BITS: u32 = 56;

    /// A reader at bit `position`, refilled.
    #[inline(always)]
    pub(crate) fn at(data: &'a [u8], position: u64) -> Self {
        let mut reader = Self { data, next_byte: (position / 8) as usize, window: 0, available: 0 };
        reader.refill();
        reader.skip((position % 8) as u32);
        reader.refill();
        reader
    }

    /// Tops the window up without a branch on how full it is.
    ///
    /// Bits that are loaded but not counted get loaded again into the same places next time, so
    /// the `or` does no harm.
    #[inline(always)]
    pub(crate) fn refill(&mut self) {
        let word = match self.data.get(self.next_byte..).and_then(<[u8]>::first_chunk) {
            Some(bytes) => u64::from_be_bytes(*bytes),
            None => last_word(self.data, self.next_byte),
        };
        self.window |= word >> self.available;
        self.next_byte += (63 - self.available as usize) / 8;
        self.available |= Self::REFILLED_BITS;
    }

    /// The next `count` bits, at least one, as a number.
    #[inline(always)]
    pub(crate) fn peek(&self, count: u32) -> usize {
        (self.window >> (64 - count)) as usize
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, count: u32) {
        self.window <<= count;
        self.available -= count;
    }

    /// The zeros that come next. Past the bits of the last refill, the count may be too high.
    #[inline(always)]
    pub(crate) fn leading_zeros(&self) -> u32 {
        self.window.leading_zeros()
    }

    /// The bits up to the next multiple of `boundary`, which is a power of two.
    #[inline(always)]
    pub(crate) fn bits_to_boundary(&self, boundary: u32) -> u32 {
        (self.position() as u32).wrapping_neg() & (boundary - 1)
    }

    /// Skips `word` if it comes next.
    #[inline(always)]
    pub(crate) fn take(&mut self, word: Word) -> bool {
        let found = self.peek(word.length()) == word.bits() as usize;
        if found {
            self.skip(word.length());
        }
        found
    }

    /// Reads one bit.
    #[inline(always)]
    pub(crate) fn bit(&mut self) -> bool {
        let bit = self.peek(1) == 1;
        self.skip(1);
        bit
    }

    #[inline(always)]
    pub(crate) fn position(&self) -> u64 {
        self.next_byte as u64 * 8 - u64::from(self.available)
    }
}

#[cold]
fn last_word(data: &[u8], start: usize) -> u64 {
    let rest = data.get(start..).unwrap_or_default();
    let mut bytes = [0; 8];
    bytes[..rest.len()].copy_from_slice(rest);
    u64::from_be_bytes(bytes)
}

/// The position of the first 1 bit at or after `position`.
#[inline]
pub(crate) fn next_one(data: &[u8], position: u64) -> Option<u64> {
    let start = (position / 8) as usize;
    let rest = data.get(start..)?;
    if let Some(bytes) = rest.first_chunk()
        && let window @ 1.. = u64::from_be_bytes(*bytes) << (position % 8)
    {
        return Some(position + u64::from(window.leading_zeros()));
    }
    let first = rest.first()? & (0xFF >> (position % 8));
    let bytes = core::iter::once(first).chain(rest[1..].iter().copied());
    let (index, byte) = bytes.enumerate().find(|&(_, byte)| byte != 0)?;
    Some((start + index) as u64 * 8 + u64::from(byte.leading_zeros()))
}
