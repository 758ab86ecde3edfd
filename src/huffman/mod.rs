//! Huffman codes over any kind of symbol. Nothing here knows about fax.
//!
//! It goes from weights to lengths, from lengths to words, and from words to decoding tables, and
//! you can join or leave at each step. It needs only `alloc`: with `default-features = false` it
//! builds without `std`.
//!
//! ```
//! use telefax::huffman::{CanonicalTable, Codebook};
//!
//! let code = Codebook::from_weights([("the", 10), ("of", 6), ("fax", 2), ("modem", 1)])?;
//! assert_eq!(code.word(&"the").unwrap().to_string(), "0");
//! assert_eq!(code.word(&"fax").unwrap().to_string(), "110");
//!
//! // To decode, show a table the next bits. It gives the symbol, and how many bits to drop.
//! let table = CanonicalTable::new(&code)?;
//! assert_eq!(table.get(0b110_0_10 << 58), Some((&"fax", 3)));
//! # Ok::<(), telefax::huffman::CodeError>(())
//! ```
//!
//! | You have | You want | Use |
//! |---|---|---|
//! | symbols and weights | the best code | [`Codebook::from_weights`], [`Codebook::from_weights_limited`] |
//! | lengths, as in DEFLATE | the canonical code | [`Codebook::from_lengths`] |
//! | words, as in T.4 | a checked code | [`Codebook::from_words`] |
//! | weights | only the lengths | [`optimal_lengths`], [`limited_lengths`], [`lengths_in_place`] |
//! | a code of short words | a symbol a look-up | [`DirectTable`] |
//! | a code of very short words | several symbols a look-up | [`MultiTable`] |
//! | a canonical code of any length | a small table | [`CanonicalTable`] |
//! | weights and lengths | to know how good they are | [`cost`], [`mean_length`], [`variance`], [`entropy`], [`kraft_sum`] |
//!
//! # What a limit on length costs
//!
//! ```
//! use telefax::huffman::{CodeError, cost, limited_lengths, optimal_lengths};
//!
//! let weights = [20, 17, 6, 3, 2, 2, 2, 1, 1, 1];
//! let lengths = optimal_lengths(&weights)?;
//! assert_eq!(lengths, [1, 2, 4, 5, 5, 5, 5, 5, 6, 6]);
//! assert_eq!(cost(&weights, &lengths)?, 140);
//! assert_eq!(cost(&weights, &limited_lengths(&weights, 4)?)?, 146);
//! assert_eq!(limited_lengths(&weights, 3), Err(CodeError::LimitTooShort));
//! # Ok::<(), CodeError>(())
//! ```
//!
//! # Edge cases
//!
//! | Case | Result |
//! |---|---|
//! | No symbols | An empty code, whose cost and entropy are 0 |
//! | One symbol | The word `0`, so that a stream is never longer in symbols than in bits |
//! | A weight of 0 | Length 0, which everywhere means that the symbol has no word |
//! | Equal weights | The earlier symbol's word is no longer than the later one's |
//! | Weights that add up past `u64::MAX` | [`CodeError::Overflow`] |
//! | Lengths that no code has | [`CodeError::Oversubscribed`] |
//! | Lengths that leave words unused | Accepted; the tables give `None` for those words |
//!
//! # Streams
//!
//! The `bitstream` feature adds coding over the readers and writers of the `bitstream-io` crate.
//! `write_stream` and `read_stream` do the whole job. For a format of your own, their parts are
//! `write_prelude` and `write_symbol` on [`Codebook`], and `read_prelude` and `read_symbol` on
//! [`CanonicalTable`].

mod canonical;
mod codebook;
mod error;
mod first_code;
pub(crate) mod lengths;
mod measures;
mod package_merge;
#[cfg(feature = "bitstream")]
pub(crate) mod prelude;
#[cfg(feature = "bitstream")]
mod stream;
mod table;
mod word;

pub use codebook::Codebook;
pub use error::CodeError;
pub use first_code::CanonicalTable;
pub use lengths::{lengths_in_place, optimal_lengths};
pub use measures::{cost, entropy, kraft_sum, mean_length, variance};
pub use package_merge::limited_lengths;
#[cfg(feature = "bitstream")]
pub use stream::{read_stream, write_stream};
pub use table::{DirectTable, MultiTable};
pub use word::CodeWord;
