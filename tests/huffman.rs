//! The Huffman engine against known answers and against brute force.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use telefax::huffman::{
    CanonicalTable, CodeError, CodeWord, Codebook, DirectTable, MultiTable, cost, entropy,
    kraft_sum, lengths_in_place, limited_lengths, mean_length, optimal_lengths, variance,
};

const TEN_WEIGHTS: [u64; 10] = [20, 17, 6, 3, 2, 2, 2, 1, 1, 1];

fn words<S>(code: &Codebook<S>) -> Vec<String> {
    code.iter().map(|(_, word)| word.to_string()).collect()
}

fn code_of(digits: &[&str]) -> Result<Codebook<usize>, CodeError> {
    Codebook::from_words(digits.iter().map(|word| CodeWord::from_digits(word).unwrap()).enumerate())
}

/// The weights that make the deepest tree.
fn fibonacci(count: usize) -> Vec<u64> {
    let pairs = std::iter::successors(Some((1u64, 1u64)), |&(a, b)| Some((b, a.checked_add(b)?)));
    pairs.map(|pair| pair.0).take(count).collect()
}

#[test]
fn six_weights_cost_42() {
    let weights = [10, 6, 2, 1, 1, 1];
    let lengths = optimal_lengths(&weights).unwrap();
    assert_eq!(lengths, [1, 2, 4, 4, 4, 4]);
    assert_eq!(cost(&weights, &lengths), Ok(42));
    assert_eq!(kraft_sum(&lengths), 1.0);
}

#[test]
fn ten_weights_cost_140_in_canonical_words() {
    let lengths = optimal_lengths(&TEN_WEIGHTS).unwrap();
    assert_eq!(lengths, [1, 2, 4, 5, 5, 5, 5, 5, 6, 6]);
    assert_eq!(cost(&TEN_WEIGHTS, &lengths), Ok(140));
    assert_eq!(
        words(&Codebook::from_weights(TEN_WEIGHTS.into_iter().enumerate()).unwrap()),
        ["0", "10", "1100", "11010", "11011", "11100", "11101", "11110", "111110", "111111"]
    );
}

#[test]
fn ten_weights_cost_more_under_a_limit() {
    let cost_within = |limit| cost(&TEN_WEIGHTS, &limited_lengths(&TEN_WEIGHTS, limit)?);
    assert_eq!([6, 5, 4].map(cost_within), [Ok(140), Ok(142), Ok(146)]);
    assert_eq!(cost_within(3), Err(CodeError::LimitTooShort));
}

#[test]
fn ties_give_the_least_variance() {
    let weights = [4, 2, 2, 1, 1];
    let lengths = optimal_lengths(&weights).unwrap();
    assert_eq!(lengths, [2, 2, 2, 3, 3]);
    assert_eq!(mean_length(&weights, &lengths), Ok(2.2));
    assert!((variance(&weights, &lengths).unwrap() - 0.16).abs() < 1e-12);
}

#[test]
fn three_heavy_and_three_light_weights_are_21_percent_over_the_entropy() {
    let weights = [99, 99, 99, 1, 1, 1];
    let lengths = optimal_lengths(&weights).unwrap();
    assert_eq!(lengths, [2, 2, 2, 3, 4, 4]);
    let excess = mean_length(&weights, &lengths).unwrap() / entropy(&weights) - 1.0;
    assert_eq!(format!("{:.1}", 100.0 * excess), "21.1");
}

/// Every list of `count` lengths up to `limit` that does not decrease and that a prefix code has.
/// With the weights heaviest first, no other order can be better.
fn every_code(count: usize, limit: u8) -> Vec<Vec<u8>> {
    let mut codes = vec![vec![]];
    for _ in 0..count {
        let longer = |code: &Vec<u8>| -> Vec<Vec<u8>> {
            let shortest = code.last().copied().unwrap_or(1);
            (shortest..=limit).map(|length| [code, &[length][..]].concat()).collect()
        };
        codes = codes.iter().flat_map(longer).collect();
        codes.retain(|code| code.iter().map(|&length| 256 >> length).sum::<u32>() <= 256);
    }
    codes
}

/// The sum of weight times length to this power.
fn moment(weights: &[u64], lengths: &[u8], power: u32) -> u64 {
    weights.iter().zip(lengths).map(|(weight, &bits)| weight * u64::from(bits).pow(power)).sum()
}

/// Small weights make ties, and powers of two make deep trees.
fn few_weights() -> impl Strategy<Value = Vec<u64>> {
    let weight = prop_oneof![1..5u64, 1..100u64, (0..12u32).prop_map(|power| 1 << power)];
    prop::collection::vec(weight, 1..=8).prop_map(|mut weights| {
        weights.sort_by(|a, b| b.cmp(a));
        weights
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1952), cases: 600, failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_code_is_cheaper_and_none_as_cheap_is_shallower_or_steadier(weights in few_weights()) {
        let lengths = optimal_lengths(&weights).unwrap();
        let mut codes = every_code(weights.len(), 8);
        prop_assert!(codes.contains(&lengths));
        codes.retain(|code| moment(&weights, code, 1) <= moment(&weights, &lengths, 1));
        for code in codes {
            prop_assert_eq!(moment(&weights, &code, 1), moment(&weights, &lengths, 1));
            prop_assert!(lengths.last() <= code.last());
            prop_assert!(moment(&weights, &lengths, 2) <= moment(&weights, &code, 2));
        }
    }

    #[test]
    fn no_code_within_a_limit_is_cheaper(weights in few_weights(), limit in 0..7u8) {
        let codes = every_code(weights.len(), limit);
        match limited_lengths(&weights, limit) {
            Ok(lengths) => {
                prop_assert!(codes.contains(&lengths));
                let least = codes.iter().map(|code| moment(&weights, code, 1)).min();
                prop_assert_eq!(cost(&weights, &lengths).ok(), least);
            }
            Err(error) => prop_assert_eq!((error, codes.len()), (CodeError::LimitTooShort, 0)),
        }
    }

    #[test]
    fn large_codes_are_complete_and_within_a_bit_of_the_entropy(
        mut weights in prop::collection::vec(0..10_000u64, 0..300)
    ) {
        weights.extend([1, 2]);
        let lengths = optimal_lengths(&weights).unwrap();
        prop_assert_eq!(kraft_sum(&lengths), 1.0);
        let excess = mean_length(&weights, &lengths).unwrap() - entropy(&weights);
        prop_assert!((-1e-9..1.0).contains(&excess));
        prop_assert_eq!(kraft_sum(&limited_lengths(&weights, 9).unwrap()), 1.0);
    }

    #[test]
    fn the_three_tables_agree(weights in prop::collection::vec(0..500u64, 0..40), dropped in 0..3usize) {
        // Dropping symbols leaves bit strings that are no word.
        let lengths = limited_lengths(&weights, 10).unwrap();
        let code = Codebook::from_lengths(lengths.into_iter().enumerate().skip(dropped)).unwrap();
        let canonical = CanonicalTable::new(&code).unwrap();
        let (direct, multi) = (DirectTable::new(&code, 10).unwrap(), MultiTable::new(&code, 10).unwrap());
        for window in 0..1 << 10 {
            let expected = direct.get(window);
            prop_assert_eq!(canonical.get((window as u64) << 54), expected);
            prop_assert_eq!(multi.get(window).first().map(|(symbol, bits)| (symbol, *bits)), expected);
        }
    }
}

#[test]
fn no_symbols_give_an_empty_code() {
    assert_eq!(optimal_lengths(&[]), Ok(vec![]));
    assert_eq!(limited_lengths(&[0, 0], 0), Ok(vec![0, 0]));
    assert_eq!((cost(&[], &[]), variance(&[], &[])), (Ok(0), Ok(0.0)));
    assert_eq!((entropy(&[]), entropy(&[0]), kraft_sum(&[])), (0.0, 0.0, 0.0));
    let code = Codebook::<u8>::from_weights([]).unwrap();
    assert_eq!(CanonicalTable::new(&code).unwrap().get(0), None);
}

#[test]
fn one_symbol_gets_one_bit() {
    assert_eq!(words(&Codebook::from_weights([('a', 7), ('b', 0)]).unwrap()), ["0"]);
    assert_eq!(limited_lengths(&[7], 0), Err(CodeError::LimitTooShort));
    assert_eq!(entropy(&[7]), 0.0);
}

#[test]
fn weights_of_zero_get_no_word() {
    assert_eq!(optimal_lengths(&[0, 1, 0, 5, 1]), Ok(vec![0, 2, 0, 1, 2]));
    assert_eq!(limited_lengths(&[0, 1, 2, 4, 8, 0], 2), Ok(vec![0, 2, 2, 2, 2, 0]));
    let mut slots = [5, 1, 1, 0, 0];
    lengths_in_place(&mut slots).unwrap();
    assert_eq!(slots, [1, 2, 2, 0, 0]);
}

#[test]
fn refused_weights_are_left_as_they_were() {
    for (weights, error) in [([1, 2], CodeError::Unsorted), ([u64::MAX, 1], CodeError::Overflow)] {
        let mut slots = weights;
        assert_eq!(lengths_in_place(&mut slots), Err(error));
        assert_eq!(slots, weights);
    }
}

#[test]
fn only_totals_past_64_bits_overflow() {
    assert_eq!(optimal_lengths(&[u64::MAX, 1]), Err(CodeError::Overflow));
    assert_eq!(limited_lengths(&[u64::MAX - 15, 8, 4, 2, 1], 3), Ok(vec![1, 3, 3, 3, 3]));
    assert_eq!(cost(&[u64::MAX], &[2]), Err(CodeError::Overflow));
    assert_eq!(entropy(&[u64::MAX, u64::MAX]), 1.0);
}

#[test]
fn the_deepest_tree_is_cut_to_words_of_64_bits() {
    let weights = fibonacci(90);
    assert_eq!(optimal_lengths(&weights).unwrap().into_iter().max(), Some(89));
    let code = Codebook::from_weights(weights.into_iter().enumerate()).unwrap();
    assert_eq!(code.iter().map(|(_, word)| word.length()).max(), Some(64));
    let table = CanonicalTable::new(&code).unwrap();
    for (symbol, word) in code.iter() {
        assert_eq!(table.get(word.bits() << (64 - word.length())), Some((symbol, word.length())));
    }
}

#[test]
fn impossible_codes_are_refused() {
    let from_lengths = |lengths: Vec<u8>| Codebook::from_lengths(lengths.into_iter().enumerate());
    assert_eq!(from_lengths(vec![1, 1, 64]), Err(CodeError::Oversubscribed));
    assert_eq!(from_lengths(vec![1, 65]), Err(CodeError::InvalidWord));
    assert_eq!(kraft_sum(&[1, 0, 1, 2]), 1.25);
    assert_eq!(Codebook::from_weights([('a', 1), ('a', 0)]), Err(CodeError::DuplicateSymbol));
    assert!(matches!(code_of(&["01", "1", "011"]), Err(CodeError::NotPrefixFree(..))));
}

#[test]
fn a_canonical_table_refuses_other_codes() {
    for digits in [["1", "00"], ["1", "0"], ["0", "11"]] {
        let table = CanonicalTable::new(&code_of(&digits).unwrap());
        assert_eq!(table.unwrap_err(), CodeError::NotCanonical);
    }
}

#[test]
fn measures_refuse_lengths_that_do_not_match_the_weights() {
    assert_eq!(cost(&[1, 1], &[1]), Err(CodeError::UnequalCounts));
    assert_eq!(variance(&[1, 1], &[1, 0]), Err(CodeError::MissingWord));
}
