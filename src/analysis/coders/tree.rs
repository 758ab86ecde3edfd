//! The tree of an adaptive Huffman code.
//!
//! A tree is a Huffman tree just when its nodes can be listed by falling weight with siblings side
//! by side. So that list is the tree here: the root is at place 0, and siblings are at 1 and 2, at
//! 3 and 4, and so on. The last node is the escape, of weight 0, for symbols not yet seen.

use crate::analysis::runs::SYMBOLS;

pub(super) const ROOT: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Leaf { symbol: u8 },
    Escape,
    Inner { first_child: usize },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) weight: u64,
    pub(super) kind: Kind,
}

impl Node {
    pub(super) fn is_inner(&self) -> bool {
        matches!(self.kind, Kind::Inner { .. })
    }
}

pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
    /// By place. A node that moves takes its children along, but gets the parent of its new place.
    pub(super) parents: Vec<usize>,
    /// By symbol.
    leaves: [Option<usize>; SYMBOLS],
}

impl Tree {
    pub(super) fn new() -> Self {
        let nodes = vec![Node { weight: 0, kind: Kind::Escape }];
        Self { nodes, parents: vec![ROOT], leaves: [None; SYMBOLS] }
    }

    pub(super) fn leaf(&self, symbol: u8) -> Option<usize> {
        self.leaves[usize::from(symbol)]
    }

    pub(super) fn escape(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Splits the escape into a leaf of weight 0 and a new escape, and gives the leaf's place.
    pub(super) fn add_leaf(&mut self, symbol: u8) -> usize {
        let (parent, leaf) = (self.escape(), self.nodes.len());
        self.nodes[parent].kind = Kind::Inner { first_child: leaf };
        self.nodes
            .extend([Kind::Leaf { symbol }, Kind::Escape].map(|kind| Node { weight: 0, kind }));
        self.parents.extend([parent; 2]);
        self.leaves[usize::from(symbol)] = Some(leaf);
        leaf
    }

    /// The first place of the unbroken line of nodes up to `place` that `belongs` holds for.
    pub(super) fn leader(&self, place: usize, belongs: impl Fn(&Node) -> bool) -> usize {
        place - self.nodes[..place].iter().rev().take_while(|node| belongs(node)).count()
    }

    /// Swaps two subtrees, of which neither holds the other.
    pub(super) fn swap(&mut self, a: usize, b: usize) {
        self.nodes.swap(a, b);
        for place in [a, b] {
            match self.nodes[place].kind {
                Kind::Leaf { symbol } => self.leaves[usize::from(symbol)] = Some(place),
                Kind::Inner { first_child } => {
                    self.parents[first_child..first_child + 2].fill(place)
                }
                Kind::Escape => {}
            }
        }
    }
}
