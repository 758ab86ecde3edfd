//! An ITU-T T.4/T.6 fax codec: MH, MR and MMR (Group 3 and Group 4), in raw streams, TIFF and PDF.
//!
//! A picture, a scan or a PDF as a Group 4 TIFF, and a fax as PNGs:
//!
//! ```
//! use telefax::document::{FileFormat, Reader};
//! # let folder = tempfile::tempdir()?;
//! # std::fs::copy("testdata/sample.png", folder.path().join("scan.png"))?;
//! # std::env::set_current_dir(&folder)?;
//!
//! Reader::open("scan.png")?.save("fax.tif", FileFormat::Tiff)?;
//!
//! let fax = Reader::open("fax.tif")?;
//! for index in 0..fax.page_count() {
//!     let notes = fax.save_page(index, format!("page-{index}.png"), FileFormat::Png)?;
//!     notes.iter().for_each(|note| eprintln!("{note}")); // Damage, if there is any.
//! }
//! # assert_eq!(Reader::open("page-0.png")?.decode(0)?, Reader::open("scan.png")?.decode(0)?);
//! # Ok::<(), telefax::Error>(())
//! ```
//!
//! The codec alone:
//!
//! ```
//! use telefax::{Bitmap, Coding};
//!
//! let picture = Bitmap::from_fn(1728, 200, |x, y| x / 8 == y)?;
//! let stream = telefax::encode(&picture, Coding::Mmr)?;
//! let page = telefax::decode(&stream, Coding::Mmr, 1728)?;
//! assert_eq!(page.bitmap, picture);
//! assert!(page.info.damage.is_empty());
//! # Ok::<(), telefax::Error>(())
//! ```
//!
//! A [`Bitmap`] is packed pixels, with 1 for black. A [`Page`] adds resolution, tags and a
//! [`Damage`] report. A [`CodedPage`] is a page as a file holds it, to copy, recode or decode.
//!
//! **Bad rows are not an error by default.** They are concealed, and listed in the page's damage
//! report, so look at it; or choose [`OnDamage::Fail`] or [`OnDamage::Repair`] in the
//! [`DecodeOptions`]. No input makes the crate panic, and [`Limits`] bound what one may ask for.
//!
//! | To | Use | Feature |
//! |---|---|---|
//! | open any file by its content | [`document::Reader`] | `tiff` |
//! | do what the command does | [`document`] | `image`, `pdf-render` |
//! | rotate, deskew, despeckle, preview | [`cleanup`] | |
//! | code a whole stream | [`encode`], [`decode`] | |
//! | work row by row, in your own buffer | [`Encoder`], [`Decoder`] | |
//! | decode live data from a modem or T.38 | [`PushDecoder`] | |
//! | be a PDF's CCITTFaxDecode filter | [`CcittParams`] | |
//! | read a stream of unknown format | [`raw::Reader`] | |
//! | read and write TIFF | [`tiff::Reader`], [`tiff::write`], [`tiff::Writer`] | `tiff` |
//! | read and write scanned PDF | [`pdf::Reader`], [`pdf::Writer`] | `pdf` |
//! | make a fax of a picture, or a PNG of a fax | [`raster`] | `image` |
//! | let `image::open` read faxes | [`tiff::register_image_hook`] | `image` |
//! | build prefix codes of your own | [`huffman`] | `bitstream` for streams |
//! | see what a page costs | [`analysis`] | `analysis` |
//!
//! The default feature, `cli`, takes all of these and builds the command, so a library turns
//! default features off and names what it needs. With none, the crate is `no_std` with `alloc`;
//! `std`, which the others imply, chooses vector instructions at run time.

#![cfg_attr(
    not(feature = "cli"),
    allow(rustdoc::broken_intra_doc_links, reason = "the table links to every feature")
)]
#![cfg_attr(not(any(feature = "std", test)), no_std)]

extern crate alloc;

#[cfg(test)]
mod against_reference;
#[cfg(feature = "analysis")]
pub mod analysis;
#[cfg(feature = "image")]
mod bernsen;
mod bitmap;
mod bits;
#[cfg(feature = "tiff")]
mod cals;
pub mod cleanup;
mod codec;
mod coded;
mod damage;
mod decode;
#[cfg(feature = "tiff")]
pub mod document;
mod error;
pub mod huffman;
#[cfg(feature = "tiff")]
mod ifd;
mod limits;
#[cfg(any(feature = "image", feature = "pdf"))]
mod luma;
mod packed;
mod page;
#[cfg(feature = "pdf")]
pub mod pdf;
#[cfg(feature = "image")]
pub mod raster;
pub mod raw;
mod recover;
mod row;
#[cfg(feature = "tiff")]
mod sff;
mod signature;
mod simd;
#[cfg(feature = "tiff")]
pub mod tiff;

pub use bitmap::{Bitmap, Orientation};
pub use codec::{Alignment, BitOrder, Coding, Encoder, Format};
pub use coded::{CodedPage, Container, EncodeOptions, encode};
pub use damage::{Damage, DamageKind};
pub use decode::{
    CcittOutput, CcittParams, DecodeOptions, DecodedRow, Decoder, OnDamage, PushDecoder, decode,
    decode_with_options,
};
pub use error::{Error, ErrorKind, Result, Setting};
pub use limits::Limits;
pub use page::{Metadata, Note, NoteKind, Page, PageInfo, Paper, Resolution, Tag};
pub use row::PixelFormat;
