//! How much a file may ask for. Small files can say a great deal, by compression and by reuse.

use std::borrow::Cow;
use std::collections::HashSet;

use hayro_syntax::object::{Dict, FromBytes, ObjectIdentifier, Stream};

use super::filters::{self, Chain, Core};
use super::find;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Allowance, Limits};

const MIB: usize = 1 << 20;

/// An object, and for an inline image its offset in that object's stream.
pub(super) type Origin = (ObjectIdentifier, usize);

pub(super) struct Budget {
    limits: Limits,
    /// Work is counted in bytes of drawing instructions.
    work_for_a_page: usize,
    work_left_on_page: usize,
    work_left_in_file: usize,
    allowance: Allowance,
    seen: HashSet<Origin>,
}

impl Budget {
    pub(super) fn new(file_size: usize, limits: Limits) -> Self {
        Self {
            limits,
            work_for_a_page: file_size.saturating_mul(4).saturating_add(16 * MIB),
            work_left_on_page: 0,
            work_left_in_file: file_size.saturating_mul(32).saturating_add(64 * MIB),
            allowance: Allowance::new(limits, file_size as u64),
            seen: HashSet::new(),
        }
    }

    pub(super) fn start_page(&mut self) {
        self.work_left_on_page = self.work_for_a_page.min(self.work_left_in_file);
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<()> {
        let granted = work.min(self.work_left_on_page);
        self.work_left_on_page -= granted;
        self.work_left_in_file -= granted;
        if granted < work {
            let message = "the drawing instructions are too long for a scan in a file of this size";
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(())
    }

    /// The data of a stream that is not an image.
    pub(super) fn unpack(&mut self, stream: &Stream<'_>) -> Result<Vec<u8>> {
        let raw = stream.raw_data();
        self.spend(raw.len() + stream.dict().data().len())?;
        let chain = Chain::of(stream.dict());
        if !matches!(chain.core, Core::Plain) {
            return Err(Error::unsupported(
                "a stream is packed in a way that telefax cannot read; \
                 try `qpdf --stream-data=uncompress IN.pdf OUT.pdf` first",
            ));
        }
        self.unwrap(&chain, raw)
    }

    /// Takes a chain's wrappers off `data`.
    pub(super) fn unwrap(&mut self, chain: &Chain<'_>, data: Cow<'_, [u8]>) -> Result<Vec<u8>> {
        let mut room = self.work_left_on_page;
        let data = chain.unwrap(data, &mut room);
        self.spend(self.work_left_on_page - room)?;
        data.map(Cow::into_owned)
    }

    /// Accounts for one showing of an image whose stream has `stored` bytes, and may unpack to
    /// `unpacked`. The stream pays only for the first.
    pub(super) fn claim(
        &mut self,
        origin: Origin,
        (width, height): (u32, u32),
        (stored, unpacked): (usize, usize),
    ) -> Result<()> {
        self.limits.check_size(width, height)?;
        if self.seen.insert(origin) {
            return self.allowance.spend_page(width, height, stored as u64);
        }
        let pixels = u64::from(width.max(64)) * u64::from(height);
        self.allowance.spend_pixels(pixels.max(unpacked as u64 * 8))
    }
}

/// Tries out the object and cross-reference streams, which `hayro_syntax` unpacks without a bound.
pub(super) fn check_structure(file: &[u8]) -> Result<()> {
    let mut room = file.len().saturating_mul(16).saturating_add(4 * MIB);
    let mut rest = file;
    while let Some(start) = find(rest, b"obj") {
        rest = rest[start + 3..].trim_ascii_start();
        let object = &rest[..find(rest, b"obj").unwrap_or(rest.len())];
        if let Some(dict) = Dict::from_bytes(object)
            && (dict.contains_key("First") || dict.contains_key("W"))
            && let Some(data) = rest[dict.data().len()..].trim_ascii_start().strip_prefix(b"stream")
        {
            let data = data.trim_ascii_start();
            let data = &data[..find(data, b"endstream").unwrap_or(data.len())];
            room = room.checked_sub(data.len()).ok_or_else(filters::too_large)?;
            // Any other fault is for the parser to judge.
            if let Err(error) = Chain::of(&dict).unwrap(data.into(), &mut room)
                && error.kind() == ErrorKind::Limit
            {
                return Err(error);
            }
        }
    }
    Ok(())
}
