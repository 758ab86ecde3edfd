//! The general-purpose filters that may be wrapped around a stream, each with a bound on its output.

use std::borrow::Cow;

use hayro_syntax::object::{Dict, Object};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use weezl::decode::Decoder as LzwDecoder;

use super::broken;
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wrapper {
    Flate,
    Lzw { early_change: bool },
    Ascii85,
    AsciiHex,
    RunLength,
}

/// What is left of a stream when its wrappers are off.
pub(super) enum Core<'a> {
    Plain,
    /// With its parameters.
    Ccitt(Dict<'a>),
    /// With words for it.
    Other(&'static str),
}

/// The filters of a stream.
pub(super) struct Chain<'a> {
    wrappers: Vec<Wrapper>,
    pub(super) core: Core<'a>,
}

impl<'a> Chain<'a> {
    pub(super) fn of(dict: &Dict<'a>) -> Self {
        let list = |object: Option<Object<'a>>| match object {
            Some(Object::Array(array)) => array.iter::<Object<'a>>().collect(),
            other => Vec::from_iter(other),
        };
        let filters = list(entry(dict, "Filter", "F"));
        let mut all_params = list(entry(dict, "DecodeParms", "DP")).into_iter();
        let mut chain = Self { wrappers: Vec::new(), core: Core::Plain };
        for name in filters.into_iter().filter_map(Object::into_name) {
            let params = all_params.next().and_then(Object::into_dict).unwrap_or_default();
            if params.get::<i32>("Predictor").is_some_and(|predictor| predictor > 1) {
                chain.core = Core::Other("an image that is not CCITT coded");
            }
            chain.wrappers.push(match &*name {
                b"FlateDecode" | b"Fl" => Wrapper::Flate,
                b"LZWDecode" | b"LZW" => {
                    Wrapper::Lzw { early_change: params.get::<i32>("EarlyChange") != Some(0) }
                }
                b"ASCII85Decode" | b"A85" => Wrapper::Ascii85,
                b"ASCIIHexDecode" | b"AHx" => Wrapper::AsciiHex,
                b"RunLengthDecode" | b"RL" => Wrapper::RunLength,
                // The parser has decrypted the data.
                b"Crypt" => continue,
                name => {
                    if matches!(chain.core, Core::Plain) {
                        chain.core = Core::named(name, params);
                    }
                    break;
                }
            });
        }
        chain
    }

    pub(super) fn is_wrapped(&self) -> bool {
        !self.wrappers.is_empty()
    }

    pub(super) fn starts_with_ascii85(&self) -> bool {
        self.wrappers.first() == Some(&Wrapper::Ascii85)
    }

    /// Takes the wrappers off. The output of each is taken from `room`, even if it fails.
    pub(super) fn unwrap<'d>(
        &self,
        mut data: Cow<'d, [u8]>,
        room: &mut usize,
    ) -> Result<Cow<'d, [u8]>> {
        for wrapper in &self.wrappers {
            let (output, is_sound) = match *wrapper {
                Wrapper::Flate => flate(&data, room.saturating_add(1)),
                Wrapper::Lzw { early_change } => lzw(&data, early_change, *room),
                Wrapper::Ascii85 => ascii85(&data),
                Wrapper::AsciiHex => (ascii_hex(&data), true),
                Wrapper::RunLength => (run_length(&data, *room), true),
            };
            let fits = output.len() <= *room;
            *room = room.saturating_sub(output.len());
            if !fits {
                return Err(too_large());
            }
            if !is_sound {
                return Err(broken("a compressed stream does not unpack"));
            }
            data = output.into();
        }
        Ok(data)
    }
}

impl<'a> Core<'a> {
    fn named(filter: &[u8], params: Dict<'a>) -> Self {
        match filter {
            b"CCITTFaxDecode" | b"CCF" => Self::Ccitt(params),
            b"DCTDecode" | b"DCT" => Self::Other("a JPEG image"),
            b"JPXDecode" => Self::Other("a JPEG 2000 image"),
            b"JBIG2Decode" => Self::Other("a JBIG2 image"),
            _ => Self::Other("an image in an unknown coding"),
        }
    }
}

/// A dictionary's entry under its full key, or under the short one of inline images.
pub(super) fn entry<'a>(dict: &Dict<'a>, key: &str, short_key: &str) -> Option<Object<'a>> {
    dict.get(key).or_else(|| dict.get(short_key))
}

pub(super) fn too_large() -> Error {
    Error::new(ErrorKind::Limit, "a compressed stream unpacks to more than a scanned PDF can need")
}

/// The output, and whether the input was sound.
type Unwrapped = (Vec<u8>, bool);

/// The checksum is not looked at: writers get it wrong or leave it out, and viewers do not mind.
fn flate(data: &[u8], limit: usize) -> Unwrapped {
    const ZLIB_HEADER: usize = 2;
    match decompress_to_vec_with_limit(data.get(ZLIB_HEADER..).unwrap_or_default(), limit) {
        Ok(output) => (output, true),
        Err(_) if data.len() <= ZLIB_HEADER => (Vec::new(), true),
        Err(error) => (error.output, error.status == TINFLStatus::HasMoreOutput),
    }
}

fn lzw(mut data: &[u8], early_change: bool, limit: usize) -> Unwrapped {
    let new = if early_change { LzwDecoder::with_tiff_size_switch } else { LzwDecoder::new };
    let (mut decoder, mut output, mut buffer) = (new(weezl::BitOrder::Msb, 8), vec![], [0; 4096]);
    loop {
        let step = decoder.decode_bytes(data, &mut buffer);
        data = &data[step.consumed_in..];
        output.extend(&buffer[..step.consumed_out]);
        if output.len() > limit || !matches!(step.status, Ok(weezl::LzwStatus::Ok)) {
            return (output, step.status.is_ok());
        }
    }
}

/// Five digits of base 85 are four bytes; a last group of n digits is n - 1.
fn ascii85(data: &[u8]) -> Unwrapped {
    let (mut output, mut value, mut digits) = (Vec::new(), 0u32, 0);
    let shifted = |value: u32, digit: u8| value.wrapping_mul(85).wrapping_add(digit.into());
    for &byte in data.strip_prefix(b"<~").unwrap_or(data) {
        match byte {
            b'!'..=b'u' => (value, digits) = (shifted(value, byte - b'!'), digits + 1),
            b'z' if digits == 0 => digits = 5,
            b'~' => break,
            0..=b' ' => {}
            _ => return (output, false),
        }
        if digits == 5 {
            output.extend(value.to_be_bytes());
            (value, digits) = (0, 0);
        }
    }
    if digits > 1 {
        let value = (digits..5).fold(value, |value, _| shifted(value, 84));
        output.extend(&value.to_be_bytes()[..digits - 1]);
    }
    (output, true)
}

fn ascii_hex(data: &[u8]) -> Vec<u8> {
    let text = data.iter().take_while(|&&byte| byte != b'>');
    let digits: Vec<_> = text.filter_map(|&byte| char::from(byte).to_digit(16)).collect();
    digits.chunks(2).map(|pair| (pair[0] * 16 + pair.get(1).unwrap_or(&0)) as u8).collect()
}

fn run_length(mut data: &[u8], limit: usize) -> Vec<u8> {
    let mut output = Vec::new();
    while output.len() <= limit {
        data = match *data {
            [length @ 0..=127, ref rest @ ..] => {
                let (literal, rest) = rest.split_at(rest.len().min(usize::from(length) + 1));
                output.extend(literal);
                rest
            }
            [length @ 129..=255, byte, ref rest @ ..] => {
                output.resize(output.len() + 257 - usize::from(length), byte);
                rest
            }
            _ => break,
        };
    }
    output
}
