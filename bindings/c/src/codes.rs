//! The numbers that the header gives to Rust's enums: each is its place in a list here, from 1.
//! The lists may only grow at their ends.

use std::ffi::c_int;
use std::fmt::Display;

use telefax::document::Kind;
use telefax::{
    BitOrder, Coding, DamageKind, ErrorKind, NoteKind, OnDamage, Orientation, PixelFormat,
};

pub const ERROR_KINDS: &[ErrorKind] = {
    use ErrorKind::*;
    &[Io, Malformed, Damaged, Unsupported, Limit, OutputTooLarge, InvalidArgument]
};
pub const CODINGS: &[Coding] = &[Coding::Mh, Coding::Mr, Coding::Mmr];
pub const BIT_ORDERS: &[BitOrder] = &[BitOrder::MsbFirst, BitOrder::LsbFirst];
pub const CONTAINERS: &[Kind] = &[Kind::Tiff, Kind::Raw, Kind::Pdf];
pub const NOTE_KINDS: &[NoteKind] = &[NoteKind::Notice, NoteKind::Dropped, NoteKind::Damage];
pub const RESPONSES: &[OnDamage] = &[OnDamage::Conceal, OnDamage::Repair, OnDamage::Fail];
pub const DAMAGE_KINDS: &[DamageKind] =
    &[DamageKind::Repaired, DamageKind::Concealed, DamageKind::Missing];
pub const PIXEL_FORMATS: &[PixelFormat] = {
    use PixelFormat::*;
    &[BlackIs1, BlackIs0, Grey, InvertedGrey]
};
pub const ORIENTATIONS: &[Orientation] = {
    use Orientation::*;
    &[Upright, FlipHorizontal, Rotate180, FlipVertical, Transpose, Rotate90, Transverse, Rotate270]
};

/// The number of `item`, or 0 if the list lacks it.
pub fn code_of<T: PartialEq>(list: &[T], item: T) -> c_int {
    (1..).zip(list).find(|(_, listed)| **listed == item).map_or(0, |(code, _)| code)
}

/// The item that has this number, or a message which says that it is no `what`.
pub fn item_of<T: Copy>(
    list: &[T],
    code: impl TryInto<usize> + Display + Copy,
    what: &str,
) -> Result<T, String> {
    let item = code.try_into().ok().and_then(|code| list.get(code.checked_sub(1)?));
    item.copied().ok_or_else(|| format!("{code} is no {what}"))
}
