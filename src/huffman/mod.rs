//! Prefix codes over any kind of symbol. Nothing here knows about fax.

mod codebook;
mod error;
mod table;
mod word;

pub use codebook::Codebook;
pub use error::CodeError;
pub use table::{DirectTable, MultiTable};
pub use word::CodeWord;
