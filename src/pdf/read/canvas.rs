//! What has been painted on a page, and whether that is only CCITT images.

use super::colour::{Tone, WHITE, is_white};
use super::geometry::Area;
use super::image::{Image, Paints};
use super::needs_rendering;
use crate::error::Result;

pub(super) const DRAWINGS: &str = "drawings";

/// A page on which nothing but CCITT images can be seen.
pub(super) struct Scan {
    /// In the order in which they are drawn.
    pub(super) images: Vec<Image>,
    pub(super) has_hidden_text: bool,
}

pub(super) struct Canvas {
    page: Area,
    images: Vec<Image>,
    /// The bounds of the images.
    pictured: Area,
    /// A fill that is not white. It is a drawing unless it turns out to be an image's background.
    backdrop: Option<(Area, Tone)>,
    /// Words for everything else that can be seen.
    others: Vec<&'static str>,
    has_text: bool,
}

impl Canvas {
    pub(super) fn new(page: Area) -> Self {
        Self {
            page,
            images: vec![],
            pictured: Area::NOTHING,
            backdrop: None,
            others: vec![],
            has_text: false,
        }
    }

    pub(super) fn add_text(&mut self, is_visible: bool) {
        self.has_text = true;
        if is_visible {
            self.add_other("visible text");
        }
    }

    pub(super) fn add_other(&mut self, what: &'static str) {
        if !self.others.contains(&what) {
            self.others.push(what);
        }
    }

    /// Fills a shape within `area`. White on an image counts: it may be there to hide something.
    pub(super) fn fill(&mut self, area: Area, tone: Option<Tone>, is_rectangle: bool) {
        let is_on_paper = self.backdrop.is_none() && !area.overlaps(self.pictured);
        match tone {
            _ if !area.overlaps(self.page) => {}
            Some(tone) if is_on_paper && is_white(tone) => {}
            Some(tone) if is_on_paper && is_rectangle => self.backdrop = Some((area, tone)),
            _ => self.add_other(DRAWINGS),
        }
    }

    /// Adds an image of which `area` can be seen, and settles its polarity.
    pub(super) fn add_image(&mut self, mut image: Image, area: Area, paints: Paints) {
        if paints.iter().all(Option::is_some) && area.covers(self.page) {
            // Some OCR programs hide their text by putting the scan on top of it.
            self.others.clear();
            self.images.clear();
        }
        let behind = self.backdrop.take_if(|(backdrop, _)| area.covers(*backdrop));
        let behind = behind.filter(|(backdrop, _)| {
            let is_whole = backdrop.covers(area);
            if !is_whole && paints.contains(&None) {
                self.add_other(DRAWINGS);
            }
            is_whole
        });
        let tones = paints.map(|paint| paint.or(behind.map(|(_, tone)| tone)).unwrap_or(WHITE));
        let black_sample = usize::from(image.params.black_is_1);
        let (black_runs, white_runs) = (tones[black_sample], tones[1 - black_sample]);
        if (black_runs - white_runs).abs() < 0.01 {
            return self.add_other("an image whose two colours look the same");
        }
        image.is_inverted = white_runs < black_runs;
        self.pictured = self.pictured.union(area);
        self.images.push(image);
    }

    /// The images, if they are all that the page shows. `drawing` is how drawing it ended.
    pub(super) fn finish(mut self, drawing: Result<()>) -> Result<Scan> {
        if self.backdrop.is_some() {
            self.add_other(DRAWINGS);
        }
        if self.others.is_empty() {
            drawing?;
        }
        let relation = if self.images.is_empty() { ", and no" } else { " as well as a" };
        let holds = match self.others.split_last() {
            None if self.images.is_empty() => "is blank, with no CCITT image".to_owned(),
            None => return Ok(Scan { images: self.images, has_hidden_text: self.has_text }),
            Some((only, [])) => format!("holds {only}{relation} CCITT image"),
            Some((last, rest)) => {
                format!("holds {} and {last}{relation} CCITT image", rest.join(", "))
            }
        };
        Err(needs_rendering(&holds))
    }
}
