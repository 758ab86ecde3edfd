//! Judges whether each region is to be white or black.
//!
//! Its level alone does not tell: paper in a shadow can be darker than a blue banner. The marks on
//! it do, as text is darker than paper and lighter than a banner.

use super::cells::Cells;
use super::filter;
use super::regions::Regions;
use crate::raster::grey::Grey;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ground {
    /// Paper: white, with black marks.
    Light,
    /// Black, with white marks.
    Dark,
    /// A grey shape with nothing on it, such as the bar of a chart.
    Tint,
}

pub(super) struct Grounds {
    pub(super) regions: Regions,
    /// Whether each cell holds a thin, strong mark on its ground, such as a part of a letter.
    pub(super) inked: Vec<bool>,
    kinds: Vec<Ground>,
}

impl Grounds {
    /// Without `keep_tints`, a grey shape is dark: it must not vanish.
    pub(super) fn find(cells: &Cells, keep_tints: bool) -> Self {
        let regions = Regions::find(cells);
        let (evidence, inked) = gather(cells, &regions);
        let usual_level = filter::quantile(regions.level.pixels.iter().copied(), 0.5);
        let judge = |evidence: &Evidence| match evidence.judge(cells.white, usual_level) {
            Ground::Tint if !keep_tints => Ground::Dark,
            ground => ground,
        };
        Self { kinds: evidence.iter().map(judge).collect(), regions, inked }
    }

    pub(super) fn of(&self, cell: usize) -> Ground {
        self.kinds[self.regions.of(cell)]
    }
}

/// The level of the paper, with dark marks of up to `2 * radius` cells across wiped off it. At a
/// step from one level to another, it takes the darker a cell early.
pub(super) fn without_dark_marks(lightest: &Grey, radius: usize) -> Grey {
    filter::darkest(&filter::lightest(lightest, radius), radius + 1)
}

/// The same for light marks on a dark ground.
fn without_light_marks(darkest: &Grey, radius: usize) -> Grey {
    filter::lightest(&filter::darkest(darkest, radius), radius + 1)
}

/// What is known about a region. Counts are of cells.
#[derive(Clone, Default)]
struct Evidence {
    area: u32,
    top_level: u8,
    dark_marks: u32,
    light_marks: u32,
    strong_marks: u32,
    /// Its empty cells that touch an edge or a mark, with sums over them: of their own level, and
    /// of the lightest ground close by and further off.
    shore: u32,
    shore_level: u64,
    close_level: u64,
    far_level: u64,
}

fn gather(cells: &Cells, regions: &Regions) -> (Vec<Evidence>, Vec<bool>) {
    let paper = without_dark_marks(&cells.lightest, 2);
    let backdrop = without_light_marks(&cells.darkest, 2);
    let (ink, glint) = (filter::darkest(&cells.darkest, 1), filter::lightest(&cells.lightest, 1));
    let close = filter::lightest(&regions.level, 3);
    let far = filter::lightest(&close, 4);
    let shores = cells.near(1, |cell| !regions.empty[cell]);
    let (lowest, highest) =
        (filter::darkest(&regions.level, 1), filter::lightest(&regions.level, 1));
    let mut evidence = vec![Evidence::default(); regions.count];
    let mut inked = vec![false; cells.count()];
    for cell in 0..cells.count() {
        let (region, level) = (&mut evidence[regions.of(cell)], regions.level.pixels[cell]);
        region.top_level = region.top_level.max(level);
        if regions.empty[cell] {
            region.area += 1;
            if shores[cell] {
                region.shore += 1;
                region.shore_level += u64::from(level);
                region.close_level += u64::from(close.pixels[cell]);
                region.far_level += u64::from(far.pixels[cell]);
            }
            continue;
        }
        // Looking a cell further counts the halo of a mark for the mark.
        let below = level.min(paper.pixels[cell]).saturating_sub(ink.pixels[cell]);
        let above = glint.pixels[cell].saturating_sub(level.max(backdrop.pixels[cell]));
        let clear = 2 * cells.least_contrast(level);
        // A line between two grounds is a frame, and is written on neither.
        let is_frame = highest.pixels[cell] - lowest.pixels[cell] > clear;
        if below.max(above) > clear && !is_frame {
            *if below > above { &mut region.dark_marks } else { &mut region.light_marks } += 1;
            inked[cell] = below.max(above) > (level / 3).max(cells.white / 6);
            region.strong_marks += u32::from(inked[cell]);
        }
    }
    (evidence, inked)
}

impl Evidence {
    /// Fewer marked cells than this are dirt, or the corner of something else.
    const A_LETTER: u32 = 12;
    /// A region this light, as a share of white, is paper whatever is on it.
    const NEARLY_WHITE: f64 = 0.87;
    /// Nobody writes in white on a ground lighter than this.
    const PALE: f64 = 0.75;
    /// A stroke that is darker than this share of what surrounds it is ink, however blurred.
    const CLEAR_STROKE: f64 = 0.72;
    /// A bare shape that is darker than this share of what surrounds it is drawn solid.
    const DARK_SHAPE: f64 = 0.58;
    /// A region darker than this share of white is paper only if there is clear text on it.
    const DIM: f64 = 0.45;
    /// No shadow falls to this share of the light within a few cells.
    const DEEPEST_SHADOW: f64 = 0.4;
    /// If most of the picture is darker than this share of white, it is meant to be.
    const DARK_MODE: f64 = 0.3;

    /// `usual_level` is that of the ground in most of the picture.
    fn judge(&self, white: u8, usual_level: u8) -> Ground {
        // A picture with nothing light in it is dark, not badly lit.
        let of_white = |level: u8| f64::from(level) / f64::from(white.max(80));
        let brightness = of_white(self.top_level);
        let against = |other: u64| (self.shore_level + 1) as f64 / (other + 1) as f64;
        let (against_close, against_far) = (against(self.close_level), against(self.far_level));
        // The inside of a thick stroke, or a flat spot on the slope of a shadow.
        let is_narrow = self.area < 2 * self.shore;

        if brightness > Self::NEARLY_WHITE {
            Ground::Light
        } else if against_close < Self::DEEPEST_SHADOW
            || brightness.max(of_white(usual_level)) < Self::DARK_MODE
        {
            Ground::Dark
        } else if self.has_dark_text(brightness) {
            Ground::Light
        } else if brightness < Self::DIM || brightness < Self::PALE && self.has_light_text() {
            Ground::Dark
        } else if against_far > Self::NEARLY_WHITE {
            Ground::Light
        } else if is_narrow {
            if against_far < Self::CLEAR_STROKE || self.has_sharp_edge() {
                Ground::Dark
            } else {
                Ground::Light
            }
        } else if against_far < Self::DARK_SHAPE {
            Ground::Dark
        } else {
            Ground::Tint
        }
    }

    /// Faint marks on something dim are its texture, such as the grain of a desk.
    fn has_dark_text(&self, brightness: f64) -> bool {
        let enough = Self::A_LETTER.min(self.shore).max(1);
        if brightness < Self::DIM {
            self.strong_marks >= enough && self.dark_marks >= self.light_marks
        } else {
            // The white gaps between shaded rows look like light marks, so those count for less.
            self.dark_marks >= enough.max(self.light_marks / 2)
        }
    }

    fn has_light_text(&self) -> bool {
        self.light_marks >= Self::A_LETTER.max(2 * self.dark_marks).max(self.shore / 16)
    }

    /// A shadow goes on getting lighter away from its edge.
    fn has_sharp_edge(&self) -> bool {
        4 * (self.close_level - self.shore_level) >= 3 * (self.far_level - self.shore_level)
    }
}
