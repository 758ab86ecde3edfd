//! One directory, read as leniently as real files need.
//!
//! Fields may come in any order and with any numeric type. One that cannot be read counts as
//! absent, so a tag that is not needed never fails a page.

use std::io::{self, Read, Seek};

use super::file::File;
use super::header::{ByteOrder, Header};
use super::tags::*;
use crate::bitmap::Orientation;
use crate::codec::BitOrder;
use crate::page::{Resolution, Unit};

/// As many as classic TIFF can count. BigTIFF gets no more.
const MAX_FIELDS: u64 = u16::MAX as u64;

/// Where a directory is.
#[derive(Clone, Copy)]
pub(crate) struct Location {
    pub(crate) header: Header,
    /// From the start of the file, as are all offsets that this module gives.
    pub(crate) offset: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) tag: u16,
    pub(crate) kind: u16,
    /// The bytes of its values that the file holds, and whether those are all.
    pub(crate) size: u64,
    pub(crate) is_whole: bool,
    /// Where the values lie, be it inside the field itself.
    pub(crate) offset: u64,
}

pub(crate) struct Directory<'a, R> {
    pub(crate) file: &'a mut File<R>,
    pub(crate) header: Header,
    /// In the order of their tags. Of a repeated tag, the first that can be read.
    pub(crate) fields: Vec<Field>,
    /// The bytes of the directory, without the values that lie outside it.
    pub(crate) size: u64,
    /// The offset of the next directory, or 0; `None` if the file ends first.
    pub(crate) link: Option<u64>,
}

impl Field {
    fn is_readable(&self) -> bool {
        kind::size(self.kind).is_some_and(|value_size| self.size >= value_size as u64)
    }
}

impl<'a, R: Read + Seek> Directory<'a, R> {
    /// Reads as much of a directory as the file holds.
    pub(crate) fn read(file: &'a mut File<R>, location: Location) -> io::Result<Self> {
        let Location { header: header @ Header { order, variant, .. }, offset } = location;
        let (count_size, offset_size) = (variant.count_size() as u64, variant.offset_size());
        let count = order.number(&file.read(offset, count_size)?).min(MAX_FIELDS) as usize;
        let start = offset.saturating_add(count_size);
        let table = file.read(start, variant.directory_size(count) as u64 - count_size)?;

        let records = table.chunks_exact(variant.field_size()).take(count).enumerate();
        let fields = records.filter_map(|(index, record)| {
            let (count, value) = record[4..].split_at(offset_size);
            let [tag, kind] = [0, 2].map(|at| order.number(&record[at..at + 2]) as u16);
            let stated = order.number(count).saturating_mul(kind::size(kind).unwrap_or(1) as u64);
            let offset = if stated <= offset_size as u64 {
                start + ((index + 1) * variant.field_size() - offset_size) as u64
            } else {
                header.start.saturating_add(order.number(value))
            };
            let size = file.available(offset, stated);
            (stated > 0).then_some(Field { tag, kind, size, is_whole: size == stated, offset })
        });
        let mut fields: Vec<Field> = fields.collect();
        fields
            .sort_by_cached_key(|field| 2 * u64::from(field.tag) + u64::from(!field.is_readable()));
        fields.dedup_by_key(|field| field.tag);
        let link =
            table.get(count * variant.field_size()..).filter(|rest| rest.len() == offset_size);
        let link = link.map(|bytes| header.locate(order.number(bytes)));
        Ok(Self { file, header, fields, size: count_size + table.len() as u64, link })
    }

    pub(crate) fn field(&self, tag: u16) -> Option<Field> {
        let index = self.fields.binary_search_by_key(&tag, |field| field.tag).ok()?;
        Some(self.fields[index]).filter(Field::is_readable)
    }

    pub(crate) fn has(&self, tag: u16) -> bool {
        self.field(tag).is_some()
    }

    /// Up to `limit` values of a tag. A double holds every offset of a real file exactly.
    fn values(&mut self, tag: u16, limit: usize) -> io::Result<Vec<f64>> {
        const MAX_NUMERAL_BYTES: u64 = 32;
        let Some(field) = self.field(tag) else { return Ok(Vec::new()) };
        if field.kind == kind::ASCII {
            let text = self.file.read(field.offset, field.size.min(MAX_NUMERAL_BYTES))?;
            let numeral = String::from_utf8_lossy(&text);
            return Ok(decimal(numeral.trim_matches(['\0', ' '])).into_iter().collect());
        }
        let value_size = kind::size(field.kind).unwrap_or(1);
        let wanted = (limit as u64).saturating_mul(value_size as u64);
        let bytes = self.file.read(field.offset, field.size.min(wanted))?;
        let values = bytes.chunks_exact(value_size);
        Ok(values.map(|bytes| value(field.kind, bytes, self.header.order)).collect())
    }

    /// Up to `limit` values of a tag, as whole numbers.
    pub(crate) fn integers(&mut self, tag: u16, limit: usize) -> io::Result<Vec<u64>> {
        Ok(self.values(tag, limit)?.into_iter().map(|value| value as u64).collect())
    }

    pub(crate) fn integer(&mut self, tag: u16) -> io::Result<Option<u64>> {
        Ok(self.real(tag)?.map(|value| value as u64))
    }

    /// A size or a count. Writers put 0 for one that they do not know.
    pub(crate) fn dimension(&mut self, tag: u16) -> io::Result<Option<u32>> {
        Ok(self.real(tag)?.map(|value| value as u32).filter(|&size| size > 0))
    }

    fn real(&mut self, tag: u16) -> io::Result<Option<f64>> {
        Ok(self.values(tag, 1)?.pop())
    }

    /// The values of a tag that holds bytes or text.
    pub(crate) fn bytes(&mut self, tag: u16) -> io::Result<Option<Vec<u8>>> {
        let field = self.field(tag).filter(|field| kind::size(field.kind) == Some(1));
        field.map(|field| self.file.read(field.offset, field.size)).transpose()
    }

    /// The Compression. Without that tag, the options of a fax coding still give it away.
    pub(crate) fn compression(&mut self) -> io::Result<u64> {
        Ok(match self.integer(COMPRESSION)? {
            Some(compression @ 1..) => compression,
            _ if self.has(T6_OPTIONS) => compression::T6,
            _ if self.has(T4_OPTIONS) => compression::T4,
            _ => compression::NONE,
        })
    }

    pub(crate) fn bit_order(&mut self) -> io::Result<BitOrder> {
        Ok(match self.integer(FILL_ORDER)? {
            Some(fill_order::LSB_FIRST) => BitOrder::LsbFirst,
            _ => BitOrder::MsbFirst,
        })
    }

    pub(crate) fn resolution(&mut self) -> io::Result<Option<Resolution>> {
        let unit = match self.integer(RESOLUTION_UNIT)? {
            Some(unit::NONE) => Unit::None,
            Some(unit::CENTIMETRE) => Unit::Centimetre,
            _ => Unit::Inch,
        };
        let densities = self.real(X_RESOLUTION)?.zip(self.real(Y_RESOLUTION)?);
        Ok(densities.and_then(|(x, y)| Resolution::in_unit(x, y, unit)))
    }

    pub(crate) fn orientation(&mut self) -> io::Result<Orientation> {
        Ok(Orientation::from_tag(self.integer(ORIENTATION)?.unwrap_or(0)))
    }
}

/// The standard parser of floats would add 13 kB to a WebAssembly module.
fn decimal(numeral: &str) -> Option<f64> {
    let (whole, fraction) = numeral.split_once('.').unwrap_or((numeral, ""));
    let digits: u64 = [whole, fraction].concat().parse().ok()?;
    Some(digits as f64 / 10f64.powi(fraction.len() as i32))
}

/// Signed types are read as unsigned: nothing about a page is negative, and a writer that puts a
/// length of 40,000 in a signed short means 40,000.
fn value(kind: u16, bytes: &[u8], order: ByteOrder) -> f64 {
    match kind {
        kind::RATIONAL | kind::SRATIONAL => {
            let (numerator, denominator) = bytes.split_at(4);
            order.number(numerator) as f64 / order.number(denominator).max(1) as f64
        }
        kind::FLOAT => f32::from_bits(order.number(bytes) as u32).into(),
        kind::DOUBLE => f64::from_bits(order.number(bytes)),
        _ => order.number(bytes) as f64,
    }
}
