//! One code word.

use core::fmt;

/// A string of 1 to 64 bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CodeWord {
    bits: u64,
    length: u8,
}

impl CodeWord {
    /// The word made of the low `length` bits of `bits`, or `None` if they do not fit.
    pub fn new(bits: u64, length: u8) -> Option<Self> {
        let fits = (1..=64).contains(&length) && bits >> (length - 1) <= 1;
        fits.then_some(Self { bits, length })
    }

    /// The word written as `digits`, such as `"0011"`, or `None` if that is no word.
    pub fn from_digits(digits: &str) -> Option<Self> {
        let bits = u64::from_str_radix(digits, 2).ok().filter(|_| !digits.starts_with('+'))?;
        Self::new(bits, u8::try_from(digits.len()).ok()?)
    }

    /// The word as a number. Its first bit is the highest.
    pub fn bits(self) -> u64 {
        self.bits
    }

    /// The number of bits.
    pub fn length(self) -> u8 {
        self.length
    }

    /// The word at the top of 64 bits. Words compare in dictionary order by this.
    pub(super) fn left_aligned(self) -> u64 {
        self.bits << (64 - self.length)
    }

    pub(super) fn is_prefix_of(self, other: Self) -> bool {
        self.length <= other.length && other.bits >> (other.length - self.length) == self.bits
    }
}

impl fmt::Display for CodeWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$b}", self.bits, usize::from(self.length))
    }
}

impl fmt::Debug for CodeWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
