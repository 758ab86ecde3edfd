//! Raw streams.

mod detecting;
#[path = "../raw_bits/mod.rs"]
mod raw_bits;
mod sample;
mod splitting;
