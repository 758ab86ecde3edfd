//! What the first four bytes of a TIFF say about the rest. EXIF data starts the same way, so both
//! `tiff` and `raster` need this.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The unsigned number in up to eight bytes.
    pub(crate) fn number(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, push),
            Self::Big => bytes.iter().fold(0, push),
        }
    }
}

pub(crate) const SIGNATURES: [(&[u8], ByteOrder, Variant); 4] = [
    (b"II*\0", ByteOrder::Little, Variant::Classic),
    (b"MM\0*", ByteOrder::Big, Variant::Classic),
    (b"II+\0", ByteOrder::Little, Variant::Big),
    (b"MM\0+", ByteOrder::Big, Variant::Big),
];

pub(crate) fn signature(head: &[u8]) -> Option<(ByteOrder, Variant)> {
    let (_, order, variant) = SIGNATURES.into_iter().find(|(start, ..)| head.starts_with(start))?;
    Some((order, variant))
}

/// Classic TIFF or BigTIFF: they differ only in how wide counts and offsets are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    Classic,
    Big,
}

impl Variant {
    /// The bytes of an offset, of a field's count, and of the room for a value inside a field.
    pub(crate) fn offset_size(self) -> usize {
        if self == Self::Big { 8 } else { 4 }
    }

    /// The bytes of the number of fields that starts a directory.
    pub(crate) fn count_size(self) -> usize {
        if self == Self::Big { 8 } else { 2 }
    }

    pub(crate) fn field_size(self) -> usize {
        4 + 2 * self.offset_size()
    }

    pub(crate) fn header_size(self) -> usize {
        2 * self.offset_size()
    }

    /// The bytes of a directory with its count and its link to the next.
    pub(crate) fn directory_size(self, fields: usize) -> usize {
        self.count_size() + fields * self.field_size() + self.offset_size()
    }
}
