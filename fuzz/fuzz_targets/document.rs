//! Any options by name, then a zero byte and a file of any kind, PDF among them. What is written of
//! its pages must open again.

#![no_main]

use std::io::Cursor;
use std::panic;

use telefax::document::{FileFormat, ReadOptions, Reader, WriteOptions, Writer};

libfuzzer_sys::fuzz_target!(init: allow_panics_in_dependencies(), |input: &[u8]| {
    let Some(end) = input.iter().position(|&byte| byte == 0) else { return };
    let (reading, writing) = options(&String::from_utf8_lossy(&input[..end]));
    let Ok(reader) = Reader::with_options(Cursor::new(&input[end + 1..]), &reading) else { return };
    for prepared in (0..reader.page_count().min(3)).flat_map(|index| reader.prepare(index, &writing)) {
        for page in prepared.pages() {
            let mut writer = Writer::new(Vec::new(), &writing).unwrap();
            writer.write_page(page).unwrap();
            let file = writer.finish().unwrap();
            // A raw stream does not say what it is.
            if writing.format() != FileFormat::Raw {
                Reader::from_bytes(file).unwrap().content(0).unwrap();
            }
        }
    }
});

/// From the extension of the output, then a `name=value` a line.
fn options(text: &str) -> (ReadOptions, WriteOptions) {
    let mut lines = text.lines();
    let extension = lines.next().unwrap_or_default();
    let mut writing = extension.parse().unwrap_or(WriteOptions::new(FileFormat::Tiff));
    let mut reading = ReadOptions::new();
    for (name, value) in lines.filter_map(|line| line.split_once('=')) {
        let _ = (reading.set(name, value), writing.set(name, value));
    }
    // An A4 page at standard resolution is within these limits.
    (reading.with_decoding(telefax_fuzz::options(0)), writing)
}

/// The PDF reader turns a panic into an error, so only one in our own code is a finding. Any that
/// is not caught still ends the run.
fn allow_panics_in_dependencies() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("registry")) {
            abort(panic);
        }
    }));
}
