//! PBM, PGM and PPM, plain and binary.
//!
//! The `image` crate would expand each bit of a PBM to a byte, and stops after the first page.

use std::io::{BufRead, Read, Seek, SeekFrom};

use super::failure;
use crate::bitmap::{Bitmap, Orientation, stride_of};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::raster::grey::{check_size, reserve};
use crate::raster::picture::Picture;
use crate::raster::samples::{Channels, Pixels, ramp};

/// Editors on Windows put this before a plain file.
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// DOS ends a text file with this.
const CONTROL_Z: u8 = 0x1A;

/// Moves past blank space and comments. Pixels can start with `#` too, but do not go on as text.
pub(super) fn skip_comments(input: &mut (impl BufRead + Seek)) -> Result<()> {
    const MAX_COMMENT_BYTES: u64 = 1 << 16;
    loop {
        let mut line = Vec::new();
        match input.fill_buf()?.first().copied() {
            Some(b' ' | b'\t'..=b'\r' | CONTROL_Z) => input.consume(1),
            Some(b'#') => {
                input.by_ref().take(MAX_COMMENT_BYTES).read_until(b'\n', &mut line)?;
            }
            _ => return Ok(()),
        }
        if line.iter().any(|&byte| byte < b'\t') {
            return Ok(input.seek_relative(-(line.len() as i64))?);
        }
    }
}

/// Moves past a page, without reading its pixels if they are binary. Says whether they are text.
pub(super) fn skip(input: &mut (impl BufRead + Seek), limits: Limits) -> Result<bool> {
    let start = input.stream_position()?;
    let mut fields = Fields::new(&mut *input);
    let (kind, (width, height)) = fields.kind_and_size()?;
    let row_bytes = match kind {
        b'4' => stride_of(width) as i64,
        b'5' | b'6' => {
            let sample_bytes = if fields.number()? > 255 { 2 } else { 1 };
            i64::from(width) * sample_bytes * if kind == b'5' { 1 } else { 3 }
        }
        _ => {
            input.seek(SeekFrom::Start(start))?;
            return read(input, limits).map(|_| true);
        }
    };
    fields.end_header()?;
    input.seek_relative(row_bytes.saturating_mul(height.into()))?;
    Ok(false)
}

pub(super) fn read(input: impl BufRead, limits: Limits) -> Result<Picture> {
    let mut fields = Fields::new(input);
    let (kind, size @ (width, height)) = fields.kind_and_size()?;
    let pixels = if let b'1' | b'4' = kind {
        check_size(limits, width, height, 1)?;
        Pixels::Bilevel(if kind == b'1' {
            fields.plain_bitmap(width, height)?
        } else {
            let rows = fields.binary(stride_of(width) * height as usize)?;
            Bitmap::from_bytes(width, height, rows)?
        })
    } else {
        let (channels, count) =
            if let b'2' | b'5' = kind { (Channels::Grey, 1) } else { (Channels::Rgb, 3) };
        let white = fields.number()?;
        if !(1..=u16::MAX.into()).contains(&white) {
            return Err(fields.broken(format!("its maximum value is {white}, not 1 to 65535")));
        }
        check_size(limits, width, height, count * if white > 255 { 16 } else { 8 })?;
        let count = width as usize * height as usize * count as usize;
        let samples = match kind {
            b'2' | b'3' => fields.plain_samples(count, white)?,
            _ => fields.binary_samples(count, white)?,
        };
        Pixels::from_channels(size, channels, samples)?
    };
    Picture::new(pixels, None, Orientation::Upright)
}

/// The parts of a file, one after another.
struct Fields<R> {
    input: R,
    /// The name of the format, for errors.
    format: &'static str,
    /// Whether the first line ends in CR LF.
    has_windows_lines: bool,
}

impl<R: BufRead> Fields<R> {
    fn new(input: R) -> Self {
        Self { input, format: "", has_windows_lines: false }
    }

    /// Reads the start of the header: the digit after `P`, the width and the height.
    fn kind_and_size(&mut self) -> Result<(u8, (u32, u32))> {
        let kind = self.magic()?;
        self.has_windows_lines = self.input.fill_buf()?.starts_with(b"\r\n");
        Ok((kind, (self.number()?, self.number()?)))
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.input.fill_buf()?.first().copied())
    }

    /// Skips a comment if one starts here, up to the end of its line.
    fn skip_comment(&mut self) -> Result<()> {
        if self.peek()? == Some(b'#') {
            while self.peek()?.is_some_and(|byte| !matches!(byte, b'\n' | b'\r')) {
                self.input.consume(1);
            }
        }
        Ok(())
    }

    /// Skips blank space and comments, and shows the byte after them.
    fn skip_space(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b'#') => self.skip_comment()?,
                Some(b' ' | b'\t'..=b'\r' | CONTROL_Z) => self.input.consume(1),
                other => return Ok(other),
            }
        }
    }

    /// Reads `P1` to `P6`, and gives the digit.
    fn magic(&mut self) -> Result<u8> {
        while self.peek()?.is_some_and(|byte| BYTE_ORDER_MARK.contains(&byte)) {
            self.input.consume(1);
        }
        self.skip_space()?;
        let mut magic = Vec::new();
        self.input.by_ref().take(2).read_to_end(&mut magic)?;
        self.format = match magic[..] {
            [b'P', b'1' | b'4'] => "PBM",
            [b'P', b'2' | b'5'] => "PGM",
            [b'P', b'3' | b'6'] => "PPM",
            _ => return Err(Error::malformed("this is no PBM, PGM or PPM")),
        };
        Ok(magic[1])
    }

    fn number(&mut self) -> Result<u32> {
        let first = self.skip_space()?;
        if !first.is_some_and(|byte| byte.is_ascii_digit()) {
            return Err(self.unexpected(first, "a number"));
        }
        let mut number = 0u32;
        while let Some(digit @ b'0'..=b'9') = self.peek()? {
            let longer = number.checked_mul(10).and_then(|n| n.checked_add((digit - b'0').into()));
            number = longer.ok_or_else(|| self.broken("a number in it is over 4294967295"))?;
            self.input.consume(1);
        }
        Ok(number)
    }

    fn plain_bitmap(&mut self, width: u32, height: u32) -> Result<Bitmap> {
        let mut bitmap = Bitmap::with_capacity(width, height)?;
        for y in 0..height {
            let row = bitmap.push_row();
            for x in 0..width as usize {
                match self.skip_space()? {
                    Some(digit @ (b'0' | b'1')) => row[x / 8] |= (digit - b'0') << (7 - x % 8),
                    other => return Err(self.unexpected(other, &format!("0 or 1 in row {y}"))),
                }
                self.input.consume(1);
            }
        }
        Ok(bitmap)
    }

    fn plain_samples(&mut self, count: usize, white: u32) -> Result<Vec<u8>> {
        let (tones, mut samples) = (ramp(white), reserve(count)?);
        for _ in 0..count {
            let value = self.number()?;
            samples.push(self.tone(&tones, value as usize)?);
        }
        Ok(samples)
    }

    fn binary_samples(&mut self, count: usize, white: u32) -> Result<Vec<u8>> {
        let bytes = if white > 255 { 2 } else { 1 };
        let data = self.binary(count * bytes)?;
        if white == 255 {
            return Ok(data);
        }
        let tones = ramp(white);
        let value =
            |sample: &[u8]| sample.iter().fold(0, |high, &low| high << 8 | usize::from(low));
        data.chunks_exact(bytes).map(|sample| self.tone(&tones, value(sample))).collect()
    }

    fn tone(&self, tones: &[u8], value: usize) -> Result<u8> {
        tones.get(value).copied().ok_or_else(|| {
            self.broken(format!("a value of {value} is over its maximum of {}", tones.len() - 1))
        })
    }

    /// Reads the one blank that ends a header. It is CR LF only if the header began so, for a
    /// first byte of pixels can look like LF.
    fn end_header(&mut self) -> Result<()> {
        self.skip_comment()?;
        let blank = self.peek()?;
        if !blank.is_some_and(|byte| byte.is_ascii_whitespace()) {
            return Err(self.unexpected(blank, "the end of the header"));
        }
        self.input.consume(1);
        if self.has_windows_lines && blank == Some(b'\r') && self.peek()? == Some(b'\n') {
            self.input.consume(1);
        }
        Ok(())
    }

    /// Reads the end of the header, and `bytes` of pixels.
    fn binary(&mut self, bytes: usize) -> Result<Vec<u8>> {
        self.end_header()?;
        let mut data = reserve(bytes)?;
        if self.input.by_ref().take(bytes as u64).read_to_end(&mut data)? < bytes {
            return Err(failure::cut_short(self.format));
        }
        Ok(data)
    }

    fn broken(&self, cause: impl std::fmt::Display) -> Error {
        failure::broken(self.format, cause)
    }

    fn unexpected(&self, found: Option<u8>, wanted: &str) -> Error {
        match found {
            Some(byte) => {
                self.broken(format!("expected {wanted}, found '{}'", byte.escape_ascii()))
            }
            None => failure::cut_short(self.format),
        }
    }
}
