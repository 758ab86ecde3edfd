//! Why a code cannot be made.

use core::fmt;

use super::word::CodeWord;

/// Why a code or a table cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeError {
    /// A word is not 1 to 64 binary digits.
    InvalidWord,
    /// The first word is the start of the second, or the same, so a decoder could not tell them apart.
    NotPrefixFree(CodeWord, CodeWord),
    /// A symbol was given two words.
    DuplicateSymbol,
    /// A look-up table was asked for with an index of 0 bits, or of too many.
    InvalidTableSize,
}

impl fmt::Display for CodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidWord => f.write_str("a code word must be 1 to 64 binary digits"),
            Self::NotPrefixFree(short, long) => {
                write!(f, "the code is not prefix-free: {short} is the start of {long}")
            }
            Self::DuplicateSymbol => f.write_str("a symbol has two code words"),
            Self::InvalidTableSize => f.write_str("a table's index must have 1 to 20 bits"),
        }
    }
}

impl core::error::Error for CodeError {}
