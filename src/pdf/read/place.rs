//! Putting an image on the canvas, or saying what keeps it off.

use hayro_syntax::object::Dict;
use hayro_syntax::page::Resources;

use super::budget::{Budget, Origin};
use super::canvas::Canvas;
use super::colour::{Space, is_white};
use super::filters::{Chain, Core, entry};
use super::image::{self, Data, Image, Paints};
use super::state::{Blend, State};
use crate::error::Result;

/// An image of any kind, as a content stream draws it.
pub(super) struct Drawn<'a> {
    pub(super) dict: &'a Dict<'a>,
    pub(super) origin: Origin,
    /// The length of its data, with all filters on.
    pub(super) stored: usize,
    pub(super) inline_data: Option<&'a [u8]>,
    pub(super) resources: &'a Resources<'a>,
    pub(super) state: &'a State,
}

impl Drawn<'_> {
    pub(super) fn place(&self, canvas: &mut Canvas, budget: &mut Budget) -> Result<()> {
        let matrix = self.state.matrix;
        let area = matrix.image_bounds();
        if self.state.fill_alpha <= 0.0 || !area.overlaps(self.state.clip) {
            return Ok(());
        }
        let chain = Chain::of(self.dict);
        let what = match (&chain.core, self.paints(budget)?, matrix.orientation()) {
            (Core::Plain, ..) => "an image that is not CCITT coded",
            (Core::Other(what), ..) => what,
            (_, None, _) => "an image with colour or transparency",
            (.., None) => "a slanted image",
            (Core::Ccitt(params), Some(paints), Some(orientation)) => {
                let (width, height) = image::size(self.dict)?;
                let data = match self.inline_data {
                    Some(data) => Data::Inline(budget.unwrap(&chain, data.into())?),
                    None => Data::Object(self.origin.0),
                };
                let image = Image {
                    data,
                    is_wrapped: chain.is_wrapped(),
                    params: image::ccitt_params(params, width),
                    width,
                    height,
                    matrix,
                    orientation,
                    is_inverted: false,
                };
                let size = (width.max(image.params.columns), height);
                budget.claim(self.origin, size, (self.stored, image.largest_data(self.stored)))?;
                canvas.add_image(image, area.intersection(self.state.clip), paints);
                return Ok(());
            }
        };
        canvas.add_other(what);
        Ok(())
    }

    /// What the two samples paint, if the image has just two and they are painted as they are.
    fn paints(&self, budget: &mut Budget) -> Result<Option<Paints>> {
        if !self.state.paints_plainly() || !image::is_plain_bilevel(self.dict) {
            return Ok(None);
        }
        let paints = if image::is_stencil(self.dict) {
            self.state.fill.map(|fill| image::stencil_paints(self.dict, fill))
        } else {
            let space = match entry(self.dict, "ColorSpace", "CS") {
                Some(space) => Space::read(space, self.resources, budget)?,
                None => Space::Grey,
            };
            image::paints(self.dict, &space)
        };
        let shows = |&tone: &f64| self.state.blend == Blend::Normal || !is_white(tone);
        Ok(paints.map(|paints| paints.map(|paint| paint.filter(shows))))
    }
}
