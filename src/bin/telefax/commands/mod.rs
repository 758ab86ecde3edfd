//! One file for each subcommand, and two for what pairs of them share.

pub mod analyze;
pub mod check;
pub mod convert;
pub mod decode;
pub mod encode;
mod fax_output;
pub mod info;

pub mod man;
mod records;
