//! Coded streams without a container: whole, row by row, or as they arrive.

mod ccitt_params;
mod decoder;
mod push;
mod rows;
mod whole;

pub use ccitt_params::{CcittOutput, CcittParams};
pub use decoder::Decoder;
pub use push::PushDecoder;
pub use rows::DecodedRow;
pub(crate) use whole::decode_bitmap;
pub use whole::{decode, encode};
