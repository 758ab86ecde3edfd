//! A TIFF file as if one directory were its only one.
//!
//! The `tiff` crate reads the first directory whatever page is wanted, and gives up if that one is
//! of a kind that it does not know. It never sees the others through this view.

use std::io::{self, Read, Seek, SeekFrom};

use super::directory::{Directory, Layout};

pub(super) struct View<R> {
    input: R,
    position: u64,
    /// Bytes to show in place of the file's, by offset.
    patches: Vec<(u64, Vec<u8>)>,
    reverse_bits: bool,
}

impl<R: Read + Seek> View<R> {
    /// Shows `directory`, which may have been changed, as the one at `offset` that the header
    /// points at and that links to no other.
    pub(super) fn new(
        mut input: R,
        layout: Layout,
        offset: u64,
        directory: Directory,
    ) -> io::Result<Self> {
        let Directory { start, mut entries, .. } = directory;
        entries.resize(entries.len() + layout.variant.offset_size(), 0);
        let pointer = (
            layout.variant.offset_size() as u64,
            layout.bytes(offset, layout.variant.offset_size()),
        );
        input.rewind()?;
        Ok(Self {
            input,
            position: 0,
            patches: vec![pointer, (start, entries)],
            reverse_bits: false,
        })
    }

    /// From now on, shows each byte with its bits reversed. The crate ignores FillOrder.
    pub(super) fn reverse_bits(&mut self) {
        self.reverse_bits = true;
    }
}

impl<R: Read + Seek> Read for View<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let patched = self.patches.iter().find_map(|(start, bytes)| {
            let skipped = usize::try_from(self.position.checked_sub(*start)?).ok()?;
            bytes.get(skipped..).filter(|rest| !rest.is_empty())
        });
        let count = if let Some(mut bytes) = patched {
            let count = bytes.read(buffer)?;
            self.input.seek_relative(count as i64)?;
            count
        } else {
            let ahead =
                self.patches.iter().filter_map(|(start, _)| start.checked_sub(self.position));
            self.input.by_ref().take(ahead.min().unwrap_or(u64::MAX)).read(buffer)?
        };
        if self.reverse_bits {
            buffer[..count].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        self.position += count as u64;
        Ok(count)
    }
}

impl<R: Seek> Seek for View<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.input.seek(to)?;
        Ok(self.position)
    }
}
