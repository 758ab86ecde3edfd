//! Checks what a page uses before hayro interprets it.
//!
//! hayro unpacks streams and follows forms with no bound, and passes over whatever is missing or
//! corrupt without a word. This pass decides nothing about what the page shows.

mod resources;

use std::collections::{BTreeSet, HashSet};
use std::sync::Mutex;

use hayro_syntax::content::TypedIter;
use hayro_syntax::content::ops::TypedInstruction as Op;
use hayro_syntax::object::{Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_syntax::page::{Page, Resources};
use hayro_syntax::xref::XRef;

use super::budget::Budget;
use super::file::contents;
use super::file::filters::{Chain, Payload};
use super::{annotations, broken, lock};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::limits::Limits;

/// How deeply forms and other objects may nest. A form that draws itself ends here.
const MAX_DEPTH: usize = 40;
const MAX_SAVED_STATES: usize = 1 << 16;
/// The work of fetching an object, beyond reading its bytes.
const LOOK_UP_WORK: usize = 128;
/// An operator that is put after a content stream, to see whether the parser gets that far.
const END: &[u8] = b"EndOfContent";

const CORRUPT_CONTENT: &str = "some drawing instructions are missing or corrupt";

/// What the check found.
#[derive(Clone, Default)]
pub(super) struct Preflight {
    pub(super) faults: BTreeSet<&'static str>,
    /// The interpreter applies one to an image without telling.
    pub(super) has_transfer_function: bool,
    /// Some instruction may set a fill colour other than black.
    pub(super) has_fill_colour: bool,
    pub(super) work: usize,
}

impl Preflight {
    pub(super) fn of(page: &Page<'_>, budget: &Mutex<Budget>, limits: Limits) -> Result<Self> {
        let max_work = {
            let budget = lock(budget);
            budget.page_work.min(budget.work_left)
        };
        let (xref, found, visited) = (page.xref(), Self::default(), HashSet::new());
        let mut walk = Walk { xref, budget, limits, max_work, found, visited, depth: 0 };
        let result = walk.page(page);
        let mut budget = lock(budget);
        budget.work_left = budget.work_left.saturating_sub(walk.found.work.min(max_work));
        result.map(|()| walk.found)
    }
}

struct Walk<'a> {
    xref: &'a XRef,
    budget: &'a Mutex<Budget>,
    limits: Limits,
    max_work: usize,
    found: Preflight,
    visited: HashSet<ObjectIdentifier>,
    depth: usize,
}

impl<'a> Walk<'a> {
    fn page(&mut self, page: &Page<'a>) -> Result<()> {
        let parts = contents(page.raw(), self.xref);
        self.content(parts.into_iter().map(|part| part?.into_stream()), page.resources())?;
        for annotation in annotations::visible(page.raw(), self.xref) {
            self.spend(LOOK_UP_WORK + annotation.data().len())?;
            if let Some(form) = annotations::appearance(&annotation) {
                self.form(&form, page.resources())?;
            }
        }
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.found.work = self.found.work.saturating_add(work);
        if self.found.work > self.max_work {
            let message = "the drawing instructions are longer than the max-pixels limit allows \
                           in a file of this size";
            return Err(Error::new(ErrorKind::Limit, message).with_setting(Setting::MaxPixels));
        }
        Ok(())
    }

    fn fault_unless(&mut self, is_fine: bool, fault: &'static str) {
        self.found.faults.extend((!is_fine).then_some(fault));
    }

    fn content(
        &mut self,
        parts: impl Iterator<Item = Option<Stream<'a>>>,
        resources: &Resources<'a>,
    ) -> Result<()> {
        let mut content = Vec::new();
        for part in parts {
            self.spend(LOOK_UP_WORK)?;
            let is_complete = part.map_or(Ok(false), |part| self.append(&part, &mut content))?;
            self.fault_unless(is_complete, CORRUPT_CONTENT);
        }
        content.extend(END);

        let (mut instructions, mut is_finished) = (TypedIter::new(&content), false);
        let (mut seen, mut saved_states) = (HashSet::new(), 0usize);
        let (mut has_font, mut is_invisible) = (true, false);
        while let Some(instruction) = instructions.next() {
            self.found.has_fill_colour |= may_set_fill_colour(&instruction);
            if let Some((list, name, fault)) = resource_used(&instruction, resources)
                && seen.insert((std::ptr::from_ref(list), name.to_vec()))
            {
                match list.get::<Object<'a>>(name) {
                    Some(object) => self.object(object, resources)?,
                    None => self.found.faults.extend(fault),
                }
            }
            match instruction {
                Op::XObject(object) => self.x_object(object.0, resources)?,
                Op::InlineImage(image) => self.data(image.0, None)?,
                Op::TextFont(font) => has_font = resources.fonts.contains_key(font.0),
                Op::TextRenderingMode(mode) => is_invisible = mode.0.as_i64() == 3,
                Op::ShowText(_) | Op::ShowTexts(_) => {
                    self.fault_unless(has_font || is_invisible, "a font is missing");
                }
                Op::SaveState(_) if saved_states == MAX_SAVED_STATES => {
                    return Err(broken("graphics states are saved and never restored"));
                }
                Op::SaveState(_) => saved_states += 1,
                Op::RestoreState(_) => saved_states = saved_states.saturating_sub(1),
                // An unknown operator, or a known one with the wrong operands.
                Op::Fallback(operator) => {
                    is_finished = **operator == *END;
                    let draws = matches!(&**operator, b"BI" | b"Do" | b"Tj" | b"TJ" | b"sh");
                    self.fault_unless(!draws, CORRUPT_CONTENT);
                }
                _ => {}
            }
        }
        self.fault_unless(is_finished, CORRUPT_CONTENT);
        Ok(())
    }

    /// Adds a stream's data to `content`, and tells whether that is all of it.
    fn append(&mut self, stream: &Stream<'_>, content: &mut Vec<u8>) -> Result<bool> {
        let stored = stream.raw_data();
        self.spend(stored.len() + stream.dict().data().len())?;
        let (chain, allowed) = (Chain::of(stream.dict()), self.max_work - self.found.work);
        let mut room = allowed;
        let unpacked = chain.unpack(stored, &mut room);
        self.spend(allowed - room)?;
        let unpacked = unpacked?;
        let data = match chain.payload {
            Payload::Plain => Some(unpacked.data),
            _ => stream.decoded_data().ok(),
        };
        content.extend_from_slice(data.as_deref().unwrap_or_default());
        content.push(b'\n');
        Ok(unpacked.is_complete && data.is_some())
    }

    fn x_object(&mut self, name: &Name<'_>, resources: &Resources<'a>) -> Result<()> {
        self.spend(LOOK_UP_WORK)?;
        let object = resources.get_x_object(name);
        let subtype = object.as_ref().and_then(|object| object.dict().get::<Name<'_>>("Subtype"));
        match (object, subtype.as_deref()) {
            (Some(form), Some(b"Form")) => self.form(&form, resources),
            (Some(image), Some(b"Image")) => self.object(Object::Stream(image), resources),
            // Viewers ignore PostScript.
            (_, subtype) => {
                self.fault_unless(subtype == Some(b"PS"), "an image or form is missing");
                Ok(())
            }
        }
    }

    /// A form, or the cell of a tiling pattern. It counts each time it is used.
    fn form(&mut self, form: &Stream<'a>, inherited: &Resources<'a>) -> Result<()> {
        self.fault_unless(form.dict().get::<[f32; 4]>("BBox").is_some(), "a form has no size");
        let own = form.dict().get::<Dict<'a>>("Resources").map(Resources::new);
        if let Some(own) = &own {
            let lists = [&own.x_objects, &own.fonts, &own.ext_g_states, &own.color_spaces];
            self.spend(lists.iter().map(|list| list.data().len()).sum())?;
        }
        let resources = own.as_ref().unwrap_or(inherited);
        self.nested(|walk| walk.content(std::iter::once(Some(form.clone())), resources))
    }

    fn nested(&mut self, walk: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth == MAX_DEPTH {
            return Err(broken("a form draws itself, or objects nest too deeply"));
        }
        self.depth += 1;
        walk(self)?;
        self.depth -= 1;
        Ok(())
    }
}

/// The list and the name of the resource that an instruction selects, and the fault if it is
/// missing. Viewers do without a graphics state or a colour space.
fn resource_used<'r, 'a, 'i>(
    instruction: &Op<'i, 'i>,
    resources: &'r Resources<'a>,
) -> Option<(&'r Dict<'a>, &'i Name<'i>, Option<&'static str>)> {
    let paint = Some("a pattern or shading is missing");
    Some(match instruction {
        Op::TextFont(font) => (&resources.fonts, font.0, None),
        Op::SetGraphicsState(state) => (&resources.ext_g_states, state.0, None),
        Op::ColorSpaceStroke(space) => (&resources.color_spaces, space.0, None),
        Op::ColorSpaceNonStroke(space) => (&resources.color_spaces, space.0, None),
        Op::Shading(shading) => (&resources.shadings, shading.0, paint),
        Op::StrokeColorNamed(colour) => (&resources.patterns, colour.1?, paint),
        Op::NonStrokeColorNamed(colour) => (&resources.patterns, colour.1?, paint),
        _ => return None,
    })
}

fn may_set_fill_colour(instruction: &Op<'_, '_>) -> bool {
    match instruction {
        Op::NonStrokeColorDeviceGray(grey) => grey.0.as_f32() != 0.0,
        Op::NonStrokeColorDeviceRgb(c) => [c.0, c.1, c.2].iter().any(|c| c.as_f32() != 0.0),
        Op::NonStrokeColorCmyk(_) | Op::ColorSpaceNonStroke(_) => true,
        Op::NonStrokeColor(_) | Op::NonStrokeColorNamed(_) => true,
        _ => false,
    }
}
