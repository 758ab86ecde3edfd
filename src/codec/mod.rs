//! T.4 and T.6 themselves. `mh` and `mr` code one row; `scanner` and `encoder` add the framing.

mod encoder;
pub(crate) mod eol;
mod fault;
mod format;
pub(crate) mod mh;
pub(crate) mod mr;
mod run_index;
mod scanner;
mod smallest;
mod stretch;
pub(crate) mod tables;
mod uncompressed;

pub use encoder::Encoder;
pub(crate) use encoder::append_end_mark;
pub(crate) use fault::{Fault, FaultKind};
pub(crate) use format::Dialect;
pub use format::{Alignment, BitOrder, Coding, Format};
pub(crate) use scanner::{Attempt, Cursor, Input, Scanner, Step, bit_length};
pub(crate) use smallest::RowChooser;
