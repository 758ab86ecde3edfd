//! Bits in and out, a machine word at a time. The first bit of a byte is always the high one here.

mod reader;
mod writer;

pub(crate) use reader::{BitReader, next_one};
pub(crate) use writer::{BitWriter, Pen};

/// A code word of up to 27 bits, packed with its length so that tables of them stay small.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word(u32);

impl Word {
    const LENGTH_BITS: u32 = 5;

    pub(crate) const fn new(bits: u32, length: u32) -> Self {
        Self(bits << Self::LENGTH_BITS | length)
    }

    #[inline(always)]
    pub(crate) const fn bits(self) -> u32 {
        self.0 >> Self::LENGTH_BITS
    }

    #[inline(always)]
    pub(crate) const fn length(self) -> u32 {
        self.0 & ((1 << Self::LENGTH_BITS) - 1)
    }
}

/// Mirrors each byte: the change from one bit order to the other.
pub(crate) fn reverse_each_byte(bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
}
