//! T.4 and T.6 themselves. `mh` and `mr` decode one row, and `row_decoder` adds the framing.
//! `encode` goes the other way.

mod cursor;
pub(crate) mod encode;
pub(crate) mod eol;
mod fast_path;
mod fault;
mod format;
pub(crate) mod mh;
pub(crate) mod mr;
mod output;
mod pixel_step;
mod row_decoder;
mod run_index;
mod source;
pub(crate) mod tables;
mod uncompressed;

pub(crate) use cursor::Cursor;
pub use encode::Encoder;
pub(crate) use encode::{RowChooser, append_end_mark};
pub(crate) use fault::{Fault, FaultKind};
pub(crate) use format::Dialect;
pub use format::{Alignment, BitOrder, Coding, Format};
pub(crate) use output::{Discard, Output};
pub(crate) use row_decoder::{Attempt, Input, RowDecoder, Step, bit_length};
pub(crate) use source::{Segment, Source};
