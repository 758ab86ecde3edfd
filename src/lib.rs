//! An ITU-T T.4/T.6 fax codec.

#![cfg_attr(not(any(feature = "std", test)), no_std)]

extern crate alloc;

mod bitmap;
mod damage;
mod error;
mod limits;
mod page;
#[cfg(feature = "image")]
pub mod raster;

pub use bitmap::{Bitmap, Orientation};
pub use damage::{Damage, DamageKind};
pub use error::{Error, ErrorKind, Result};
pub use limits::Limits;
pub use page::{Metadata, Page, PageInfo, Paper, Resolution, Tag};
