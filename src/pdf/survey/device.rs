//! The device that takes the interpreter's reports.

use std::collections::HashMap;

use hayro_interpret::font::{Glyph, GlyphRun, PositionedGlyph};
use hayro_interpret::kurbo::{Affine, BezPath, PathEl, Rect, Shape};
use hayro_interpret::pattern::Pattern;
use hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint,
    SoftMask, StencilImage,
};
use hayro_syntax::page::Page;

use super::glyphs::GlyphCheck;
use super::{Survey, scans};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::luma::luma;
use crate::pdf::budget::max_stream;
use crate::pdf::extract::{self, covers, palette};
use crate::pdf::preflight::Preflight;

/// How often one page may run the instructions of a Type 3 glyph, a pattern or a soft mask.
const MAX_NESTED_RUNS: u64 = 250_000;

/// How a mark combines with what is under it, from the simplest way to the least simple.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Compositing {
    Opaque,
    /// White lets the page show through.
    Multiply,
    Other,
    Invisible,
}

#[derive(Clone, Copy)]
struct Clip {
    bounds: Rect,
    is_rectangle: bool,
}

pub(super) struct Surveyor<'a> {
    page: &'a Page<'a>,
    limits: Limits,
    preflight: &'a Preflight,
    survey: Survey,
    glyphs: GlyphCheck,
    /// Each entry of these two stacks takes those below it into account.
    clips: Vec<Clip>,
    groups: Vec<Compositing>,
    /// Over 0 within a glyph, pattern or mask, whose marks count only for their cost and faults.
    depth: usize,
    nested_runs: u64,
    runs_by_key: HashMap<u128, u64>,
    /// The bytes of CCITT data that the page may still hold.
    room: usize,
    error: Option<Error>,
}

impl<'a> Surveyor<'a> {
    pub(super) fn new(
        page: &'a Page<'a>,
        preflight: &'a Preflight,
        limits: Limits,
        survey: Survey,
        glyphs: GlyphCheck,
    ) -> Self {
        Self {
            page,
            limits,
            preflight,
            survey,
            glyphs,
            clips: Vec::new(),
            groups: Vec::new(),
            depth: 0,
            nested_runs: 0,
            runs_by_key: HashMap::new(),
            room: max_stream(limits),
            error: None,
        }
    }

    pub(super) fn finish(self) -> Result<Survey> {
        self.error.map_or(Ok(self.survey), Err)
    }

    fn clip(&self) -> Clip {
        *self.clips.last().unwrap_or(&Clip { bounds: self.survey.bounds, is_rectangle: true })
    }

    fn push_clip(&mut self, bounds: Rect, is_rectangle: bool) {
        let outer = self.clip();
        let is_rectangle = is_rectangle && outer.is_rectangle;
        self.clips.push(Clip { bounds: bounds.intersect(outer.bounds), is_rectangle });
    }

    /// The part of `area` that the clip may let through, unless there is none or this is nested.
    fn visible(&self, area: Rect, compositing: Compositing) -> Option<Rect> {
        let area = area.intersect(self.clip().bounds);
        let is_shown = self.depth == 0 && compositing != Compositing::Invisible;
        (is_shown && !area.is_zero_area()).then_some(area)
    }

    fn compositing(
        &mut self,
        alpha: f32,
        mask: Option<&SoftMask<'a>>,
        blend: BlendMode,
    ) -> Compositing {
        if let Some(mask) = mask {
            let key = mask.cache_key();
            self.survey.marks.soft_masks += usize::from(!self.runs_by_key.contains_key(&key));
            self.nested(key, 1, |surveyor| mask.interpret(surveyor));
        }
        let own = match blend {
            _ if alpha <= 0.0 => Compositing::Invisible,
            _ if alpha < 1.0 || mask.is_some() => Compositing::Other,
            BlendMode::Normal => Compositing::Opaque,
            BlendMode::Multiply | BlendMode::Darken => Compositing::Multiply,
            _ => Compositing::Other,
        };
        self.groups.last().map_or(own, |&outer| own.max(outer))
    }

    /// The colour of a paint, unless it is a pattern.
    fn colour(&mut self, paint: &Paint<'a>) -> Option<[u8; 4]> {
        match paint {
            Paint::Color(colour) => return Some(colour.to_rgba().to_rgba8()),
            Paint::Pattern(pattern) => {
                if let Pattern::Tiling(tile) = &**pattern {
                    // Cells that overlap are each drawn into the tile.
                    let overlap = |side: f64, step: f32| (side / f64::from(step)).abs().ceil();
                    let copies = overlap(tile.bbox.width(), tile.x_step)
                        * overlap(tile.bbox.height(), tile.y_step);
                    self.nested(tile.cache_key(), copies as u64, |surveyor| {
                        tile.interpret(surveyor, tile.matrix, false);
                    });
                }
            }
        }
        None
    }

    fn paint(&mut self, props: &DrawProps<'a>) -> (Option<[u8; 4]>, Compositing) {
        let colour = self.colour(&props.paint);
        let alpha = colour.map_or(1.0, |[.., alpha]| f32::from(alpha) / 255.0);
        (colour, self.compositing(alpha, props.soft_mask.as_ref(), props.blend_mode))
    }

    /// Counts `times` runs of nested instructions, and follows them the first time.
    fn nested(&mut self, key: u128, times: u64, run: impl FnOnce(&mut Self)) {
        let before = self.nested_runs;
        if self.error.is_none() && !self.runs_by_key.contains_key(&key) {
            self.depth += 1;
            run(self);
            self.depth -= 1;
        }
        let runs =
            *self.runs_by_key.entry(key).or_insert((self.nested_runs - before).saturating_add(1));
        self.nested_runs = before.saturating_add(runs.saturating_mul(times.max(1)));
        if self.nested_runs > MAX_NESTED_RUNS {
            let message = "patterns, masks or Type 3 glyphs are drawn too many times";
            self.error.get_or_insert_with(|| Error::new(ErrorKind::Limit, message));
        }
    }

    /// The interpreter tells what a stencil mask paints with only by decoding it, a byte a pixel.
    fn stencil_tone(&self, stencil: &StencilImage<'a, '_>, columns: u32) -> Option<u8> {
        let mut tone = (!self.preflight.has_fill_colour).then_some(0);
        let bytes = u64::from(columns) * u64::from(stencil.height());
        if tone.is_none() && bytes <= max_stream(self.limits) as u64 {
            let read = |_, paint: &Paint<'a>| {
                if let Paint::Color(colour) = paint {
                    tone = Some(luma(colour.to_rgba().to_rgba8()));
                }
            };
            stencil.with_stencil(read, None);
        }
        tone
    }

    /// Adds an image to the scans, or says what keeps it from being one.
    fn add_scan(
        &mut self,
        image: &Image<'a, '_>,
        transform: Affine,
        how: Compositing,
    ) -> Result<()> {
        let stream = match image {
            Image::Raster(raster) => raster.stream(),
            Image::Stencil(stencil) => stencil.stream(),
        };
        let size = (image.width(), image.height());
        let scan = extract::Image::read(stream, size, transform, self.limits, &mut self.room)?;
        let Some(scan) = scan else {
            self.survey.scans.add_other("an image that is not CCITT coded");
            return Ok(());
        };
        let area = transform.transform_rect_bbox(Rect::new(0.0, 0.0, size.0.into(), size.1.into()));
        let clip = self.clip();
        let is_plain = how <= Compositing::Multiply && !self.preflight.has_transfer_function;
        let tones = match image {
            _ if !is_plain => None,
            Image::Raster(_) => palette(stream.dict(), None, self.page),
            Image::Stencil(stencil) => (self.stencil_tone(stencil, scan.coded.width))
                .and_then(|tone| palette(stream.dict(), Some(tone), self.page)),
        };
        let palette = match tones {
            _ if scan.orientation().is_none() => Err("a slanted image"),
            _ if !clip.is_rectangle || !covers(clip.bounds, area) => {
                Err("an image that is partly hidden")
            }
            None => Err("an image with colour or transparency"),
            Some(tones) if how == Compositing::Opaque => Ok(tones),
            Some(tones) => Ok(tones.map(|tone| tone.filter(|&tone| !scans::is_white(tone)))),
        };
        self.survey.scans.add_image(scan, area, palette, self.limits)
    }
}

impl<'a> Device<'a> for Surveyor<'a> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let (colour, how) = self.paint(&props);
        let stroke = match mode {
            DrawMode::Invisible => return,
            DrawMode::Fill(_) => None,
            DrawMode::Stroke(stroke) | DrawMode::FillAndStroke(_, stroke) => Some(stroke),
        };
        self.survey.marks.add_outline(path, props.transform, stroke, self.survey.bounds);
        let margin = stroke.map_or(0.0, |stroke| f64::from(stroke.line_width).abs() + 0.01);
        let area = props.transform.transform_rect_bbox(path.control_box().inflate(margin, margin));
        let Some(area) = self.visible(area, how) else { return };
        self.survey.marks.add_paint(area, stroke.is_none());
        let tone = colour.filter(|_| stroke.is_none() && how == Compositing::Opaque).map(luma);
        let is_rectangle = self.clip().is_rectangle && is_rectangle(path, props.transform);
        self.survey.scans.add_drawing(area, tone, is_rectangle);
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let (colour, how) = self.paint(&props);
        if matches!(mode, DrawMode::Invisible) || how == Compositing::Invisible {
            (self.survey.has_text, self.survey.has_invisible_text) = (true, true);
            return;
        }
        for glyph in run.glyphs() {
            match &**glyph {
                Glyph::Outline(outline) => self.survey.faults.extend(self.glyphs.fault(outline)),
                Glyph::Type3(drawn) => self.nested(drawn.cache_key(), 1, |surveyor| {
                    drawn.interpret(surveyor, props.transform, glyph.transform(), &props.paint);
                }),
            }
        }
        // A word processor writes a space for the paragraph that holds an image.
        let has_ink = |glyph: &PositionedGlyph<'_>| match &**glyph {
            Glyph::Outline(glyph) => glyph.char_code() != 32 || !glyph.outline().is_empty(),
            Glyph::Type3(_) => true,
        };
        if self.depth == 0 && run.glyphs().iter().any(has_ink) {
            self.survey.has_text = true;
            self.survey.scans.add_other("visible text");
            self.survey.marks.add_text(run, props.transform, colour);
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let how = self.compositing(1.0, props.soft_mask.as_ref(), props.blend_mode);
        let pixels = Rect::new(0.0, 0.0, image.width().into(), image.height().into());
        let area = self.visible(props.transform.transform_rect_bbox(pixels), how);
        self.survey.marks.add_image(&image, props.transform, area);
        if area.is_some() && self.error.is_none() {
            self.error = self.add_scan(&image, props.transform, how).err();
        }
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.push_clip(clip.path.control_box(), is_rectangle(&clip.path, Affine::IDENTITY));
    }

    fn push_clip_rect(&mut self, rect: &Rect) {
        self.push_clip(*rect, true);
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(
        &mut self,
        opacity: f32,
        mask: Option<SoftMask<'a>>,
        blend: BlendMode,
    ) {
        let how = self.compositing(opacity, mask.as_ref(), blend);
        self.groups.push(how);
    }

    fn pop_transparency_group(&mut self) {
        self.groups.pop();
    }
}

/// Whether a path is one upright rectangle: a single polygon that all but fills its bounds.
fn is_rectangle(path: &BezPath, transform: Affine) -> bool {
    let is_polygon = matches!(path.elements(), [PathEl::MoveTo(_), sides @ ..]
        if sides.len() <= 5
            && sides.iter().all(|side| matches!(side, PathEl::LineTo(_) | PathEl::ClosePath)));
    is_polygon && {
        let mut polygon = transform * path.clone();
        if polygon.elements().last() != Some(&PathEl::ClosePath) {
            polygon.close_path();
        }
        polygon.area().abs() >= polygon.control_box().area() * 0.9999
    }
}
