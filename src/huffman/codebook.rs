//! Symbols and their code words.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::error::CodeError;
use super::word::CodeWord;

/// A prefix-free code: a word for each symbol, and no word the start of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Codebook<S> {
    words: BTreeMap<S, CodeWord>,
}

impl<S: Ord> Codebook<S> {
    /// A codebook of words that are given one by one, as a standard lists them.
    ///
    /// # Errors
    /// If a symbol comes twice, or the words are not prefix-free.
    pub fn from_words(pairs: impl IntoIterator<Item = (S, CodeWord)>) -> Result<Self, CodeError> {
        let mut words = BTreeMap::new();
        for (symbol, word) in pairs {
            if words.insert(symbol, word).is_some() {
                return Err(CodeError::DuplicateSymbol);
            }
        }
        // In dictionary order, a word that starts any other word starts the very next one.
        let mut sorted: Vec<CodeWord> = words.values().copied().collect();
        sorted.sort_unstable_by_key(|word| (word.left_aligned(), word.length()));
        match sorted.windows(2).find(|pair| pair[0].is_prefix_of(pair[1])) {
            Some(pair) => Err(CodeError::NotPrefixFree(pair[0], pair[1])),
            None => Ok(Self { words }),
        }
    }

    /// The word of a symbol.
    pub fn word(&self, symbol: &S) -> Option<CodeWord> {
        self.words.get(symbol).copied()
    }
}

impl<S> Codebook<S> {
    /// The symbols in order, each with its word.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&S, CodeWord)> {
        self.words.iter().map(|(symbol, word)| (symbol, *word))
    }
}
