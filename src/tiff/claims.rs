//! Keeps a small file from claiming a huge output.
//!
//! The limit on a page's pixels is not enough: a directory costs a hundred bytes, and any number
//! of them can point at one strip. So each byte of the file pays once, for as many pixels as it
//! could honestly code, and what is left unpaid is held to an allowance for the whole file.

use std::io::{Read, Seek};

use super::chain::Chain;
use super::directory::Directory;
use super::file::File;
use crate::error::Result;
use crate::limits::{Allowance, Limits};

/// Values up to this size are often shared between pages, and cost no more than their field.
const SMALL_VALUE: u64 = 64;

/// Checks the claims of all pages together, before any is read.
pub(super) fn audit<R: Read + Seek>(
    file: &mut File<R>,
    chain: &Chain,
    limits: Limits,
) -> Result<()> {
    let mut allowance = Allowance::new(limits, file.length.saturating_sub(chain.size));
    for &offset in &chain.directories {
        let mut directory = Directory::read(file, offset)?;
        let values = directory.tags_of_any_size().map(|tag| directory.size_of(tag));
        allowance.spend_bytes(values.filter(|&size| size > SMALL_VALUE).sum())?;
        // A page that cannot be read claims nothing, and must not cost the others.
        if let Ok(extent) = directory.extent(chain, limits) {
            let bytes = extent.places.iter().map(|place| place.end - place.start);
            allowance.spend_page(
                extent.coded_width,
                extent.coded_rows,
                bytes.fold(0, u64::saturating_add),
            )?;
        }
    }
    Ok(())
}
