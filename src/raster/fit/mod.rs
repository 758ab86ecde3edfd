//! Fits a picture to fax pages.

mod layout;
mod options;
mod sheets;
mod shrink;

use layout::Layout;
pub use options::FitOptions;
use options::{COMMON_WIDTH, are_alike, guess_grid};
use sheets::WIDTH_TOLERANCE;

use super::binarize::{Rendering, binarize};
use super::density;
use super::grey::{Grey, check_size};
use super::samples::Pixels;
use crate::bitmap::{Bitmap, Orientation};
use crate::damage::DamagedRows;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::page::{FaxGrid, Page, PageInfo, Paper, Resolution};

/// A landscape picture gets its top at the left edge, as a wide table does in a book.
const LANDSCAPE_TURN: Orientation = Orientation::Rotate270;

pub(super) fn fax_pages(
    pixels: Pixels,
    info: PageInfo,
    options: &FitOptions,
    rendering: Rendering,
    limits: Limits,
) -> Result<Vec<Page>> {
    let asked = options.grid()?;
    let (_, stored_rows) = pixels.size();
    if stored_rows == 0 {
        return Err(Error::no_rows());
    }
    let mut damage = DamagedRows::new(&info.damage, stored_rows).oriented(info.orientation);
    let mut pixels = pixels.oriented(info.orientation)?;
    let resolution = density::oriented(info.resolution, info.orientation);
    let resolution = with_fax_density(&pixels, resolution, asked);

    let (grid, layout) = without_scaling(&pixels, resolution, options, asked)
        .unwrap_or_else(|| (asked, Layout::new(pixels.size(), resolution, asked, options.paper)));
    if layout.turned {
        pixels = pixels.oriented(LANDSCAPE_TURN)?;
        damage = damage.oriented(LANDSCAPE_TURN);
    }
    // However narrow the picture is, its pages have the full width.
    limits.check_size(layout.page.0, layout.picture.1.max(layout.page.1))?;
    let bitmap = scale_and_binarize(pixels, layout.picture, grid, rendering, limits)?;
    let damage = damage.scaled(bitmap.height());

    paginate(&bitmap, &info, &damage, (grid, &layout), limits)
}

/// Puts a bitmap of the layout's size on pages.
fn paginate(
    bitmap: &Bitmap,
    info: &PageInfo,
    damage: &DamagedRows,
    (grid, layout): (FaxGrid, &Layout),
    limits: Limits,
) -> Result<Vec<Page>> {
    let cuts = sheets::split(bitmap, layout.page.1);
    limits.check_pages(cuts.len())?;
    let page = |rows: std::ops::Range<u32>| {
        let info = PageInfo {
            resolution: Some(grid.resolution()),
            orientation: Orientation::Upright,
            metadata: info.metadata.clone(),
            notes: info.notes.clone(),
            damage: damage.report(rows.clone()),
        };
        Ok(Page { bitmap: sheets::place(bitmap, rows, layout.page)?, info })
    };
    cuts.into_iter().map(page).collect()
}

#[cfg(feature = "pdf-render")]
impl FitOptions {
    /// Fits something that can be drawn at any size, so that nothing is resampled. `draw` gets the
    /// width and height in pixels, whether to turn its top to the left, and the resolution.
    pub(crate) fn draw_pages(
        &self,
        inches: (f64, f64),
        limits: Limits,
        draw: impl FnOnce((u32, u32), bool, Resolution) -> Result<Page>,
    ) -> Result<Vec<Page>> {
        let grid = self.grid()?;
        let layout = Layout::for_inches(inches, true, false, grid, self.paper);
        limits.check_size(layout.page.0, layout.picture.1.max(layout.page.1))?;
        let Page { bitmap, info } = draw(layout.picture, layout.turned, grid.resolution())?;
        let damage = DamagedRows::new(&info.damage, bitmap.height());
        paginate(&bitmap, &info, &damage, (grid, &layout), limits)
    }
}

/// A black-and-white picture of unknown density that is as wide as a fax is taken for one.
fn with_fax_density(
    pixels: &Pixels,
    resolution: Option<Resolution>,
    asked: FaxGrid,
) -> Option<Resolution> {
    let (width, height) = pixels.size();
    let is_fax = matches!(pixels, Pixels::Bilevel(_))
        && width.abs_diff(COMMON_WIDTH) <= WIDTH_TOLERANCE
        && !resolution.as_ref().is_some_and(Resolution::is_measured);
    let Some(guess) = guess_grid(resolution).filter(|_| is_fax) else { return resolution };
    // 1146 rows that are asked for at standard resolution are A4 at that, not half a fine page.
    let is_a_sheet = |grid: FaxGrid| {
        let inches = |pixels: u32, dpi: u32| f64::from(pixels) / f64::from(dpi);
        Paper::matching(inches(width, grid.x_dpi), inches(height, grid.y_dpi)).is_some()
    };
    Some(if guess == FaxGrid::FINE && is_a_sheet(asked) { asked } else { guess }.resolution())
}

/// The grid and layout of a picture that needs no scaling, and at most some padding.
fn without_scaling(
    pixels: &Pixels,
    resolution: Option<Resolution>,
    options: &FitOptions,
    asked: FaxGrid,
) -> Option<(FaxGrid, Layout)> {
    let (width, height) = pixels.size();
    let layout =
        |page_width| Layout { turned: false, picture: (width, height), page: (page_width, height) };
    let own = FaxGrid::matching(resolution?)?;
    if let Some(grid) = options.grid_kept(width, resolution) {
        return Some((grid, layout(width)));
    }
    let Pixels::Bilevel(bitmap) = pixels else { return None };
    let nearly_legal =
        own.widths.into_iter().find(|legal| legal.abs_diff(width) <= WIDTH_TOLERANCE);
    if let Some(legal) = nearly_legal.filter(|&legal| sheets::is_white_from(bitmap, legal)) {
        return Some((options.grid_kept(legal, resolution)?, layout(legal)));
    }
    // A4 and Letter at 200 dpi are 1654 and 1700 wide. Resampling them by 2% would only do harm.
    let legal = asked.width(options.paper.unwrap_or(Paper::A4));
    let longest = options.paper.unwrap_or(Paper::Legal).size_inches().1 * f64::from(own.y_dpi);
    let fits = (legal - legal / 20..legal).contains(&width) && f64::from(height) <= longest.ceil();
    (fits && are_alike(own, asked)).then(|| (asked, layout(legal)))
}

fn scale_and_binarize(
    pixels: Pixels,
    (width, height): (u32, u32),
    grid: FaxGrid,
    rendering: Rendering,
    limits: Limits,
) -> Result<Bitmap> {
    let source = pixels.size();
    let (grey, rendering) = match pixels {
        Pixels::Bilevel(bitmap) if source == (width, height) => return Ok(bitmap),
        Pixels::Bilevel(bitmap) if shrink::suits(&bitmap, (width, height)) => {
            return shrink::shrink(&bitmap, (width, height));
        }
        Pixels::Bilevel(bitmap) => {
            let (across, down) = (block_size(source.0, width), block_size(source.1, height));
            check_size(limits, source.0.div_ceil(across), source.1.div_ceil(down), 8)?;
            (Grey::from_bitmap(&bitmap, across as usize, down as usize), Rendering::Auto)
        }
        Pixels::Grey(grey) => (grey, rendering),
    };
    // Binarizing holds the picture twice. Scaling goes one way at a time, so between the two steps
    // it can be as wide and as high as either size.
    check_size(limits, width, height, 16)?;
    check_size(limits, width.max(grey.width as u32), height.max(grey.height as u32), 8)?;
    let scaled = grey.resized(width as usize, height as usize)?;
    drop(grey);
    binarize(&scaled, rendering, Some(grid.resolution()))
}

/// How many pixels of a bitmap to join into one before it is scaled.
///
/// A line of one pixel still shows in grey after shrinking four times. Beyond that, joining pixels
/// does all but the last halving, and also keeps a huge drawing from taking a byte a pixel.
fn block_size(from: u32, to: u32) -> u32 {
    match from.div_ceil(to) {
        ..=4 => 1,
        times => times.div_ceil(2),
    }
}
