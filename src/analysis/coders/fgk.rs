//! Faller, Gallager and Knuth's way to count a symbol in an adaptive tree.

use super::tree::{ROOT, Tree};

/// From the leaf up, each node first changes places with the first node of its weight. It can
/// then gain 1 and leave the list in order.
pub(super) fn update(tree: &mut Tree, symbol: u8) {
    let mut place = tree.leaf(symbol).unwrap_or_else(|| tree.add_leaf(symbol));
    while place != ROOT {
        let weight = tree.nodes[place].weight;
        let leader = tree.leader(place, |node| node.weight == weight);
        // The escape's sibling weighs as much as its parent, which is about to gain 1 as well.
        if leader != tree.parents[place] {
            tree.swap(place, leader);
            place = leader;
        }
        tree.nodes[place].weight += 1;
        place = tree.parents[place];
    }
    tree.nodes[ROOT].weight += 1;
}
