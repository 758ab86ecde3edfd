//! Writing bits to a growing buffer.

use alloc::vec::Vec;

use super::Word;

/// A flush always stores this many bytes, however few are finished.
const STORE_BYTES: usize = 8;

/// Collects bits in a buffer.
#[derive(Default)]
pub(crate) struct BitWriter {
    /// Longer than what is written, so that a [`Pen`] never has to grow it.
    buffer: Vec<u8>,
    tip: Tip,
    /// Bytes that were handed out by `drain`.
    drained: u64,
}

#[derive(Clone, Copy, Default)]
struct Tip {
    whole_bytes: usize,
    /// Its low `pending_bits` bits come after the whole bytes; the higher ones are stale.
    pending: u64,
    pending_bits: u32,
}

/// Writes into room that was set aside. It is a local of the hot loop, so it lives in registers.
pub(crate) struct Pen<'a> {
    buffer: &'a mut [u8],
    tip: Tip,
}

impl BitWriter {
    /// Lets `write` add up to `room` bytes.
    #[inline(always)]
    pub(crate) fn with_pen(&mut self, room: usize, write: impl FnOnce(&mut Pen<'_>)) {
        let needed = self.tip.whole_bytes + room + 2 * STORE_BYTES;
        if self.buffer.len() < needed {
            self.grow(needed);
        }
        let mut pen = Pen { buffer: &mut self.buffer, tip: self.tip };
        write(&mut pen);
        self.tip = pen.tip;
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        // The vector doubles its capacity; clearing only a little ahead leaves the rest untouched.
        self.buffer.resize(needed + (needed / 2).min(4096), 0);
    }

    #[inline]
    pub(crate) fn put(&mut self, word: Word) {
        self.with_pen(4, |pen| pen.put(word));
    }

    #[inline]
    pub(crate) fn put_zeros(&mut self, mut count: u64) {
        while count > 0 {
            let step = count.min(24);
            self.put(Word::new(0, step as u32));
            count -= step;
        }
    }

    /// The number of bits written so far.
    #[inline]
    pub(crate) fn position(&self) -> u64 {
        (self.drained + self.tip.whole_bytes as u64) * 8 + u64::from(self.tip.pending_bits)
    }

    /// Hands out the whole bytes written since the last call.
    pub(crate) fn drain(&mut self) -> &mut [u8] {
        let count = core::mem::take(&mut self.tip.whole_bytes);
        self.drained += count as u64;
        &mut self.buffer[..count]
    }

    /// Adds zeros up to a multiple of `bits`.
    #[inline]
    pub(crate) fn pad_to(&mut self, bits: u64) {
        self.put_zeros(self.position().next_multiple_of(bits) - self.position());
    }

    /// The bytes not yet drained, the last padded with zeros.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.pad_to(8);
        self.buffer.truncate(self.tip.whole_bytes);
        self.buffer
    }
}

impl Pen<'_> {
    /// Adds a word without storing it. At most 57 bits may be added between flushes: a flush
    /// leaves up to 7 of the 64 taken.
    #[inline(always)]
    pub(crate) fn add(&mut self, word: Word) {
        self.tip.pending = self.tip.pending << word.length() | u64::from(word.bits());
        self.tip.pending_bits += word.length();
    }

    /// Stores what was added. There is no branch on how much it is: the next store overwrites
    /// whatever was not finished.
    #[inline(always)]
    pub(crate) fn flush(&mut self) {
        let tip = &mut self.tip;
        let bytes = tip.pending.wrapping_shl(64 - tip.pending_bits).to_be_bytes();
        self.buffer[tip.whole_bytes..tip.whole_bytes + STORE_BYTES].copy_from_slice(&bytes);
        tip.whole_bytes += tip.pending_bits as usize / 8;
        tip.pending_bits %= 8;
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, word: Word) {
        self.add(word);
        self.flush();
    }
}
