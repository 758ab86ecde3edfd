//! The bytes of a TIFF file, at any offset and in its byte order.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use crate::error::{Error, Result};
use crate::tiff_header::{ByteOrder, Variant, signature};

/// Enough for a directory with its values, and little to waste when the next lies far away.
const BUFFER_BYTES: usize = 2048;

pub(super) struct File<R> {
    source: BufReader<R>,
    /// Where `source` stands, if that is known.
    position: Option<u64>,
    pub(super) length: u64,
    pub(super) order: ByteOrder,
    pub(super) variant: Variant,
    pub(super) first_directory: u64,
}

impl<R: Read + Seek> File<R> {
    /// Reads the header.
    pub(super) fn new(mut source: R) -> Result<Self> {
        let length = source.seek(SeekFrom::End(0))?;
        let mut file = Self {
            source: BufReader::with_capacity(BUFFER_BYTES, source),
            position: None,
            length,
            order: ByteOrder::Little,
            variant: Variant::Classic,
            first_directory: 0,
        };
        let head = file.read(0, Variant::Big.header_size() as u64)?;
        (file.order, file.variant) =
            signature(&head).ok_or_else(|| Error::unsupported("this is not a TIFF file"))?;
        let link = head
            .get(file.variant.offset_size()..file.variant.header_size())
            .ok_or_else(|| Error::malformed("the file ends inside its TIFF header"))?;
        file.first_directory = file.order.number(link);
        Ok(file)
    }

    /// How many of `count` bytes at `offset` the file holds.
    pub(super) fn available(&self, offset: u64, count: u64) -> u64 {
        count.min(self.length.saturating_sub(offset))
    }

    /// Those of `count` bytes at `offset` that the file holds.
    pub(super) fn read(&mut self, offset: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.append(offset, count, &mut bytes)?;
        Ok(bytes)
    }

    /// As `read`, onto the end of `bytes`.
    pub(super) fn append(
        &mut self,
        offset: u64,
        count: u64,
        bytes: &mut Vec<u8>,
    ) -> io::Result<()> {
        let count = self.available(offset, count);
        if count == 0 {
            return Ok(());
        }
        bytes.try_reserve(usize::try_from(count).unwrap_or(usize::MAX))?;
        match self.position.take() {
            // This keeps the buffer when the offset lies in it.
            Some(position) => self.source.seek_relative(offset.wrapping_sub(position) as i64)?,
            None => drop(self.source.seek(SeekFrom::Start(offset))?),
        }
        let got = self.source.by_ref().take(count).read_to_end(bytes)?;
        self.position = Some(offset + got as u64);
        Ok(())
    }

    /// The source, for another reader to use. It may be left anywhere.
    #[cfg(feature = "image")]
    pub(super) fn lend(&mut self) -> &mut BufReader<R> {
        self.position = None;
        &mut self.source
    }
}
