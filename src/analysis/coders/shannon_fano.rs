//! Fano's code: split the sorted symbols where the two sides weigh most nearly the same, give the
//! sides a bit each, and go on within them. It works from the root down, where Huffman's works
//! from the leaves up, and so it can miss the best code.

use crate::huffman::CodeError;
use crate::huffman::lengths::lengths_by;

pub(super) fn lengths(weights: &[u64]) -> Result<Vec<u8>, CodeError> {
    lengths_by(weights, |slots| {
        split(slots, 0);
        Ok(())
    })
}

/// Replaces the weights under a node at `depth` by their lengths.
fn split(slots: &mut [u64], depth: u64) {
    let total: u64 = slots.iter().sum();
    let imbalances = slots.iter().scan(0, |left, weight| {
        *left += weight;
        Some(left.abs_diff(total - *left))
    });
    match (1..slots.len()).zip(imbalances).min_by_key(|&(_, imbalance)| imbalance) {
        Some((middle, _)) => {
            let (left, right) = slots.split_at_mut(middle);
            split(left, depth + 1);
            split(right, depth + 1);
        }
        None => slots.fill(depth.max(1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::{cost, optimal_lengths};

    #[test]
    fn it_can_miss_the_best_code() {
        let weights = [15, 7, 6, 6, 5];
        assert_eq!(lengths(&weights), Ok(vec![2, 2, 2, 3, 3]));
        assert_eq!(cost(&weights, &lengths(&weights).unwrap()), Ok(89));
        assert_eq!(cost(&weights, &optimal_lengths(&weights).unwrap()), Ok(87));
    }
}
