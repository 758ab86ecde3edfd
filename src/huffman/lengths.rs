//! From weights to the lengths of a minimum-redundancy code, by Moffat and Katajainen's method.
//!
//! Huffman's algorithm joins the two lightest nodes until one is left. If the leaves are sorted,
//! the joined nodes come out sorted too, so two queues stand in for a heap. Both fit in the array
//! of weights, since each join frees at least as many slots as it fills.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::error::CodeError;

/// The word lengths that code these weights in the fewest bits, in the order of the weights.
///
/// Of all such codes, this one has the shortest longest word and the least variance.
///
/// ```
/// assert_eq!(telefax::huffman::optimal_lengths(&[1, 10, 0, 6, 2])?, [3, 1, 0, 2, 3]);
/// # Ok::<(), telefax::huffman::CodeError>(())
/// ```
///
/// # Errors
/// If the weights add up to more than `u64::MAX`.
pub fn optimal_lengths(weights: &[u64]) -> Result<Vec<u8>, CodeError> {
    lengths_by(weights, lengths_in_place)
}

/// Replaces weights, sorted heaviest first, by their [`optimal_lengths`], in linear time and with
/// no other memory.
///
/// ```
/// let mut slots = [10, 6, 2, 1, 1, 1];
/// telefax::huffman::lengths_in_place(&mut slots)?;
/// assert_eq!(slots, [1, 2, 4, 4, 4, 4]);
/// # Ok::<(), telefax::huffman::CodeError>(())
/// ```
///
/// # Errors
/// If the weights are not sorted, or add up to more than `u64::MAX`. They are then unchanged.
pub fn lengths_in_place(weights: &mut [u64]) -> Result<(), CodeError> {
    if !weights.is_sorted_by_key(Reverse) {
        return Err(CodeError::Unsorted);
    }
    check_total(weights)?;
    let used = weights.partition_point(|&weight| weight > 0);
    match &mut weights[..used] {
        [] => {}
        [only] => *only = 1,
        slots => {
            join_lightest(slots);
            parents_to_depths(slots);
            depths_to_lengths(slots);
        }
    }
    Ok(())
}

/// The lengths that `method` gives, in the order of the weights. It is shown the weights other
/// than 0, heaviest first and with a total that fits 64 bits, and overwrites them with lengths.
pub(crate) fn lengths_by(
    weights: &[u64],
    method: impl FnOnce(&mut [u64]) -> Result<(), CodeError>,
) -> Result<Vec<u8>, CodeError> {
    check_total(weights)?;
    let mut order: Vec<usize> = (0..weights.len()).filter(|&index| weights[index] > 0).collect();
    order.sort_by_key(|&index| Reverse(weights[index]));
    let mut slots: Vec<u64> = order.iter().map(|&index| weights[index]).collect();
    method(&mut slots)?;
    let mut lengths = vec![0; weights.len()];
    for (index, length) in order.into_iter().zip(slots) {
        // Weight grows geometrically from a leaf up, so 64 bits of it keep a tree under 256 deep.
        lengths[index] = length as u8;
    }
    Ok(lengths)
}

fn check_total(weights: &[u64]) -> Result<(), CodeError> {
    let total = weights.iter().try_fold(0u64, |total, &weight| total.checked_add(weight));
    total.map(drop).ok_or(CodeError::Overflow)
}

/// Builds the inner nodes from the last slot down to the root in slot 1. A node's slot holds its
/// weight until it is joined, and then the slot of its parent.
fn join_lightest(slots: &mut [u64]) {
    let (mut leaves_left, mut lightest_inner) = (slots.len(), slots.len() - 1);
    for parent in (1..slots.len()).rev() {
        let mut weight = 0;
        for _ in 0..2 {
            // A tie goes to the leaf, which keeps the tree shallow.
            let takes_inner = lightest_inner > parent
                && (leaves_left == 0 || slots[lightest_inner] < slots[leaves_left - 1]);
            if takes_inner {
                weight += core::mem::replace(&mut slots[lightest_inner], parent as u64);
                lightest_inner -= 1;
            } else {
                leaves_left -= 1;
                weight += slots[leaves_left];
            }
        }
        slots[parent] = weight;
    }
}

/// A parent lies left of its children, so one pass gives each inner node its depth.
fn parents_to_depths(slots: &mut [u64]) {
    slots[1] = 0;
    for node in 2..slots.len() {
        slots[node] = slots[slots[node] as usize] + 1;
    }
}

/// The places at each depth that no inner node takes go to the heaviest leaves that are left.
fn depths_to_lengths(slots: &mut [u64]) {
    let (mut next_inner, mut next_leaf) = (1, 0);
    let (mut depth, mut places) = (0, 1);
    while places > 0 {
        let inner = slots[next_inner..].iter().take_while(|&&slot| slot == depth).count();
        let leaves = places - inner;
        slots[next_leaf..next_leaf + leaves].fill(depth);
        (next_inner, next_leaf) = (next_inner + inner, next_leaf + leaves);
        (depth, places) = (depth + 1, 2 * inner);
    }
}
