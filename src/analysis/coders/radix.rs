//! Huffman codes whose words are digits of any radix: each join takes that many nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io;

use bitstream_io::{BitRead, BitWrite};

use super::stream::{Input, Output, read_numbers};
use crate::analysis::sample::{Run, Sample, damaged, read_symbols};

/// The lengths, in digits, of the best code.
fn lengths(weights: &[u64], radix: u8) -> Vec<u8> {
    // A node is its weight, the height that breaks ties, and the symbols under it.
    let leaves = weights.iter().enumerate().filter(|&(_, &weight)| weight > 0);
    let mut nodes: BinaryHeap<_> =
        leaves.map(|(symbol, &weight)| (Reverse((weight, 0)), vec![symbol])).collect();
    let mut lengths = vec![0; weights.len()];
    // The first join takes just so many that all the others are full: unused words are then longest.
    let mut children = 2 + nodes.len().saturating_sub(2) % usize::from(radix - 1);
    loop {
        let (mut weight, mut height, mut symbols) = (0, 0, Vec::new());
        for (Reverse(child), under) in std::iter::from_fn(|| nodes.pop()).take(children) {
            (weight, height) = (weight + child.0, height.max(child.1 + 1));
            symbols.extend(under);
        }
        symbols.iter().for_each(|&symbol| lengths[symbol] += 1);
        if nodes.is_empty() {
            return lengths;
        }
        nodes.push((Reverse((weight, height)), symbols));
        children = radix.into();
    }
}

/// The canonical words for these lengths, in rising order, each with its symbol.
fn words(lengths: &[u8], radix: u8) -> io::Result<Vec<(Vec<u8>, u8)>> {
    let mut used: Vec<(u8, u8)> =
        lengths.iter().copied().zip(0..).filter(|pair| pair.0 > 0).collect();
    used.sort_unstable();
    let mut words: Vec<(Vec<u8>, u8)> = Vec::new();
    for (length, symbol) in used {
        let mut word = Vec::new();
        if let Some((last, _)) = words.last() {
            // Add 1. If every digit carries, the lengths ask for more words than there are.
            let place = last.iter().rposition(|&digit| digit < radix - 1).ok_or_else(damaged)?;
            word.extend(&last[..place]);
            word.push(last[place] + 1);
        }
        word.resize(length.into(), 0);
        words.push((word, symbol));
    }
    Ok(words)
}

/// How many digits to pack into one number, and in how many bits, to waste the least.
fn packing(radix: u8) -> io::Result<(u32, u32)> {
    let bits_for =
        |digits| Some(u64::from(radix).checked_pow(digits)?.checked_sub(1)?.checked_ilog2()? + 1);
    let choices = (1..u64::BITS).filter_map(|digits| Some((digits, bits_for(digits)?)));
    let best = choices.min_by(|a, b| (a.1 * b.0).cmp(&(b.1 * a.0)));
    best.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "the radix must be at least 2"))
}

pub(super) fn encode(sample: &Sample, out: &mut Output, radix: u8) -> io::Result<()> {
    let (digits_in_group, bits) = packing(radix)?;
    let lengths = sample.symbol_counts().map(|counts| lengths(&counts, radix));
    out.numbers(&lengths)?;
    let mut by_symbol = lengths.each_ref().map(|lengths| vec![Vec::new(); lengths.len()]);
    for (lengths, by_symbol) in lengths.iter().zip(&mut by_symbol) {
        for (word, symbol) in words(lengths, radix)? {
            by_symbol[usize::from(symbol)] = word;
        }
    }
    let digits = sample
        .symbols()
        .flat_map(|(colour, symbol)| &by_symbol[colour as usize][usize::from(symbol)]);
    let mut digits = digits.peekable();
    while digits.peek().is_some() {
        // The first digit is the lowest, so a last group that is not full needs no padding.
        let places = (0..digits_in_group).map(|place| u64::from(radix).pow(place));
        let group: u64 =
            places.zip(&mut digits).map(|(place, &digit)| place * u64::from(digit)).sum();
        out.bits.write_var(bits, group)?;
    }
    Ok(())
}

pub(super) fn decode(
    input: &mut Input<'_>,
    pages: &[(u32, u32)],
    radix: u8,
) -> io::Result<Vec<Run>> {
    let (digits_in_group, bits) = packing(radix)?;
    let [white, black] = read_numbers(input)?;
    let words = [words(&white, radix)?, words(&black, radix)?];
    let (mut group, mut digits_left) = (0u64, 0);
    read_symbols(pages, |colour| {
        // Each digit narrows the words that may be meant. All of those are longer than `place`.
        let (mut candidates, mut place) = (&words[colour as usize][..], 0);
        loop {
            if digits_left == 0 {
                (group, digits_left) = (input.read_var(bits)?, digits_in_group);
            }
            let digit = (group % u64::from(radix)) as u8;
            (group, digits_left) = (group / u64::from(radix), digits_left - 1);
            let start = candidates.partition_point(|(word, _)| word[place] < digit);
            let end = candidates.partition_point(|(word, _)| word[place] <= digit);
            (candidates, place) = (&candidates[start..end], place + 1);
            match candidates {
                [] => return Err(damaged()),
                [(word, symbol)] if word.len() == place => return Ok(*symbol),
                _ => {}
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::{mean_length, optimal_lengths};

    const TEN_WEIGHTS: [u64; 10] = [20, 17, 6, 3, 2, 2, 2, 1, 1, 1];

    #[test]
    fn ten_weights_in_radix_5() {
        assert_eq!(lengths(&TEN_WEIGHTS, 5), [1, 1, 1, 1, 2, 2, 2, 2, 3, 3]);
    }

    #[test]
    fn five_weights_average_one_and_a_half_digits_in_radix_3() {
        let weights = [15, 15, 20, 25, 25];
        assert_eq!(mean_length(&weights, &lengths(&weights, 3)), Ok(1.5));
    }

    #[test]
    fn radix_2_is_the_binary_code() {
        assert_eq!(Ok(lengths(&TEN_WEIGHTS, 2)), optimal_lengths(&TEN_WEIGHTS));
    }

    #[test]
    fn no_lengths_that_have_words_are_cheaper() {
        for (radix, count) in (3..=5).flat_map(|radix| (1..=7).map(move |count| (radix, count))) {
            let weights = &[40, 9, 9, 5, 2, 1, 1][..count];
            let every_choice = (0..4usize.pow(count as u32)).map(|choice| {
                (0..count).map(|place| 1 + (choice >> (2 * place) & 3) as u8).collect::<Vec<_>>()
            });
            let cost = |lengths: Vec<u8>| crate::huffman::cost(weights, &lengths).unwrap();
            let least =
                every_choice.filter(|lengths| words(lengths, radix).is_ok()).map(cost).min();
            assert_eq!(Some(cost(lengths(weights, radix))), least, "{count} in radix {radix}");
        }
    }

    #[test]
    fn digits_are_packed_closely() {
        assert_eq!([2, 3, 4].map(|radix| packing(radix).unwrap()), [(1, 1), (29, 46), (1, 2)]);
    }
}
