//! What a page costs, and what it could.
//!
//! [`Statistics`] counts the runs and the two-dimensional modes of pages, and trains a table on
//! them. A [`Sample`] keeps the runs themselves, to try other [`Coder`]s on. No fax machine reads
//! those codes: they measure how good the standard's table is.
//!
//! For what a page costs as a fax, code it with [`CodedPage::encode`](crate::CodedPage::encode).
//!
//! ```
//! use telefax::analysis::{Coder, Colour, Sample, Statistics};
//! use telefax::{Bitmap, Limits};
//!
//! let stripes = Bitmap::from_fn(1728, 100, |x, _| x % 48 >= 40)?;
//!
//! let mut statistics = Statistics::new();
//! statistics.add(&stripes);
//! assert!(statistics.runs(Colour::Black).eq([(8, 3600)]));
//!
//! let mut sample = Sample::new(Limits::default());
//! sample.add(&stripes)?;
//! assert!(sample.coded_size(Coder::Trained)?.bytes < sample.coded_size(Coder::T4)?.bytes);
//! # Ok::<(), telefax::Error>(())
//! ```

mod coders;
mod modes;
mod runs;
mod sample;
mod statistics;
mod table;

pub use coders::{CodedSize, Coder};
pub use modes::{Mode, ModeUse};
pub use runs::Colour;
pub use sample::Sample;
pub use statistics::Statistics;
