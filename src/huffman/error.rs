//! Why a code cannot be made or used.

use core::fmt;

use super::word::CodeWord;

/// Why a code or a table cannot be made, or a stream of symbols cannot be coded.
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
    /// The weights, or the bits that they cost, add up to more than `u64::MAX`.
    Overflow,
    /// Weights that had to come heaviest first did not.
    Unsorted,
    /// There are more symbols than words within the limit on length.
    LimitTooShort,
    /// The Kraft sum of the lengths is over 1, so no prefix code has them.
    Oversubscribed,
    /// The words are not those that their lengths give, so lengths cannot stand for them.
    NotCanonical,
    /// There is not one length for each weight.
    UnequalCounts,
    /// A symbol that occurs has no word.
    MissingWord,
    /// A stream announces more symbols than its reader allows.
    TooManySymbols,
    /// A stream holds bits that are no word of its code, or a number that is out of range.
    InvalidStream,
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
            Self::Overflow => f.write_str("the weights are too large for 64 bits; scale them down"),
            Self::Unsorted => f.write_str("the weights must be sorted, heaviest first"),
            Self::LimitTooShort => f.write_str(
                "there are too few words of that length for the symbols; raise the limit",
            ),
            Self::Oversubscribed => {
                f.write_str("no prefix code has these lengths: their Kraft sum is over 1")
            }
            Self::NotCanonical => {
                f.write_str("the code is not canonical; make it from lengths or from weights")
            }
            Self::UnequalCounts => f.write_str("there must be one length for each weight"),
            Self::MissingWord => f.write_str("a symbol that occurs has no code word"),
            Self::TooManySymbols => f.write_str("the stream holds more symbols than are allowed"),
            Self::InvalidStream => f.write_str("the stream is damaged, or is not of this code"),
        }
    }
}

impl core::error::Error for CodeError {}
