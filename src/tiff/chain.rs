//! Following the links from directory to directory.

use std::collections::HashSet;
use std::io::{Read, Seek};

use super::directory::Directory;
use super::file::File;
use super::tags::{COMPRESSION, IMAGE_LENGTH, IMAGE_WIDTH, STRIP_OFFSETS};
use crate::error::{Error, Result};
use crate::limits::Limits;

/// Where the pages of a file are.
pub(super) struct Chain {
    /// The offset of each page's directory.
    pub(super) directories: Vec<u64>,
    /// The bytes that the directories take.
    pub(super) size: u64,
    /// Why pages may be missing.
    pub(super) fault: Option<Error>,
    /// In order, the offsets at which a directory or a page's data starts.
    landmarks: Vec<u64>,
}

impl Chain {
    /// Follows the links for as long as they lead anywhere new.
    pub(super) fn follow<R: Read + Seek>(file: &mut File<R>, limits: Limits) -> Result<Self> {
        let mut chain =
            Self { directories: Vec::new(), size: 0, fault: None, landmarks: Vec::new() };
        let (mut visited, mut offset, length) = (HashSet::new(), file.first_directory, file.length);
        while offset != 0 {
            if offset >= length {
                chain.note("the file ends before the next directory");
                break;
            }
            if !visited.insert(offset) {
                chain.note("the directories form a loop");
                break;
            }
            // Only overlapping directories add up to more than the file, and to read them all would
            // take quadratic time. Twice the length leaves room for one link into junk.
            if chain.size / 2 > length {
                chain.note("the directories overlap");
                break;
            }
            limits.check_pages(visited.len())?;
            let mut directory = Directory::read(file, offset)?;
            chain.size += directory.size;
            let essentials = [IMAGE_WIDTH, IMAGE_LENGTH, COMPRESSION, STRIP_OFFSETS];
            if essentials.into_iter().any(|tag| directory.has(tag)) {
                chain.directories.push(offset);
                chain.landmarks.push(offset);
                chain.landmarks.extend(directory.integer(directory.segment_tags().0)?);
            } else {
                chain.note("a directory describes no page");
            }
            offset = directory.link.unwrap_or_else(|| {
                chain.note("the file ends inside a directory");
                0
            });
        }
        if chain.directories.is_empty() {
            return Err(chain
                .fault
                .unwrap_or_else(|| Error::malformed("the TIFF file has no pages")));
        }
        chain.landmarks.sort_unstable();
        Ok(chain)
    }

    fn note(&mut self, fault: &str) {
        self.fault.get_or_insert_with(|| {
            Error::malformed(match self.directories.len() {
                0 => format!("the TIFF file is broken: {fault}"),
                pages => format!("pages may be missing after page {pages}: {fault}"),
            })
        });
    }

    /// Where the next thing after `offset` starts.
    pub(super) fn landmark_after(&self, offset: u64) -> Option<u64> {
        self.landmarks.get(self.landmarks.partition_point(|&start| start <= offset)).copied()
    }
}
