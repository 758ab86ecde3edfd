//! The numbers of TIFF 6.0 that fax pages use. The descriptive tags are in [`Tag`](crate::Tag).

pub(super) const NEW_SUBFILE_TYPE: u16 = 254;
pub(super) const IMAGE_WIDTH: u16 = 256;
pub(super) const IMAGE_LENGTH: u16 = 257;
pub(super) const BITS_PER_SAMPLE: u16 = 258;
pub(super) const COMPRESSION: u16 = 259;
pub(super) const PHOTOMETRIC: u16 = 262;
pub(super) const FILL_ORDER: u16 = 266;
pub(super) const STRIP_OFFSETS: u16 = 273;
pub(super) const ORIENTATION: u16 = 274;
pub(super) const SAMPLES_PER_PIXEL: u16 = 277;
pub(super) const ROWS_PER_STRIP: u16 = 278;
pub(super) const STRIP_BYTE_COUNTS: u16 = 279;
pub(super) const X_RESOLUTION: u16 = 282;
pub(super) const Y_RESOLUTION: u16 = 283;
pub(super) const T4_OPTIONS: u16 = 292;
pub(super) const T6_OPTIONS: u16 = 293;
pub(super) const RESOLUTION_UNIT: u16 = 296;
pub(super) const PAGE_NUMBER: u16 = 297;
pub(super) const COLOR_MAP: u16 = 320;
pub(super) const TILE_WIDTH: u16 = 322;
pub(super) const TILE_LENGTH: u16 = 323;
pub(super) const TILE_OFFSETS: u16 = 324;
pub(super) const TILE_BYTE_COUNTS: u16 = 325;

/// The bit of NewSubfileType that marks a page of a document.
pub(super) const SUBFILE_IS_PAGE: u64 = 2;

pub(super) mod compression {
    pub const NONE: u64 = 1;
    pub const RLE: u64 = 2;
    pub const T4: u64 = 3;
    pub const T6: u64 = 4;
    pub const RLE_WORD_ALIGNED: u64 = 32771;
}

/// The bits of T4Options and T6Options.
pub(super) mod options {
    pub const TWO_DIMENSIONAL: u64 = 1;
    pub const UNCOMPRESSED: u64 = 2;
    pub const FILL: u64 = 4;
}

pub(super) mod photometric {
    pub const WHITE_IS_ZERO: u64 = 0;
    pub const BLACK_IS_ZERO: u64 = 1;
    pub const PALETTE: u64 = 3;
}

pub(super) mod fill_order {
    pub const MSB_FIRST: u64 = 1;
    pub const LSB_FIRST: u64 = 2;
}

pub(super) mod unit {
    pub const NONE: u64 = 1;
    pub const INCH: u64 = 2;
    pub const CENTIMETRE: u64 = 3;
}

/// The types of a field's values.
pub(super) mod kind {
    pub const BYTE: u16 = 1;
    pub const ASCII: u16 = 2;
    pub const SHORT: u16 = 3;
    pub const LONG: u16 = 4;
    pub const RATIONAL: u16 = 5;
    pub const SBYTE: u16 = 6;
    pub const UNDEFINED: u16 = 7;
    pub const SSHORT: u16 = 8;
    pub const SLONG: u16 = 9;
    pub const SRATIONAL: u16 = 10;
    pub const FLOAT: u16 = 11;
    pub const DOUBLE: u16 = 12;
    pub const IFD: u16 = 13;
    pub const LONG8: u16 = 16;
    pub const SLONG8: u16 = 17;
    pub const IFD8: u16 = 18;

    /// The bytes in one value, if the type is known.
    pub fn size(kind: u16) -> Option<usize> {
        match kind {
            BYTE | ASCII | SBYTE | UNDEFINED => Some(1),
            SHORT | SSHORT => Some(2),
            LONG | SLONG | FLOAT | IFD => Some(4),
            RATIONAL | SRATIONAL | DOUBLE | LONG8 | SLONG8 | IFD8 => Some(8),
            _ => None,
        }
    }
}
