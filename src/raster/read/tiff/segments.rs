//! Decompressing the strips or tiles of a page, and putting them in their places.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek};
use std::ops::Range;

use tiff_crate::TiffError;
use tiff_crate::decoder::Decoder;

use super::FORMAT;
use super::samples::SampleFormat;
use crate::codec::BitOrder;
use crate::coded::Layout;
use crate::damage::DamageKind;
use crate::error::{Error, ErrorKind, Result};
use crate::ifd::tags::*;
use crate::ifd::{ByteOrder, Directory, Extent, File, Values, Variant, write_directory};
use crate::limits::Limits;
use crate::page::{Note, NoteKind, PageInfo};
use crate::raster::grey::{check_size, zeroed};
use crate::raster::read::jpeg::{self, Colours};
use crate::raster::read::{Decoded, failure, image_crate};

/// The side of the largest block of pixels that JPEG codes together.
const JPEG_BLOCK: usize = 16;

/// How each segment is coded.
pub(super) enum Codec {
    /// As a string of bytes: uncompressed, PackBits, LZW or Deflate.
    Bytes {
        compression: u64,
        bit_order: BitOrder,
        has_predictor: bool,
    },
    /// `tables` is a JPEG without pixels, whose segments each strip takes over.
    Jpeg {
        tables: Vec<u8>,
    },
    WebP,
}

impl Codec {
    pub(super) fn of<R: Read + Seek>(
        compression: u64,
        directory: &mut Directory<'_, R>,
    ) -> Result<Self> {
        use compression::*;
        /// All the tables that JPEG can have take under 3 KiB.
        const MAX_TABLE_BYTES: usize = 8192;
        let has_predictor = match (compression, directory.integer(PREDICTOR)?) {
            (JPEG | OLD_JPEG, _) => {
                let tables =
                    directory.bytes(JPEG_TABLES)?.filter(|tables| tables.len() <= MAX_TABLE_BYTES);
                return Ok(Self::Jpeg { tables: tables.unwrap_or_default() });
            }
            (WEBP, _) => return Ok(Self::WebP),
            (NONE | PACK_BITS, _) => false,
            (LZW | DEFLATE | OLD_DEFLATE, Some(predictor @ 3..)) => {
                return Err(failure::unsupported(FORMAT, format!("Predictor {predictor}")));
            }
            (LZW | DEFLATE | OLD_DEFLATE, predictor) => predictor == Some(2),
            _ => return Err(failure::unsupported(FORMAT, describe(compression))),
        };
        Ok(Self::Bytes { compression, bit_order: directory.bit_order()?, has_predictor })
    }

    /// Whether a segment is a picture file of its own.
    pub(super) fn is_whole_picture(&self) -> bool {
        !matches!(self, Self::Bytes { .. })
    }
}

/// The samples of a page, row by row and plane after plane. Damage goes into `info`.
pub(super) fn read<R: Read + Seek>(
    file: &mut File<R>,
    extent: &Extent,
    codec: &Codec,
    format: &SampleFormat,
    info: &mut PageInfo,
    limits: Limits,
) -> Result<Vec<u8>> {
    let height =
        extent.height.ok_or_else(|| failure::broken(FORMAT, "it has no ImageLength tag"))?;
    let pixel_bits = (format.count * format.bits) as u32;
    check_size(limits, extent.width, height, if pixel_bits == 1 { 1 } else { pixel_bits.max(8) })?;
    let (planes, samples) = if format.is_planar { (format.count, 1) } else { (1, format.count) };
    let (width, rows) = match extent.layout {
        Some(Layout::Tiles { width, height }) => {
            // A small picture may have tiles far larger than itself, whatever the caller's limits.
            let check =
                |limits| check_size(limits, extent.coded_width, extent.coded_rows, pixel_bits);
            check(limits).or_else(|_| check(Limits::default()))?;
            (width, height)
        }
        Some(Layout::Strips { rows }) if extent.places.len() > planes => {
            (extent.width, rows.min(height))
        }
        _ => (extent.width, height),
    };
    let row_bytes =
        |pixels: u32| (u64::from(pixels) * (samples * format.bits) as u64).div_ceil(8) as usize;
    if width < extent.width && row_bytes(width) * 8 != width as usize * samples * format.bits {
        return Err(failure::unsupported(FORMAT, "tiles that end inside a byte"));
    }
    let (stride, height, rows) = (row_bytes(extent.width), height as usize, rows as usize);
    let mut reader =
        SegmentReader { file, codec, format, samples, stride: row_bytes(width), rows, limits };
    let mut data = zeroed(planes * height * stride)?;
    let (mut places, mut missing, mut first_fault) = (extent.places.iter(), Vec::new(), None);
    for plane in data.chunks_exact_mut(height * stride) {
        for (top, band) in (0..).step_by(rows).zip(plane.chunks_mut(rows.min(height) * stride)) {
            for left in (0..stride).step_by(reader.stride) {
                let place = places
                    .next()
                    .ok_or_else(|| failure::broken(FORMAT, "it lists too few strips or tiles"))?;
                if let Some((sound_rows, fault)) = reader.read(place, band, stride, left)? {
                    missing.push((top + sound_rows) as u32..(top + band.len() / stride) as u32);
                    first_fault.get_or_insert(fault);
                }
            }
        }
    }
    missing.sort_unstable_by_key(|rows| rows.start);
    missing.into_iter().for_each(|rows| info.damage.push(rows, DamageKind::Missing));
    if let Some(fault) = first_fault {
        if info.damage.row_count() as usize == height {
            return Err(fault);
        }
        info.notes.push(Note::new(NoteKind::Damage, fault.to_string()));
    }
    let last_strip_bytes = extent.places.last().map_or(0, |place| place.end - place.start);
    let has_extra_rows = matches!(codec, Codec::Bytes { compression: compression::NONE, .. })
        && matches!(extent.layout, Some(Layout::Strips { rows }) if rows as usize != height || extent.places.len() == 1)
        && last_strip_bytes / reader.stride as u64 > rows as u64 + 1;
    if has_extra_rows || places.any(|place| !place.is_empty()) {
        info.notes
            .push(Note::new(NoteKind::Damage, "rows past the page's stated height are left out"));
    }
    Ok(data)
}

struct SegmentReader<'a, R> {
    file: &'a mut File<R>,
    codec: &'a Codec,
    format: &'a SampleFormat,
    /// In a segment: the samples of a pixel, the bytes of a row, and the rows.
    samples: usize,
    stride: usize,
    rows: usize,
    limits: Limits,
}

impl<R: Read + Seek> SegmentReader<'_, R> {
    /// Reads a segment into a band of the page's rows, from byte `left` of each. If it is damaged,
    /// gives the number of sound rows and the fault.
    fn read(
        &mut self,
        place: &Range<u64>,
        band: &mut [u8],
        stride: usize,
        left: usize,
    ) -> Result<Option<(usize, Error)>> {
        let (rows, bytes) = (band.len() / stride, self.stride.min(stride - left));
        let white = self.format.white();
        let (data, data_stride, fault) = match *self.codec {
            Codec::Bytes { .. } if self.stride == stride => {
                return self.unpack(place, band).map(|()| None);
            }
            Codec::Bytes { .. } => {
                let mut tile = zeroed(rows * self.stride)?;
                self.unpack(place, &mut tile)?;
                (tile, self.stride, None)
            }
            _ => match self.decode(place, bytes, rows) {
                Ok(Decoded { size, channels, data, fault }) => {
                    (data, size.0 as usize * channels, fault)
                }
                Err(error) if error.kind() == ErrorKind::Malformed => {
                    (Vec::new(), self.stride, Some(error))
                }
                Err(error) => return Err(error),
            },
        };
        let mut source = data.chunks_exact(data_stride).take(rows);
        // The decoder does not say how far it came, and its last blocks may be made up.
        let sound_rows = fault.as_ref().map_or(rows, |_| {
            let last = source.clone().rposition(|row| row.iter().any(|&sample| sample != white));
            last.map_or(0, |last| last / JPEG_BLOCK * JPEG_BLOCK)
        });
        for (y, row) in band.chunks_exact_mut(stride).enumerate() {
            match source.next().filter(|_| y < sound_rows) {
                Some(source) => row[left..][..bytes].copy_from_slice(&source[..bytes]),
                None => row[left..][..bytes].fill(white),
            }
        }
        Ok(fault.map(|fault| (sound_rows, fault)))
    }

    /// Decodes a segment that is a picture file, and must have `rows` of `bytes` at least.
    fn decode(&mut self, place: &Range<u64>, bytes: usize, rows: usize) -> Result<Decoded> {
        // Its own header gives its size, which must not cost more than the tags have claimed.
        let padded = (self.stride / self.samples + JPEG_BLOCK).max(64) as u64
            * (self.rows + JPEG_BLOCK) as u64;
        let limits =
            self.limits.with_max_pixels(self.limits.pixels.min(padded.saturating_mul(128)));
        let mut data = self.file.read(place.start, place.end - place.start)?;
        let decoded = match self.codec {
            _ if data.is_empty() => Err(failure::cut_short(FORMAT)),
            Codec::Jpeg { tables } => {
                if let Some(tables) = tables.strip_suffix(&[0xFF, jpeg::END_OF_IMAGE]) {
                    data.splice(..data.len().min(2), tables.iter().copied());
                }
                // JFIF is YCbCr, whatever the Photometric says.
                let is_y_cb_cr =
                    self.format.converts_to_rgb || self.samples == 3 && jpeg::jfif(&data).is_some();
                let colours = if is_y_cb_cr { Colours::GreyOrRgb } else { Colours::AsStored };
                jpeg::decode(&data, colours, self.format.white(), limits)
            }
            _ => image_crate::decode_webp(&data, self.samples == 4, limits),
        }?;
        let (width, height) = (decoded.size.0 as usize, decoded.size.1 as usize);
        if decoded.channels != self.samples || width * self.samples < bytes || height < rows {
            return Err(failure::broken(
                FORMAT,
                "a strip or tile is not of the size or colour that its tags give",
            ));
        }
        Ok(decoded)
    }

    /// Fills `rows` from a segment that is a string of bytes.
    fn unpack(&mut self, place: &Range<u64>, rows: &mut [u8]) -> Result<()> {
        let Codec::Bytes { compression, bit_order, has_predictor } = *self.codec else {
            return Ok(());
        };
        if compression == compression::NONE {
            let read = |part: &mut io::Take<&mut _>| part.read_exact(rows).map(|()| rows.len());
            self.file.read_with(place, read).map_err(|cause| failure::from_io(FORMAT, cause))?;
            bit_order.swap_with_msb_first(rows);
            return Ok(());
        }
        let mut strip = one_strip_tiff(
            compression,
            place.end - place.start,
            self.stride,
            rows.len() / self.stride,
        );
        let start = strip.len();
        self.file.append(place, &mut strip)?;
        bit_order.swap_with_msb_first(&mut strip[start..]);
        let unlimited = tiff_crate::decoder::Limits::unlimited();
        let decoder =
            Decoder::new(Cursor::new(strip)).map(|decoder| decoder.with_limits(unlimited));
        decoder.and_then(|mut decoder| decoder.read_image_bytes(rows)).map_err(
            |cause| match cause {
                TiffError::IoError(cause) => failure::from_io(FORMAT, cause),
                cause => failure::broken(FORMAT, cause),
            },
        )?;
        if has_predictor {
            rows.chunks_exact_mut(self.stride).try_for_each(|row| self.undo_predictor(row))?;
        }
        Ok(())
    }

    /// Each sample is stored as its difference from that of the pixel on its left.
    fn undo_predictor(&self, row: &mut [u8]) -> Result<()> {
        match self.format.bits {
            8 => (self.samples..row.len())
                .for_each(|at| row[at] = row[at].wrapping_add(row[at - self.samples])),
            16 => {
                let (row, order) = (row.as_chunks_mut().0, self.format.order);
                for at in self.samples..row.len() {
                    let sum =
                        (order.number(&row[at]) + order.number(&row[at - self.samples])) as u16;
                    row[at] =
                        if order == ByteOrder::Big { sum.to_be_bytes() } else { sum.to_le_bytes() };
                }
            }
            bits => {
                return Err(failure::unsupported(FORMAT, format!("Predictor 2 with {bits} bits")));
            }
        }
        Ok(())
    }
}

/// The start of a TIFF of plain bytes in one strip, whose data is to be appended. The `tiff` crate
/// offers its decompressors in no other way, and refuses or misreads many real directories.
fn one_strip_tiff(compression: u64, data_bytes: u64, width: usize, rows: usize) -> Vec<u8> {
    const HEADER: &[u8] = b"II*\0\x08\0\0\0";
    let fields = [
        (IMAGE_WIDTH, width as u64),
        (IMAGE_LENGTH, rows as u64),
        (BITS_PER_SAMPLE, 8),
        (COMPRESSION, compression),
        (PHOTOMETRIC, photometric::BLACK_IS_ZERO),
        (STRIP_OFFSETS, (HEADER.len() + Variant::Classic.directory_size(7)) as u64),
        (STRIP_BYTE_COUNTS, data_bytes.min(u32::MAX.into())),
    ];
    let fields = BTreeMap::from(fields.map(|(tag, value)| (tag, Values::long(value))));
    [HEADER, &write_directory(&fields, Variant::Classic, HEADER.len() as u64)].concat()
}
