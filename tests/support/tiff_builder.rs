//! Builds TIFF files field by field, so that a test can make any mistake that real writers do.

#![allow(dead_code, reason = "each test crate uses a part")]

use std::collections::BTreeMap;

use telefax::{Bitmap, Format};

pub const WIDTH: u16 = 256;
pub const LENGTH: u16 = 257;
pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const OFFSETS: u16 = 273;
pub const ROWS_PER_STRIP: u16 = 278;
pub const BYTE_COUNTS: u16 = 279;
pub const T4_OPTIONS: u16 = 292;

#[derive(Clone)]
pub enum Value {
    Shorts(Vec<u16>),
    Longs(Vec<u32>),
    /// A type, a count and the bytes, in the file's order.
    Typed(u16, u32, Vec<u8>),
}

#[derive(Clone, Default)]
pub struct Directory {
    pub fields: BTreeMap<u16, Value>,
    pub strips: Vec<Vec<u8>>,
    /// Tags that would be filled in for the strips, but are to be left out.
    pub omitted: Vec<u16>,
}

/// A picture with every mode in it, and no two rows alike.
pub fn drawing(width: u32, height: u32) -> Bitmap {
    Bitmap::from_fn(width, height, |x, y| (x * x / 7 + y * 3) % 23 < 9 || x == y).unwrap()
}

pub fn rows_of(bitmap: &Bitmap, top: u32, count: u32) -> Bitmap {
    Bitmap::from_fn(bitmap.width(), count.min(bitmap.height() - top), |x, y| {
        bitmap.is_black(x, top + y)
    })
    .unwrap()
}

impl Directory {
    pub fn new(bitmap: &Bitmap, compression: u16, format: Format, rows_per_strip: u32) -> Self {
        let strip = |top| telefax::encode(&rows_of(bitmap, top, rows_per_strip), format).unwrap();
        Self {
            strips: (0..bitmap.height()).step_by(rows_per_strip as usize).map(strip).collect(),
            ..Self::default()
        }
        .long(WIDTH, bitmap.width())
        .long(LENGTH, bitmap.height())
        .long(ROWS_PER_STRIP, rows_per_strip)
        .shorts(COMPRESSION, &[compression])
        .shorts(PHOTOMETRIC, &[0])
    }

    pub fn g4(bitmap: &Bitmap) -> Self {
        Self::new(bitmap, 4, Format::tiff(telefax::Coding::Mmr), bitmap.height())
    }

    pub fn with(mut self, tag: u16, value: Value) -> Self {
        self.fields.insert(tag, value);
        self
    }

    pub fn long(self, tag: u16, value: u32) -> Self {
        self.with(tag, Value::Longs(vec![value]))
    }

    pub fn shorts(self, tag: u16, values: &[u16]) -> Self {
        self.with(tag, Value::Shorts(values.to_vec()))
    }

    pub fn text(self, tag: u16, text: &[u8]) -> Self {
        self.with(tag, Value::Typed(2, text.len() as u32 + 1, [text, b"\0"].concat()))
    }

    pub fn dpi(self, x: u32, y: u32) -> Self {
        let rational =
            |value: u32| Value::Typed(5, 1, [value.to_le_bytes(), 1u32.to_le_bytes()].concat());
        self.with(282, rational(x)).with(283, rational(y))
    }

    pub fn without(mut self, tag: u16) -> Self {
        self.fields.remove(&tag);
        self.omitted.push(tag);
        self
    }
}

pub fn build(pages: &[Directory]) -> Vec<u8> {
    build_in_order(pages, false)
}

/// Each page's data and values come before its directory, whose fields are in reverse order.
/// The last four bytes are the last link.
pub fn build_in_order(pages: &[Directory], big_endian: bool) -> Vec<u8> {
    let short = |value: u16| if big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    let long = |value: u32| if big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    let mut file = if big_endian { b"MM\0*\0\0\0\0" } else { b"II*\0\0\0\0\0" }.to_vec();
    for page in pages {
        let (link, mut offsets) = (file.len() - 4, Vec::new());
        for strip in &page.strips {
            offsets.push(file.len() as u32);
            file.extend(strip);
        }
        let counts = page.strips.iter().map(|strip| strip.len() as u32).collect();
        let mut fields =
            BTreeMap::from([(OFFSETS, Value::Longs(offsets)), (BYTE_COUNTS, Value::Longs(counts))]);
        fields.retain(|tag, _| !page.omitted.contains(tag));
        fields.extend(page.fields.clone());

        let mut table = short(fields.len() as u16).to_vec();
        for (tag, value) in fields.into_iter().rev() {
            let (kind, count, mut bytes) = match value {
                Value::Shorts(values) => {
                    (3, values.len() as u32, values.into_iter().flat_map(short).collect())
                }
                Value::Longs(values) => {
                    (4, values.len() as u32, values.into_iter().flat_map(long).collect())
                }
                Value::Typed(kind, count, bytes) => (kind, count, bytes),
            };
            if bytes.len() > 4 {
                let offset = long(file.len() as u32);
                file.append(&mut bytes);
                bytes.extend(offset);
            }
            // What a short value leaves of its field is garbage.
            bytes.resize(4, 0xEE);
            table.extend([&short(tag)[..], &short(kind), &long(count), &bytes].concat());
        }
        let offset = long(file.len() as u32);
        file[link..link + 4].copy_from_slice(&offset);
        file.extend(table.into_iter().chain([0; 4]));
    }
    file
}
