//! How good a code is. A length of 0 means that the symbol has no word.

use super::error::CodeError;

/// The share of all bit strings that start with a word: the sum of 2^-length.
///
/// A prefix code with these lengths exists if it is at most 1, and wastes nothing if it is 1. With
/// lengths over 52 it may be rounded; [`Codebook::from_lengths`](super::Codebook::from_lengths)
/// decides exactly.
pub fn kraft_sum(lengths: &[u8]) -> f64 {
    let used = lengths.iter().filter(|&&length| length > 0);
    used.fold(0.0, |sum, &length| sum + libm::scalbn(1.0, -i32::from(length)))
}

/// The bits of a message in which each symbol occurs as often as its weight says.
///
/// # Errors
/// If there is not one length for each weight, a symbol that occurs has no word, or the result is
/// more than `u64::MAX`.
pub fn cost(weights: &[u64], lengths: &[u8]) -> Result<u64, CodeError> {
    let bits = paired(weights, lengths)?.try_fold(0u64, |bits, (weight, length)| {
        bits.checked_add(weight.checked_mul(length.into())?)
    });
    bits.ok_or(CodeError::Overflow)
}

/// The mean bits a symbol in such a message; 0 if it is empty.
///
/// # Errors
/// If there is not one length for each weight, or a symbol that occurs has no word.
pub fn mean_length(weights: &[u64], lengths: &[u8]) -> Result<f64, CodeError> {
    Ok(mean(paired(weights, lengths)?.map(|(weight, length)| (weight, length.into()))))
}

/// The variance of the word lengths in such a message. The less it is, the steadier the bit rate.
///
/// # Errors
/// As for [`mean_length`].
pub fn variance(weights: &[u64], lengths: &[u8]) -> Result<f64, CodeError> {
    let centre = mean_length(weights, lengths)?;
    let deviations =
        paired(weights, lengths)?.map(|(weight, bits)| (weight, f64::from(bits) - centre));
    Ok(mean(deviations.map(|(weight, deviation)| (weight, deviation * deviation))))
}

/// The bits a symbol that no code for these weights can go below; 0 if there are no symbols.
///
/// ```
/// assert_eq!(telefax::huffman::entropy(&[2, 1, 1, 0]), 1.5);
/// ```
pub fn entropy(weights: &[u64]) -> f64 {
    let total: f64 = weights.iter().map(|&weight| weight as f64).sum();
    let used = weights.iter().filter(|&&weight| weight > 0);
    mean(used.map(|&weight| (weight, libm::log2(total / weight as f64))))
}

fn paired(weights: &[u64], lengths: &[u8]) -> Result<impl Iterator<Item = (u64, u8)>, CodeError> {
    let pairs = weights.iter().copied().zip(lengths.iter().copied());
    if weights.len() != lengths.len() {
        Err(CodeError::UnequalCounts)
    } else if pairs.clone().any(|(weight, length)| weight > 0 && length == 0) {
        Err(CodeError::MissingWord)
    } else {
        Ok(pairs)
    }
}

fn mean(weighted_values: impl Iterator<Item = (u64, f64)>) -> f64 {
    let (total, sum) = weighted_values.fold((0.0, 0.0), |(total, sum), (weight, value)| {
        (total + weight as f64, sum + weight as f64 * value)
    });
    if total > 0.0 { sum / total } else { 0.0 }
}
