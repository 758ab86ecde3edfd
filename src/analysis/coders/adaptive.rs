//! Adaptive Huffman coding: both ends start with an empty tree, and update it alike after each
//! symbol. A new symbol is sent as the escape's word and then its number.

use std::io;

use bitstream_io::{BitRead, BitWrite};

use super::stream::{Input, Output};
use super::tree::{Kind, ROOT, Tree};
use crate::analysis::runs::SYMBOLS;
use crate::analysis::sample::{Run, Sample, checked_symbol, read_symbols};

const NUMBER_BITS: u32 = SYMBOLS.next_power_of_two().ilog2();

type Update = fn(&mut Tree, u8);

pub(super) fn encode(sample: &Sample, out: &mut Output, update: Update) -> io::Result<()> {
    let mut trees = [Tree::new(), Tree::new()];
    for (colour, symbol) in sample.symbols() {
        let tree = &mut trees[colour as usize];
        let leaf = tree.leaf(symbol);
        // The word is found from its last bit back. A tree is less deep than it has leaves.
        let (mut place, mut word, mut length) = (leaf.unwrap_or(tree.escape()), 0u128, 0);
        while place != ROOT {
            word |= u128::from(place % 2 == 0) << length;
            (place, length) = (tree.parents[place], length + 1);
        }
        out.bits.write_var(length, word)?;
        if leaf.is_none() {
            out.bits.write_var(NUMBER_BITS, symbol)?;
        }
        update(tree, symbol);
    }
    Ok(())
}

pub(super) fn decode(
    input: &mut Input<'_>,
    pages: &[(u32, u32)],
    update: Update,
) -> io::Result<Vec<Run>> {
    let mut trees = [Tree::new(), Tree::new()];
    read_symbols(pages, |colour| {
        let tree = &mut trees[colour as usize];
        let mut place = ROOT;
        let symbol = loop {
            match tree.nodes[place].kind {
                Kind::Inner { first_child } => place = first_child + usize::from(input.read_bit()?),
                Kind::Leaf { symbol } => break symbol,
                Kind::Escape => break checked_symbol(input.read_var(NUMBER_BITS)?)?,
            }
        };
        update(tree, symbol);
        Ok(symbol)
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::{fgk, tests::seeded, vitter};
    use super::*;
    use crate::huffman::{cost, optimal_lengths};

    /// Checks after each symbol that the tree is a Huffman tree of the counts so far.
    fn check_updates(symbols: &[u8], update: Update, also: impl Fn(&Tree) -> bool) {
        let (mut tree, mut counts) = (Tree::new(), [0; SYMBOLS]);
        for &symbol in symbols {
            update(&mut tree, symbol);
            counts[usize::from(symbol)] += 1;
            assert!(tree.nodes.is_sorted_by(|a, b| a.weight >= b.weight) && also(&tree));
            for node in &tree.nodes {
                let expected = match node.kind {
                    Kind::Leaf { symbol } => counts[usize::from(symbol)],
                    Kind::Escape => 0,
                    Kind::Inner { first_child: child } => {
                        tree.nodes[child].weight + tree.nodes[child + 1].weight
                    }
                };
                assert_eq!(node.weight, expected);
            }
            // The escape costs the lightest symbol one more bit.
            if tree.nodes.len() > 3 {
                let bits: u64 = tree.nodes[1..].iter().map(|node| node.weight).sum();
                let lightest = tree.nodes[tree.escape() - 1].weight;
                assert_eq!(Ok(bits - lightest), cost(&counts, &optimal_lengths(&counts).unwrap()));
            }
        }
    }

    fn symbols() -> impl Strategy<Value = Vec<u8>> {
        (1..SYMBOLS as u8)
            .prop_flat_map(|kinds| prop::collection::vec(prop_oneof![0..3u8, 0..=kinds], 0..300))
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn fgk_keeps_a_huffman_tree(symbols in symbols()) {
            check_updates(&symbols, fgk::update, |_| true);
        }

        #[test]
        fn vitter_also_keeps_inner_nodes_before_leaves(symbols in symbols()) {
            check_updates(&symbols, vitter::update, |tree| {
                tree.nodes.iter().rev().is_sorted_by_key(|node| (node.weight, node.is_inner()))
            });
        }
    }
}
