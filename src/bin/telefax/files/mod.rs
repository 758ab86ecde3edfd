//! Finding and reading inputs; naming outputs and writing them atomically.

pub mod destination;
pub mod input;
pub mod listing;
pub mod naming;
pub mod sink;
mod staged;
