//! The writer handle, and raw streams written in one call.

use std::ffi::{c_char, c_void};
use std::io::Write;

use telefax::CodedPage;
use telefax::document::{self, FileFormat, FileWriter, OutputPage, Prepared, WriteOptions};

use crate::error::{Error, Out, Result, Status, given, guard, guard_new};
use crate::notes::Notes;
use crate::options::Options;
use crate::page::Page;
use crate::pointers;
use crate::reader::Reader;
use crate::sink::{Sink, WriteFn};

pub struct Writer {
    /// `None` once it is finished.
    output: Option<Output>,
    /// The format, and the coding that a name ending in `.g3` or `.g4` promises.
    defaults: WriteOptions,
    /// Those on the page that was last added.
    notes: Notes,
}

enum Output {
    Callback(document::Writer<Sink>),
    File(FileWriter),
}

impl Writer {
    fn new(output: Output, defaults: WriteOptions) -> Self {
        Self { output: Some(output), defaults, notes: Notes::default() }
    }

    fn write(&mut self, page: &OutputPage) -> Result<()> {
        Ok(match self.output.as_mut().ok_or_else(finished)? {
            Output::Callback(writer) => writer.write_page(page),
            Output::File(writer) => writer.write_page(page),
        }?)
    }

    fn write_prepared(&mut self, prepared: &Prepared) -> Result<()> {
        self.notes = Notes::new(prepared.notes());
        prepared.pages().iter().try_for_each(|page| self.write(page))
    }

    fn add(&mut self, page: &telefax::Page, options: &Options) -> Result<()> {
        let format = self.defaults.format();
        let is_by_keys = options.has_only_keys() && self.defaults == format.into();
        let encoding = match format {
            FileFormat::Tiff if is_by_keys => options.tiff_encoding(),
            FileFormat::Raw if is_by_keys => options.raw_encoding(),
            _ => {
                let prepared = options.writing(self.defaults)?.prepare(page.clone())?;
                return self.write_prepared(&prepared);
            }
        };
        self.notes = Notes::default();
        self.write(&CodedPage::encode(page, encoding)?.into())
    }
}

fn finished() -> String {
    "the writer is finished".to_owned()
}

/// # Safety
/// `write` is null, or can be called with `context`.
#[unsafe(no_mangle)]
unsafe extern "C" fn telefax_write_raw(
    page: Option<&Page>,
    options: Option<&Options>,
    write: Option<WriteFn>,
    context: *mut c_void,
    error: Out<Error>,
) -> Status {
    guard(error, || {
        // SAFETY: the caller vouches for the callback during this call, in which the sink ends.
        let mut sink = unsafe { Sink::new(write, context) }?;
        let (page, options) = (&given(page, "page")?.content, Options::or_default(options));
        if options.has_only_keys() {
            // A writer would add the end mark that the keys may have turned off.
            return Ok(sink.write_all(CodedPage::encode(page, options.raw_encoding())?.data())?);
        }
        let defaults = WriteOptions::new(FileFormat::Raw);
        Writer::new(Output::Callback(document::Writer::new(sink, &defaults)?), defaults)
            .add(page, &options)
    })
}

/// # Safety
/// `write` is null, or can be called with `context` until the writer is finished or freed.
#[unsafe(no_mangle)]
unsafe extern "C" fn telefax_writer_new(
    options: Option<&Options>,
    write: Option<WriteFn>,
    context: *mut c_void,
    writer: Out<Writer>,
    error: Out<Error>,
) -> Status {
    guard_new(writer, "writer", error, || {
        // SAFETY: the sink is dropped when the writer is finished or freed.
        let sink = unsafe { Sink::new(write, context) }?;
        let options = Options::or_default(options);
        let defaults = options.to.unwrap_or(FileFormat::Tiff.into());
        let mut output = document::Writer::new(sink, &options.container(defaults.format())?)?;
        if let Some(count) = options.page_count {
            output = output.with_page_count(count);
        }
        Ok(Writer::new(Output::Callback(output), defaults))
    })
}

/// # Safety
/// `path` is null or a string with a closing NUL.
#[unsafe(no_mangle)]
unsafe extern "C" fn telefax_writer_to_path(
    path: *const c_char,
    options: Option<&Options>,
    writer: Out<Writer>,
    error: Out<Error>,
) -> Status {
    guard_new(writer, "writer", error, || {
        // SAFETY: the caller promises the string, and only a copy is kept.
        let (path, options) = (unsafe { pointers::path(path) }?, Options::or_default(options));
        let defaults = options.to.or(WriteOptions::for_path(path));
        let defaults =
            defaults.ok_or_else(|| "the extension names no format; set `to`".to_owned())?;
        let file = FileWriter::create(path, &options.container(defaults.format())?)?;
        Ok(Writer::new(Output::File(file), defaults))
    })
}

#[unsafe(no_mangle)]
extern "C" fn telefax_writer_add_page(
    writer: Option<&mut Writer>,
    page: Option<&Page>,
    options: Option<&Options>,
    error: Out<Error>,
) -> Status {
    guard(error, || {
        given(writer, "writer")?.add(&given(page, "page")?.content, &Options::or_default(options))
    })
}

#[unsafe(no_mangle)]
extern "C" fn telefax_writer_copy_page(
    writer: Option<&mut Writer>,
    reader: Option<&Reader>,
    index: usize,
    options: Option<&Options>,
    error: Out<Error>,
) -> Status {
    guard(error, || {
        let writer = given(writer, "writer")?;
        let options = Options::or_default(options).writing(writer.defaults)?;
        writer.write_prepared(&given(reader, "reader")?.prepare(index, &options)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn telefax_writer_notes(writer: Option<&Writer>) -> Option<&Notes> {
    Some(&writer?.notes)
}

#[unsafe(no_mangle)]
extern "C" fn telefax_writer_finish(writer: Option<&mut Writer>, error: Out<Error>) -> Status {
    guard(error, || {
        match given(writer, "writer")?.output.take().ok_or_else(finished)? {
            Output::Callback(writer) => _ = writer.finish()?,
            Output::File(writer) => writer.finish()?.commit()?,
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn telefax_writer_free(_: Option<Box<Writer>>) {}
