//! Vitter's way to count a symbol in an adaptive tree.
//!
//! Among nodes of one weight, it lists the inner ones before the leaves. That is the tie-break that
//! makes a static code shallowest, and it bounds the loss against one to a bit a symbol.

use super::tree::{ROOT, Tree};

pub(super) fn update(tree: &mut Tree, symbol: u8) {
    let found = tree.leaf(symbol).unwrap_or_else(|| tree.add_leaf(symbol));
    let weight = tree.nodes[found].weight;
    let leaf = tree.leader(found, |node| node.weight == weight && !node.is_inner());
    tree.swap(found, leaf);
    // The escape's sibling would slide past its own parent, so it waits until that has gained.
    let waits = leaf + 1 == tree.escape();
    let mut place = if waits { tree.parents[leaf] } else { leaf };
    while place != ROOT {
        place = slide_and_increment(tree, place);
    }
    tree.nodes[ROOT].weight += 1;
    if waits {
        slide_and_increment(tree, leaf);
    }
}

/// Adds 1 to a node and moves it up the list to where it then belongs. Gives the parent that gains.
fn slide_and_increment(tree: &mut Tree, from: usize) -> usize {
    tree.nodes[from].weight += 1;
    let (node, former_parent) = (tree.nodes[from], tree.parents[from]);
    let rank = (node.weight, node.is_inner());
    let to = tree.leader(from, |other| (other.weight, other.is_inner()) < rank).max(ROOT + 1);
    (to..from).rev().for_each(|place| tree.swap(place, place + 1));
    // A leaf passes nodes of its old weight, so its new place is the heavier for it. An inner node
    // passes leaves of its new weight, so its old place is.
    if node.is_inner() { former_parent } else { tree.parents[to] }
}
