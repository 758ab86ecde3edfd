//! Checks the streams of fonts, images and other resources.

use hayro_syntax::object::{Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_syntax::page::Resources;

use super::Walk;
use crate::error::Result;
use crate::pdf::budget::max_stream;
use crate::pdf::file::filters::{Chain, Payload, entry};
use crate::pdf::file::resolve;
use crate::pdf::lock;

/// A little more than one pass of Flate or LZW can reach. Anything beyond counts as work.
const MAX_RATIO: usize = 1400;

impl<'a> Walk<'a> {
    /// Checks every stream that a font, image, colour space or other resource leads to.
    pub(super) fn object(&mut self, object: Object<'a>, resources: &Resources<'a>) -> Result<()> {
        /// Keys under which the interpreter reads no stream, or only by name.
        const SKIPPED: [&[u8]; 9] = [
            b"Resources",
            b"Parent",
            b"Metadata",
            b"OC",
            b"PieceInfo",
            b"Alternates",
            b"OPI",
            b"Widths",
            b"W",
        ];
        let dict = match &object {
            Object::Stream(form) if form.dict().contains_key("BBox") && !is_image(form) => {
                return self.form(form, resources);
            }
            Object::Stream(stream) => {
                self.data(stream, Some(stream.obj_id()))?;
                stream.dict()
            }
            Object::Dict(dict) => dict,
            _ => &Dict::empty(),
        };
        let is_function = |key| dict.contains_key(key) && dict.get::<Name<'_>>(key).is_none();
        self.found.has_transfer_function |= is_function("TR") || is_function("TR2");
        let entries = dict.entries().filter(|(key, _)| !SKIPPED.contains(&&**key));
        let mut values: Vec<_> = entries.map(|(_, value)| value).collect();
        values.extend(object.clone().into_array().iter().flat_map(|array| array.raw_iter()));
        self.spend(dict.data().len() + values.len())?;
        for value in values {
            if value.as_obj_ref().is_none_or(|id| self.visited.insert(id.into()))
                && let Some(inner @ (Object::Stream(_) | Object::Dict(_) | Object::Array(_))) =
                    resolve(value, self.xref)
            {
                self.nested(|walk| walk.object(inner, resources))?;
            }
        }
        Ok(())
    }

    /// A stream that is not drawing instructions. An object is unpacked once for the whole file.
    pub(super) fn data(&mut self, stream: &Stream<'_>, id: Option<ObjectIdentifier>) -> Result<()> {
        let known = id.and_then(|id| lock(self.budget).checked_streams.get(&id).copied());
        let is_image = id.is_none() || is_image(stream);
        let is_complete = match known {
            Some(is_complete) => is_complete,
            None => {
                let (stored, chain) = (stream.raw_data(), Chain::of(stream.dict()));
                let plausible = stored.len().saturating_mul(MAX_RATIO);
                let allowed = plausible.saturating_add(self.max_work - self.found.work);
                let allowed = allowed.min(max_stream(self.limits));
                let mut room = allowed;
                let unpacked = chain.unpack(stored, &mut room);
                self.spend((allowed - room).saturating_sub(plausible))?;
                let unpacked = unpacked?;
                let is_complete = if is_image {
                    has_all_rows(
                        stream.dict(),
                        &chain.payload,
                        &unpacked.data,
                        unpacked.is_complete,
                    )
                } else {
                    unpacked.is_complete
                };
                lock(self.budget).checked_streams.extend(id.zip(Some(is_complete)));
                is_complete
            }
        };
        let fault =
            if is_image { "an image is incomplete" } else { "a font or other resource is corrupt" };
        self.fault_unless(is_complete, fault);
        Ok(())
    }
}

fn is_image(stream: &Stream<'_>) -> bool {
    stream.dict().get::<Name<'_>>("Subtype").as_deref() == Some(b"Image")
}

/// Whether an image has a size and the data for it, as far as that shows without decoding.
fn has_all_rows(image: &Dict<'_>, payload: &Payload<'_>, data: &[u8], is_complete: bool) -> bool {
    let number = |key, short_key| {
        u64::try_from(entry(image, key, short_key)?.into_i32()?).ok().filter(|&number| number > 0)
    };
    let Some((width, height)) = number("Width", "W").zip(number("Height", "H")) else {
        return false;
    };
    let last_marker = |marker: u8| data.windows(2).rposition(|pair| pair == [0xFF, marker]);
    match payload {
        Payload::Plain => {
            let space = entry(image, "ColorSpace", "CS").and_then(Object::into_name);
            let components = match space.as_deref() {
                Some(b"DeviceRGB" | b"RGB") => 3,
                Some(b"DeviceCMYK" | b"CMYK") => 4,
                _ => 1,
            };
            let bits = number("BitsPerComponent", "BPC").unwrap_or(1).min(16);
            let row = (width * components * bits).div_ceil(8);
            is_complete && data.len() as u64 >= row.saturating_mul(height)
        }
        // The end-of-image marker follows the last start of scan.
        Payload::Jpeg => last_marker(0xD9) > last_marker(0xDA),
        Payload::Ccitt(_) | Payload::Other => is_complete,
    }
}
