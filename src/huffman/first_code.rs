//! Decoding a canonical code by the first word of each length, after Moffat and Turpin.
//!
//! Aligned left, the words of a canonical code rise with their length. So comparisons find the
//! length of the next word, and a subtraction finds its symbol. A start table, indexed by the first
//! bits, skips the lengths that are too short.

use alloc::vec::Vec;

use super::codebook::Codebook;
use super::error::CodeError;

const START_BITS: u32 = 8;

/// Decodes a canonical code with words of up to 64 bits, in little more memory than its symbols take.
#[derive(Clone, Debug)]
pub struct CanonicalTable<S> {
    /// In the order of their words.
    symbols: Vec<S>,
    groups: Vec<Group>,
    /// For the first bits of a window, the first group that can hold it.
    start: [u8; 1 << START_BITS],
}

/// The words of one length.
#[derive(Clone, Debug)]
struct Group {
    length: u8,
    first_word: u64,
    first_symbol: usize,
    /// The highest window that starts with one of these words.
    last_window: u64,
}

impl<S: Clone> CanonicalTable<S> {
    /// A table for a code that was made from weights or from lengths.
    ///
    /// # Errors
    /// If the code is not canonical. A [`DirectTable`](super::DirectTable) takes any code.
    pub fn new(codebook: &Codebook<S>) -> Result<Self, CodeError> {
        let (mut symbols, mut groups) = (Vec::new(), Vec::new());
        for pairs in codebook.in_canonical_order()?.chunk_by(|a, b| a.1.length() == b.1.length()) {
            let (first, last) = (pairs[0].1, pairs[pairs.len() - 1].1);
            groups.push(Group {
                length: first.length(),
                first_word: first.bits(),
                first_symbol: symbols.len(),
                last_window: last.left_aligned() | ((1 << (64 - last.length())) - 1),
            });
            symbols.extend(pairs.iter().map(|&(symbol, _)| symbol.clone()));
        }
        let start = core::array::from_fn(|first_bits| {
            let lowest_window = (first_bits as u64) << (64 - START_BITS);
            groups.partition_point(|group| group.last_window < lowest_window) as u8
        });
        Ok(Self { symbols, groups, start })
    }
}

impl<S> CanonicalTable<S> {
    /// The symbol that `window` starts with, and the length of its word.
    ///
    /// The window is the next 64 bits of the input, with the first as its highest.
    pub fn get(&self, window: u64) -> Option<(&S, u8)> {
        let start = usize::from(self.start[(window >> (64 - START_BITS)) as usize]);
        let group = self.groups[start..].iter().find(|group| window <= group.last_window)?;
        let place = (window >> (64 - group.length)) - group.first_word;
        Some((&self.symbols[group.first_symbol + place as usize], group.length))
    }
}
