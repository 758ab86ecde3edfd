//! What the two sample values of a 1-bit image paint.
//!
//! The interpreter gives colours only by decoding a whole image. So it is asked to draw a stand-in
//! of two pixels that has the image's colour space, `Decode` array and colour-key mask.

use hayro_interpret::font::GlyphRun;
use hayro_interpret::kurbo::{Affine, BezPath, Rect};
use hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageData, ImageDrawProps,
    InterpreterCache, InterpreterSettings, SoftMask, interpret,
};
use hayro_syntax::content::TypedIter;
use hayro_syntax::object::{Dict, MaybeRef, Object, Stream};
use hayro_syntax::page::{Page, Resources};

use crate::luma::luma;
use crate::pdf::file::filters::entry;
use crate::pdf::file::value_bytes;

/// The grey levels of the samples 0 and 1. `None` lets the page show through.
pub(in crate::pdf) type Palette = [Option<u8>; 2];

/// The palette, unless the image has more than one bit a pixel or another image masks it. `fill`
/// is the paint of a stencil mask.
pub(in crate::pdf) fn palette(
    image: &Dict<'_>,
    fill: Option<u8>,
    page: &Page<'_>,
) -> Option<Palette> {
    let bits = entry(image, "BitsPerComponent", "BPC").and_then(Object::into_i32);
    let is_masked = ["SMask", "Mask"].iter().any(|key| image.get::<Stream<'_>>(key).is_some());
    if bits.is_some_and(|bits| bits != 1) || is_masked {
        return None;
    }
    let mut content = format!("BI /W 2 /H 1 /BPC 1 /IM {}", fill.is_some());
    for (key, short_key) in [("Decode", "D"), ("Mask", "Mask")] {
        if let Some(array) = entry(image, key, short_key).and_then(Object::into_array) {
            let numbers: Vec<_> = array.iter::<f32>().take(2).map(|n| n.to_string()).collect();
            content += &format!(" /{key} [{}]", numbers.join(" "));
        }
    }
    let mut resources = Resources::new(Dict::empty());
    let key = if image.contains_key("CS") { "CS" } else { "ColorSpace" };
    match image.get::<Object<'_>>(key) {
        Some(Object::Name(name)) => {
            resources.color_spaces = page.resources().color_spaces.clone();
            if !matches!(&*name, b"DeviceGray" | b"G" | b"CalGray") {
                resources.get_color_space(&name)?;
            }
            let name = value_bytes(&MaybeRef::NotRef(Object::Name(name)));
            content += &format!(" /CS {}", String::from_utf8_lossy(&name));
        }
        // The image's dictionary serves as a list of colour spaces, with the key as the name.
        Some(_) => {
            resources.color_spaces = image.clone();
            content += &format!(" /CS /{key}");
        }
        None => {}
    }
    content += " /F /AHx ID 40> EI ";

    let (cache, settings) = (InterpreterCache::new(), InterpreterSettings::default());
    let mut context = Context::new(Affine::IDENTITY, Rect::ZERO, &cache, page.xref(), settings);
    let mut device = TwoPixels { fill, palette: None };
    interpret(TypedIter::new(content.as_bytes()), &resources, &mut context, &mut device);
    device.palette
}

struct TwoPixels {
    fill: Option<u8>,
    palette: Option<Palette>,
}

impl Device<'_> for TwoPixels {
    fn draw_image(&mut self, image: Image<'_, '_>, _: ImageDrawProps<'_>) {
        let mut set = |tones: Vec<u8>, alpha: Option<Vec<u8>>| {
            let is_opaque =
                |at: usize| alpha.as_ref().is_none_or(|alpha| alpha.get(at) > Some(&127));
            self.palette = Some([0, 1].map(|at| tones.get(at).copied().filter(|_| is_opaque(at))));
        };
        match image {
            Image::Stencil(stencil) => stencil.with_stencil(
                |mask, _| set(vec![self.fill.unwrap_or(0); 2], Some(mask.data)),
                None,
            ),
            Image::Raster(raster) => raster.with_rgba(
                |pixels, alpha| {
                    let tones = match pixels {
                        ImageData::Luma(grey) => grey.data,
                        ImageData::Rgb(rgb) => {
                            let (pixels, _) = rgb.data.as_chunks();
                            pixels.iter().map(|&[r, g, b]| luma([r, g, b, 0])).collect()
                        }
                    };
                    set(tones, alpha.map(|alpha| alpha.data));
                },
                None,
            ),
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'_>, _: &DrawMode) {}
    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, '_>, _: DrawProps<'_>, _: &DrawMode) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn pop_clip(&mut self) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'_>>, _: BlendMode) {}
    fn pop_transparency_group(&mut self) {}
}
