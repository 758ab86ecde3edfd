//! The library's descriptions, as the objects that `js/types.ts` declares.

use std::fmt::{Debug, Display};

use telefax::document::Compression;
use telefax::{CodedPage, Damage, Error, Note, Page, Resolution};
use wasm_bindgen::JsValue;

use crate::js::{array, object};

/// The speed of V.17, which most fax calls use.
const BITS_PER_SECOND: u32 = 14_400;

pub fn text(value: impl Display) -> JsValue {
    value.to_string().into()
}

/// The variant `MaxPixels` as `maxPixels`.
pub fn camel_case(variant: impl Debug) -> JsValue {
    let mut name = format!("{variant:?}");
    name[..1].make_ascii_lowercase();
    name.into()
}

pub fn error(error: &Error) -> JsValue {
    object([
        ("kind", camel_case(error.kind())),
        ("message", text(error)),
        ("page", error.page().into()),
        ("row", error.row().into()),
        ("option", error.setting().map(camel_case).into()),
    ])
}

pub fn notes<'a>(notes: impl IntoIterator<Item = &'a Note>) -> JsValue {
    let note = |note: &Note| object([("kind", camel_case(note.kind())), ("text", text(note))]);
    array(notes.into_iter().map(note))
}

pub fn damage(damage: &Damage) -> JsValue {
    array(damage.spans().map(|(rows, kind)| {
        object([("kind", text(kind)), ("start", rows.start.into()), ("end", rows.end.into())])
    }))
}

/// `undefined` for one without a unit, which gives only the shape of a pixel.
pub fn resolution(resolution: Option<Resolution>) -> JsValue {
    let known = resolution.filter(|resolution| resolution.has_unit());
    known.map(|it| object([("x", it.x_dpi().into()), ("y", it.y_dpi().into())])).into()
}

/// The width and height of the upright page on paper.
pub fn inches(page: &Page) -> (f64, f64) {
    let (columns, rows) = (page.bitmap.width(), page.bitmap.height());
    let resolution = page.resolution_or_assumed();
    let size = (f64::from(columns) / resolution.x_dpi(), f64::from(rows) / resolution.y_dpi());
    if page.info.orientation.transposes() { (size.1, size.0) } else { size }
}

pub fn coding(page: &CodedPage) -> JsValue {
    object([
        ("name", text(Compression::of(page.format()))),
        ("bytes", page.data().len().into()),
        ("seconds", page.line_time(BITS_PER_SECOND).as_secs_f64().into()),
    ])
}

pub fn page(page: &Page, coding: JsValue) -> JsValue {
    let (width, height) = inches(page);
    let tags = page.info.metadata.iter().map(|(tag, value)| (format!("{tag:?}"), text(value)));
    object([
        ("width", page.bitmap.width().into()),
        ("height", page.bitmap.height().into()),
        ("resolution", resolution(page.info.resolution)),
        ("orientation", (page.info.orientation as u8).into()),
        ("inches", object([("width", width.into()), ("height", height.into())])),
        ("coding", coding),
        ("tags", object(tags)),
        ("damage", damage(&page.info.damage)),
        ("notes", notes(&page.info.notes)),
    ])
}
