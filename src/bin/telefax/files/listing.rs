//! From the arguments to a list of input files.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::report::{Failure, Outcome, name_of};

/// Whether a path stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The arguments, with each folder replaced by the files in it that are not hidden.
pub fn list(arguments: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    if arguments.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err(Failure::Usage("standard input can be read only once".into()));
    }
    let mut files = Vec::new();
    for path in arguments {
        if is_standard_stream(path) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        match files_in(path) {
            Ok(found) if found.is_empty() => {
                return Err(Failure::of_file(name_of(path), "the folder holds no files"));
            }
            Ok(found) => files.extend(found),
            Err(error) => return Err(Failure::of_file(name_of(path), error)),
        }
    }
    Ok(files)
}

fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") && entry.path().is_file() {
            files.push(entry.path());
        }
    }
    files.sort_by_cached_key(|path| {
        (natural_key(path.as_os_str().as_encoded_bytes()), path.clone())
    });
    Ok(files)
}

/// A key by which `page2` comes before `page10`: each number is padded to the same length.
fn natural_key(name: &[u8]) -> Vec<u8> {
    const DIGITS: usize = 20;
    let mut key = Vec::new();
    for piece in name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if piece[0].is_ascii_digit() {
            key.resize(key.len() + DIGITS.saturating_sub(piece.len()), b'0');
        }
        key.extend(piece.to_ascii_lowercase());
    }
    key
}
