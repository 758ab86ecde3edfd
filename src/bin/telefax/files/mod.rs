//! Finding and reading inputs; naming outputs and writing them atomically.

pub mod destination;
pub mod input;
mod interrupt;
pub mod listing;
pub mod naming;
pub mod sink;
mod staged;
