//! The DigiFax header, which mgetty and Ghostscript put before each page of a `.g3` file.

use core::ops::Range;

use crate::page::Resolution;

const SIGNATURE: &[u8] = b"\0PC Research, Inc";
const HEADER_BYTES: usize = 64;
/// This byte is 0 for standard resolution and 1 for fine.
const FINE_FLAG: usize = 29;

/// The data between one header and the next: all of it, in a file that has none.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) bytes: Range<usize>,
    /// What the header says, if there is one.
    pub(super) resolution: Option<Resolution>,
}

impl Section {
    /// The section of `file` that starts at `start`.
    pub(super) fn at(file: &[u8], mut start: usize) -> Self {
        let mut resolution = None;
        if file[start..].starts_with(SIGNATURE) {
            let is_fine = file.get(start + FINE_FLAG).is_some_and(|&flag| flag != 0);
            resolution = Some(if is_fine { Resolution::FINE } else { Resolution::STANDARD });
            start = file.len().min(start + HEADER_BYTES);
        }
        let length = file[start..].windows(SIGNATURE.len()).position(|bytes| bytes == SIGNATURE);
        Self { bytes: start..length.map_or(file.len(), |length| start + length), resolution }
    }
}
