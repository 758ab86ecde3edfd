//! Raw streams: fax data with no container to say what it is.
//!
//! A [`Reader`] takes a `.g3` file from a modem, or a stream out of a PDF, works out whatever the
//! [`Hints`] leave open, and gives the pages. Its [`Detection`] tells what was found and what had
//! to be assumed. Data that is no fax is refused.
//!
//! ```
//! use telefax::raw::{Hints, Reader};
//! use telefax::{BitOrder, Bitmap, Coding, DecodeOptions, Format, Limits};
//!
//! let picture = Bitmap::from_fn(2048, 100, |x, y| x / 50 == y / 3)?;
//! let format = Format::new(Coding::Mr).with_bit_order(BitOrder::LsbFirst);
//! let file = telefax::encode(&picture, format)?;
//!
//! for page in Reader::new(&file, Hints::new(), Limits::default())? {
//!     let page = page?;
//!     assert_eq!((page.format().coding(), page.width()), (Coding::Mr, 2048));
//!     assert_eq!(page.decode(&DecodeOptions::new())?.bitmap, picture);
//! }
//! # Ok::<(), telefax::Error>(())
//! ```

// `splitter` cuts the file into pages. `search` lists the ways to read a page, `width` proposes
// widths for each, `probe` decodes the page that way, and `evidence` says how unlikely the result
// would be by chance.
//
// Every sort here, in `ifd` and in `tiff` is `sort_by_cached_key` with a `u64` key. They then share
// one copy of the standard sort, which saves 9 kB of WebAssembly.
mod budget;
mod detection;
mod digifax;
mod evidence;
mod hints;
mod marks;
mod page_break;
mod probe;
mod reader;
mod search;
mod splitter;
mod trial;
mod width;

pub use detection::{Basis, Detection, Property};
pub use hints::Hints;
pub use reader::Reader;
