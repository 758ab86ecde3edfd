//! PDF out, and the CCITT images of a scanned PDF in.
//!
//! Coded data goes in and comes out as it is wherever that is possible. Nothing is rendered: a
//! page that shows anything but CCITT images is refused.
//!
//! ```
//! use telefax::{Bitmap, CodedPage, Coding, DecodeOptions, Limits, Page, Resolution, pdf};
//!
//! let bitmap = Bitmap::from_fn(1728, 200, |x, y| x / 8 == y)?;
//! let page = Page::new(bitmap).with_resolution(Resolution::FINE);
//! let mut writer = pdf::Writer::new(Vec::new());
//! writer.write_page(&CodedPage::encode(&page, Coding::Mmr)?)?;
//! let file = writer.finish()?;
//!
//! let images = pdf::Reader::new(file, Limits::default())?.images(0)?;
//! assert_eq!(images[0].decode(&DecodeOptions::new())?, page);
//! # Ok::<(), telefax::Error>(())
//! ```

mod info;
mod read;
mod sheet;
mod writer;

pub use read::Reader;
pub use writer::Writer;

const POINTS_PER_INCH: f64 = 72.0;
