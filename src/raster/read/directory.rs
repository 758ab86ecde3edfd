//! Just enough of a TIFF directory to find an entry's small values, and to write another there.
//! EXIF data has the same layout.

use std::io::{self, Read, Seek, SeekFrom};

use tiff_crate::tags::Tag;

const SHORT: u64 = 3;
const LONG: u64 = 4;

/// How a file writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    big_endian: bool,
    /// The bytes in an offset: 4, or 8 in BigTIFF. The header's offset also lies at this place.
    pub(super) offset_bytes: usize,
}

impl Layout {
    pub(super) fn of(header: &[u8]) -> Option<Self> {
        let (big_endian, offset_bytes) = match header.get(..4)? {
            b"II*\0" => (false, 4),
            b"MM\0*" => (true, 4),
            b"II+\0" => (false, 8),
            b"MM\0+" => (true, 8),
            _ => return None,
        };
        Some(Self { big_endian, offset_bytes })
    }

    pub(super) fn number(self, bytes: &[u8]) -> u64 {
        let append = |high: u64, &low: &u8| high << 8 | u64::from(low);
        if self.big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rev().fold(0, append)
        }
    }

    pub(super) fn bytes(self, number: u64, count: usize) -> Vec<u8> {
        let mut bytes = number.to_le_bytes()[..count].to_vec();
        if self.big_endian {
            bytes.reverse();
        }
        bytes
    }

    /// An entry is a tag and a type of two bytes each, a count and a value.
    fn entry_bytes(self) -> usize {
        4 + 2 * self.offset_bytes
    }
}

/// The entries of one directory.
pub(super) struct Directory {
    layout: Layout,
    /// Where they lie in the file.
    pub(super) start: u64,
    pub(super) entries: Vec<u8>,
}

impl Directory {
    pub(super) fn read(
        mut input: impl Read + Seek,
        layout: Layout,
        offset: u64,
    ) -> io::Result<Self> {
        let mut count = vec![0; if layout.offset_bytes == 4 { 2 } else { 8 }];
        input.seek(SeekFrom::Start(offset))?;
        input.read_exact(&mut count)?;
        // There are no more tags than this.
        let count = u16::try_from(layout.number(&count))
            .map_err(|_| io::Error::new(io::ErrorKind::InvalidData, "too many tags"))?;
        let start = input.stream_position()?;
        let mut entries = vec![0; usize::from(count) * layout.entry_bytes()];
        input.read_exact(&mut entries)?;
        Ok(Self { layout, start, entries })
    }

    fn position(&self, tag: Tag) -> Option<usize> {
        let size = self.layout.entry_bytes();
        let is_tag = |entry: &[u8]| self.layout.number(&entry[..2]) == tag.to_u16().into();
        Some(self.entries.chunks_exact(size).position(is_tag)? * size)
    }

    /// The value of a tag that holds one whole number, or else the offset of its values.
    pub(super) fn get(&self, tag: Tag) -> Option<u64> {
        let entry = &self.entries[self.position(tag)?..];
        let bytes = match self.layout.number(&entry[2..4]) {
            SHORT => 2,
            LONG => 4,
            _ => self.layout.offset_bytes,
        };
        Some(self.layout.number(&entry[4 + self.layout.offset_bytes..][..bytes]))
    }

    /// Makes a tag that is present hold this one number.
    pub(super) fn set(&mut self, tag: Tag, value: u32) {
        let Some(position) = self.position(tag) else { return };
        let layout = self.layout;
        let (kind, bytes) = if value > u16::MAX.into() { (LONG, 4) } else { (SHORT, 2) };
        let count = layout.bytes(1, layout.offset_bytes);
        let fields = [layout.bytes(kind, 2), count, layout.bytes(value.into(), bytes)].concat();
        self.entries[position + 2..][..fields.len()].copy_from_slice(&fields);
    }
}
