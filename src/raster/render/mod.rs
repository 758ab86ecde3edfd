//! Turns grey into black and white.
//!
//! The picture is surveyed in cells of about half a millimetre (`cells`). Cells with nothing in
//! them join into regions, and each region is judged to be light or dark ground (`grounds`). That
//! gives every cell a threshold between its ground and the marks on it (`threshold`). Where the
//! picture is not marks on a ground (`unevenness`), it is a photograph (`photo`), and is dithered
//! (`dither`).

mod cells;
mod dither;
mod filter;
mod grounds;
mod photo;
mod regions;
mod threshold;
mod unevenness;

pub(super) use cells::CellSize;
use cells::Cells;
use grounds::Grounds;

use super::grey::{Grey, MID_GREY};
use crate::bitmap::Bitmap;
use crate::error::Result;

/// How grey becomes black and white.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rendering {
    /// As [`Text`](Self::Text), but photographs and plain grey shapes are dithered, be they the
    /// whole picture or a part of it.
    #[default]
    Auto,
    /// A local threshold. Paper turns white however it is tinted or lit, grey and coloured text
    /// turns black, and dark areas stay solid, with light text on them white.
    Text,
    /// Everything is dithered. Such a page takes many times longer to send.
    Photo,
    /// Pixels darker than this are black, where 0 is black and 255 white.
    Threshold(u8),
}

pub(super) fn render(grey: &Grey, rendering: Rendering, size: CellSize) -> Result<Bitmap> {
    match rendering {
        Rendering::Threshold(level) => grey.below(level),
        Rendering::Photo => {
            let cells = Cells::measure(grey, size);
            let mut result = grey.clone();
            dither::dither(grey, &cells, &vec![true; cells.count()], &mut result);
            result.below(MID_GREY)
        }
        Rendering::Auto | Rendering::Text => {
            let mut cells = Cells::measure(grey, size);
            let smoothed = cells.is_grainy().then(|| filter::smoothed(grey));
            if let Some(smoothed) = &smoothed {
                cells = Cells::measure(smoothed, size);
            }
            let grounds = Grounds::find(&cells, rendering == Rendering::Auto);
            let mut result = threshold::apply(smoothed.as_ref().unwrap_or(grey), &cells, &grounds);
            if rendering == Rendering::Auto {
                dither::dither(grey, &cells, &photo::find(&cells, &grounds), &mut result);
            }
            result.below(MID_GREY)
        }
    }
}
