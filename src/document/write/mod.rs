//! From a page's content to a file: `options` says what is wanted, `prepare` makes the page so,
//! `writer` stores it, and `file` and `staged` give the result its name only when it is whole.

mod coding;
mod file;
mod format;
mod inputs;
mod options;
mod pixels;
mod prepare;
mod prepared;
mod save;
mod staged;
mod writer;

pub use file::FileWriter;
pub use format::FileFormat;
pub use options::WriteOptions;
pub use prepared::{OutputPage, Prepared};
pub use staged::StagedFile;
pub use writer::Writer;
