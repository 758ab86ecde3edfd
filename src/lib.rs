//! An ITU-T T.4/T.6 fax codec.

#![cfg_attr(not(any(feature = "std", test)), no_std)]

extern crate alloc;

#[cfg(test)]
mod against_reference;
#[cfg(feature = "analysis")]
pub mod analysis;
mod bitmap;
mod bits;
mod codec;
mod coded;
mod damage;
#[cfg(all(feature = "image", feature = "pdf"))]
pub mod document;
mod error;
pub mod huffman;
mod limits;
mod page;
#[cfg(feature = "pdf")]
pub mod pdf;
#[cfg(feature = "image")]
pub mod raster;
pub mod raw;
mod recover;
mod row;
mod simd;
mod stream;
#[cfg(feature = "tiff")]
pub mod tiff;

pub use bitmap::{Bitmap, Orientation};
pub use codec::{Alignment, BitOrder, Coding, Encoder, Format};
pub use coded::{CodedPage, Container, EncodeOptions};
pub use damage::{Damage, DamageKind};
pub use error::{Error, ErrorKind, Result};
pub use limits::Limits;
pub use page::{Metadata, Page, PageInfo, Paper, Resolution, Tag};
pub use recover::{DecodeOptions, OnDamage};
pub use row::PixelFormat;
pub use stream::{CcittOutput, CcittParams, DecodedRow, Decoder, PushDecoder, decode, encode};
