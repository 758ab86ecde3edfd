//! The graphics state and the current path: what decides where paint goes and how it looks.

use hayro_syntax::object::{Dict, Name};

use super::colour::{BLACK, Space, Tone};
use super::geometry::{Area, Matrix};

#[derive(Clone)]
pub(super) struct State {
    pub(super) matrix: Matrix,
    /// The bounds of the clipping path.
    pub(super) clip: Area,
    pub(super) fill_space: Space,
    /// `None` for a pattern.
    pub(super) fill: Option<Tone>,
    pub(super) fill_alpha: f64,
    pub(super) stroke_alpha: f64,
    pub(super) blend: Blend,
    pub(super) has_soft_mask: bool,
    pub(super) text_mode: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Blend {
    Normal,
    /// White lets the page show through.
    Darken,
    Other,
}

impl State {
    pub(super) fn new(matrix: Matrix, clip: Area) -> Self {
        Self {
            matrix,
            clip,
            fill_space: Space::Grey,
            fill: Some(BLACK),
            fill_alpha: 1.0,
            stroke_alpha: 1.0,
            blend: Blend::Normal,
            has_soft_mask: false,
            text_mode: 0,
        }
    }

    pub(super) fn set_fill(&mut self, space: Space, colour: &[f64]) {
        (self.fill, self.fill_space) = (space.tone(colour), space);
    }

    /// Takes over the entries of an ExtGState dictionary.
    pub(super) fn apply(&mut self, dict: &Dict<'_>) {
        self.fill_alpha = dict.get("ca").unwrap_or(self.fill_alpha);
        self.stroke_alpha = dict.get("CA").unwrap_or(self.stroke_alpha);
        if let Some(mode) = dict.get::<Name<'_>>("BM") {
            self.blend = match &*mode {
                b"Normal" | b"Compatible" => Blend::Normal,
                b"Multiply" | b"Darken" => Blend::Darken,
                _ => Blend::Other,
            };
        }
        if dict.contains_key("SMask") {
            self.has_soft_mask = dict.get::<Dict<'_>>("SMask").is_some();
        }
    }

    /// Whether paint on white paper comes out in its own colour.
    pub(super) fn paints_plainly(&self) -> bool {
        self.fill_alpha >= 1.0 && self.blend != Blend::Other && !self.has_soft_mask
    }

    pub(super) fn shows_text(&self) -> bool {
        // Modes 4 to 7 are 0 to 3 with clipping: fill, stroke, both, neither.
        let mode = self.text_mode % 4;
        matches!(mode, 0 | 2) && self.fill_alpha > 0.0
            || matches!(mode, 1 | 2) && self.stroke_alpha > 0.0
    }
}

pub(super) struct Path {
    pub(super) bounds: Area,
    pub(super) points: usize,
    pub(super) is_curved: bool,
    /// It is to become the clipping path when it ends.
    pub(super) clips: bool,
}

impl Path {
    pub(super) const EMPTY: Self =
        Self { bounds: Area::NOTHING, points: 0, is_curved: false, clips: false };

    pub(super) fn add(&mut self, coordinates: &[f64], matrix: Matrix) {
        for &point in coordinates.as_chunks().0 {
            self.bounds = self.bounds.with(matrix.apply(point));
            self.points += 1;
        }
    }

    /// Whether it has four corners, of which the first may come again.
    pub(super) fn is_rectangle(&self) -> bool {
        !self.is_curved && matches!(self.points, 4 | 5)
    }
}
