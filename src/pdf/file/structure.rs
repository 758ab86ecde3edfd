//! A trial unpacking of the object and cross-reference streams, which hayro unpacks with no bound.

use std::collections::BTreeSet;

use hayro_syntax::object::{Dict, FromBytes, ObjectIdentifier, Stream};
use hayro_syntax::xref::XRef;

use super::filters::{Chain, too_large};
use super::find;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::pdf::budget::max_unpacked;

/// How many times the file's size may be read again, for objects with `obj` in a string or a
/// comment. A sound file needs about one; each broken dictionary can take one more.
const MAX_REREADS: usize = 64;

/// Checks the streams that the parser can unpack before it has a table of objects. Gives the
/// object streams.
pub(super) fn check_as_stored(file: &[u8], limits: Limits) -> Result<BTreeSet<ObjectIdentifier>> {
    let mut room = max_unpacked(file.len(), limits);
    let (mut at, mut reread, mut object_streams) = (0, 0, BTreeSet::new());
    let mut next = find(file, b"obj");
    while let Some(keyword) = next.map(|offset| at + offset) {
        at = keyword + b"obj".len();
        next = find(&file[at..], b"obj");
        let object = skip_blank(&file[at..next.map_or(file.len(), |offset| at + offset)]);
        let rest = skip_blank(&file[at..]);
        reread += file.len() - at - rest.len();
        let dict = Dict::from_bytes(object).or_else(|| {
            let dict = rest.starts_with(b"<<").then(|| Dict::from_bytes(rest))?;
            reread += dict.as_ref().map_or(rest.len(), |dict| dict.data().len());
            dict
        });
        if reread / MAX_REREADS > file.len() {
            return Err(Error::malformed("too many objects are broken or lie within each other"));
        }
        let Some(dict) = dict.filter(|dict| dict.contains_key("First") || dict.contains_key("W"))
        else {
            continue;
        };
        if let Some(data) = skip_blank(&rest[dict.data().len()..]).strip_prefix(b"stream") {
            object_streams
                .extend(identifier(&file[..keyword]).filter(|_| dict.contains_key("First")));
            let data = data.trim_ascii_start();
            let stated = dict.get("Length").and_then(|length| data.split_at_checked(length));
            let data = match stated {
                Some((data, after)) if skip_blank(after).starts_with(b"endstream") => data,
                _ => &data[..find(data, b"endstream").unwrap_or(data.len())],
            };
            room = room.checked_sub(data.len()).ok_or_else(too_large)?;
            Chain::of(&dict).unpack(data.into(), &mut room)?;
        }
    }
    Ok(object_streams)
}

/// Checks the object streams again, now decrypted and with their references resolved.
pub(super) fn check_as_parsed(
    xref: &XRef,
    object_streams: &BTreeSet<ObjectIdentifier>,
    file_size: usize,
    limits: Limits,
) -> Result<()> {
    let mut room = max_unpacked(file_size, limits);
    for stream in object_streams.iter().filter_map(|&id| xref.get::<Stream<'_>>(id)) {
        Chain::of(stream.dict()).unpack(stream.raw_data(), &mut room)?;
    }
    Ok(())
}

/// Skips white space and comments.
fn skip_blank(mut data: &[u8]) -> &[u8] {
    loop {
        data = match data {
            [b'\0' | b'\t' | b'\n' | b'\x0C' | b'\r' | b' ', rest @ ..] => rest,
            [b'%', rest @ ..] => {
                &rest[rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len())..]
            }
            _ => return data,
        }
    }
}

/// The two numbers that `data` ends with.
fn identifier(data: &[u8]) -> Option<ObjectIdentifier> {
    let numbers = data.rsplit(|byte| !byte.is_ascii_digit()).take(64);
    let mut numbers = numbers.filter_map(|digits| str::from_utf8(digits).ok()?.parse::<u32>().ok());
    let generation = numbers.next()?.try_into().ok()?;
    Some(ObjectIdentifier::new(numbers.next()?, generation))
}
