//! From a page's images to its scans. Many programs cut a scan into bands or tiles.

use hayro_interpret::kurbo::{Affine, Rect};

use super::{Image, TOLERANCE, covers};
use crate::bitmap::Bitmap;
use crate::coded::{CodedPage, Layout};
use crate::damage::DamageKind;
use crate::decode::DecodeOptions;
use crate::error::Result;
use crate::limits::Limits;
use crate::page::{Page, Resolution};
use crate::pdf::{POINTS_PER_INCH, needs_rendering};

/// More are not scans, but something like letters that are drawn as images.
const MAX_SCANS: usize = 100;

/// The scans that `images` make up.
pub(in crate::pdf) fn join(images: &[Image], limits: Limits) -> Result<Vec<CodedPage>> {
    let mut scans = Vec::new();
    for alike in images.chunk_by(are_alike) {
        let whole = Mosaic::of(alike);
        let mosaics = if whole.is_seamless() {
            vec![whole]
        } else {
            alike.chunks(1).map(Mosaic::of).collect()
        };
        if scans.len() + mosaics.len() > MAX_SCANS {
            return Err(needs_rendering(&format!("holds over {MAX_SCANS} separate images")));
        }
        for mosaic in mosaics {
            scans.push(mosaic.load(limits)?);
        }
    }
    Ok(scans)
}

/// Whether `images` make up one scan that has the page's edges as its own.
#[cfg_attr(not(feature = "pdf-render"), allow(dead_code, reason = "there is then no choice"))]
pub(in crate::pdf) fn fills_page(images: &[Image], page: Rect) -> bool {
    let bounds = images.iter().map(|image| image.bounds(Affine::IDENTITY));
    let Some(bounds) = bounds.reduce(|all, bounds| all.union(bounds)) else { return false };
    if images.chunk_by(are_alike).count() > 1 || !covers(bounds, page) || !covers(page, bounds) {
        return false;
    }
    // A skewed scan is smaller than its bounds.
    let mosaic = Mosaic::of(images);
    let drawn = mosaic.area().size();
    mosaic.is_seamless()
        && drawn.width + drawn.height >= bounds.width() + bounds.height() - 2.0 * TOLERANCE
}

/// Whether two images are turned the same way, and have pixels of the same size.
fn are_alike(first: &Image, second: &Image) -> bool {
    let agree = |axis: usize, m: u32, n: u32| {
        (first.steps()[axis].length() - second.steps()[axis].length()).abs()
            <= TOLERANCE / f64::from(m) + TOLERANCE / f64::from(n)
    };
    first.orientation() == second.orientation()
        && agree(0, first.width, second.width)
        && agree(1, first.coded.height, second.coded.height)
}

/// Images, sorted into the rows that they form before they are turned.
struct Mosaic<'a> {
    rows: Vec<Vec<Piece<'a>>>,
}

#[derive(Clone, Copy)]
struct Piece<'a> {
    image: &'a Image,
    /// Its place, in points along and down the stored rows.
    area: Rect,
}

impl<'a> Mosaic<'a> {
    /// There must be at least one image.
    fn of(images: &'a [Image]) -> Self {
        let [along, down] = images[0].steps().map(|step| step.normalize());
        let unturn = Affine::new([along.x, along.y, down.x, down.y, 0.0, 0.0]).inverse();
        let place = |image| Piece { image, area: image.bounds(unturn) };
        let mut pieces: Vec<Piece<'a>> = images.iter().map(place).collect();
        pieces.sort_by(|a, b| a.area.y0.total_cmp(&b.area.y0));
        let rows = pieces.chunk_by(|a, b| b.area.y0 < a.area.y0.midpoint(a.area.y1));
        let mut rows: Vec<_> = rows.map(<[_]>::to_vec).collect();
        for row in &mut rows {
            row.sort_by(|a, b| a.area.x0.total_cmp(&b.area.x0));
        }
        Self { rows }
    }

    fn pieces(&self) -> impl Iterator<Item = &Piece<'a>> {
        self.rows.iter().flatten()
    }

    fn area(&self) -> Rect {
        self.pieces().fold(self.rows[0][0].area, |all, piece| all.union(piece.area))
    }

    /// Whether the pieces fill a rectangle, with no gap and no overlap.
    fn is_seamless(&self) -> bool {
        let meet = |a: f64, b: f64| (a - b).abs() <= TOLERANCE;
        let Rect { x0: left, y0: mut top, .. } = self.rows[0][0].area;
        self.rows.iter().all(|row| {
            let mut edge = left;
            let is_whole = row.iter().all(|Piece { image, area }| {
                meet(area.x0, std::mem::replace(&mut edge, area.x1))
                    && meet(area.y0, top)
                    && image.coded.height == row[0].image.coded.height
            });
            top = row[0].area.y1;
            is_whole && width_of(row) == width_of(&self.rows[0])
        })
    }

    fn load(&self, limits: Limits) -> Result<CodedPage> {
        let width = width_of(&self.rows[0]);
        let height =
            self.rows.iter().fold(0u32, |sum, row| sum.saturating_add(row[0].image.coded.height));
        limits.check_size(width, height)?;
        let mut page = if self.is_in_strips() {
            self.as_strips(height)
        } else {
            self.redraw(Bitmap::new(width, height)?, limits)?
        };
        let drawn = self.area().size();
        page.info.resolution =
            Resolution::from_dpi(dpi(width, drawn.width), dpi(height, drawn.height));
        page.info.orientation = self.rows[0][0].image.orientation().unwrap_or_default();
        Ok(page)
    }

    /// Whether the pieces are like the strips of a TIFF, so that their data can stay as it is.
    fn is_in_strips(&self) -> bool {
        let first = self.rows[0][0].image;
        self.rows.iter().enumerate().all(|(index, row)| {
            let [Piece { image, .. }] = row[..] else { return false };
            let is_last = index + 1 == self.rows.len();
            image.coded.width == image.width
                && image.coded.format == first.coded.format
                && image.coded.inverted == first.coded.inverted
                && (image.coded.height == first.coded.height
                    || is_last && image.coded.height < first.coded.height)
        })
    }

    fn as_strips(&self, height: u32) -> CodedPage {
        let mut page = self.rows[0][0].image.coded.clone();
        (page.layout, page.height) = (Layout::Strips { rows: page.height }, height);
        for strip in self.pieces().skip(1).map(|piece| &piece.image.coded.data) {
            page.segments.push(page.data.len()..page.data.len() + strip.len());
            page.data.extend(strip);
        }
        page
    }

    /// Joins the pieces through their pixels. Damage is concealed, and stays in the report.
    fn redraw(&self, mut whole: Bitmap, limits: Limits) -> Result<CodedPage> {
        let mut top = 0;
        let mut damaged_rows = Vec::<(u32, DamageKind)>::new();
        for row in &self.rows {
            let mut left = 0;
            for Piece { image, .. } in row {
                let decoded = image.coded.decode(&DecodeOptions::new().with_limits(limits))?;
                let mut shown = Bitmap::new(image.width, image.coded.height)?;
                for (y, pixels) in (0..).zip(decoded.bitmap.rows()) {
                    // This drops any padding, which would spill into the next tile.
                    shown.draw_row(0, y, pixels);
                    whole.draw_row(left, top + y, shown.row(y));
                }
                let spans = decoded.info.damage.spans();
                damaged_rows
                    .extend(spans.flat_map(|(rows, kind)| rows.map(move |y| (top + y, kind))));
                left += image.width;
            }
            top += row[0].image.coded.height;
        }
        let mut page = Page::new(whole);
        // The worst kind comes first for each row.
        damaged_rows.sort_by_key(|&(y, kind)| (y, std::cmp::Reverse(kind)));
        damaged_rows.dedup_by_key(|&mut (y, _)| y);
        for (y, kind) in damaged_rows {
            page.info.damage.push(y..y + 1, kind);
        }
        CodedPage::encode(&page, self.rows[0][0].image.coded.format.coding)
    }
}

fn width_of(row: &[Piece<'_>]) -> u32 {
    row.iter().fold(0, |sum, piece| sum.saturating_add(piece.image.width))
}

/// The roundest resolution that gives the drawn size, for all that writers round that size.
fn dpi(pixels: u32, points: f64) -> f64 {
    let pixel_points = f64::from(pixels) * POINTS_PER_INCH;
    let exact = pixel_points / points;
    let tolerance = f64::max(0.011, points * (0.01 / f64::from(pixels) + 5e-6));
    let mut rounded = [1.0, 10.0, 100.0].into_iter().map(|steps| (exact * steps).round() / steps);
    rounded.find(|dpi| (pixel_points / dpi - points).abs() <= tolerance).unwrap_or(exact)
}
