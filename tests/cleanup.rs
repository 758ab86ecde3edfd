//! Rotating, deskewing, despeckling, dropping blank pages and previews, on drawn pages.

use telefax::cleanup::{Cleanup, preview, preview_exact};
use telefax::{
    Bitmap, Coding, DamageKind, DecodeOptions, ErrorKind, NoteKind, Orientation, Page, Resolution,
};

/// A drawing: whether the point so many millimetres right and down is black.
type Drawing<'a> = &'a dyn Fn(f64, f64) -> bool;

const SHEET: (f64, f64) = (215.0, 280.0);

fn resolutions() -> [Resolution; 3] {
    [Resolution::STANDARD, Resolution::FINE, Resolution::from_dpi(300.0, 300.0).unwrap()]
}

/// Scans a sheet that lies turned clockwise by `degrees`.
fn scan(resolution: Resolution, degrees: f64, drawing: Drawing) -> Page {
    let (across, down) = (25.4 / resolution.x_dpi(), 25.4 / resolution.y_dpi());
    let (sin, cos) = degrees.to_radians().sin_cos();
    let bitmap = Bitmap::from_fn((SHEET.0 / across) as u32, (SHEET.1 / down) as u32, |x, y| {
        let (x, y) = (f64::from(x) * across - SHEET.0 / 2.0, f64::from(y) * down - SHEET.1 / 2.0);
        drawing(x * cos + y * sin + SHEET.0 / 2.0, y * cos - x * sin + SHEET.1 / 2.0)
    });
    Page::new(bitmap.unwrap()).with_resolution(resolution)
}

fn within(x: f64, y: f64, [left, top, width, height]: [f64; 4]) -> bool {
    x >= left && x < left + width && y >= top && y < top + height
}

/// Strokes 2 mm high, in lines 5 mm apart.
fn print(x: f64, y: f64) -> bool {
    (y * 2.0) as u32 % 10 < 4 && ((x * 4.0) as u32).is_multiple_of(3)
}

/// Lines of print, with an upright rule to their left.
fn letter(x: f64, y: f64) -> bool {
    within(x, y, [30.0, 40.0, 0.5, 200.0])
        || within(x, y, [40.0, 40.0, 140.0, 200.0]) && print(x, y)
}

fn black_pixels(bitmap: &Bitmap) -> Vec<(u32, u32)> {
    let all = (0..bitmap.height()).flat_map(|y| (0..bitmap.width()).map(move |x| (x, y)));
    all.filter(|&(x, y)| bitmap.is_black(x, y)).collect()
}

fn ink(page: &Page) -> u32 {
    page.bitmap.as_bytes().iter().map(|byte| byte.count_ones()).sum()
}

fn applied(cleanup: Cleanup, page: Page) -> Page {
    cleanup.apply(page).unwrap().unwrap()
}

fn deskewed(page: Page) -> Page {
    applied(Cleanup::new().with_deskew(true), page)
}

fn is_dropped(page: Page) -> bool {
    Cleanup::new().with_drop_blank(true).apply(page).unwrap().is_none()
}

/// The page as if its data had ended after `rows` rows.
fn cut_short(page: Page, rows: u32) -> Page {
    let (width, height) = (page.bitmap.width(), page.bitmap.height());
    let top = Bitmap::from_fn(width, rows, |x, y| page.bitmap.is_black(x, y)).unwrap();
    let data = telefax::encode(&top, Coding::Mmr).unwrap();
    let coded = telefax::CodedPage::from_stream(data, Coding::Mmr, width, height).unwrap();
    let decoded = coded.decode(&DecodeOptions::new()).unwrap();
    assert_eq!(spans(&decoded), [(rows..height, DamageKind::Missing)]);
    decoded.with_resolution(page.info.resolution.unwrap())
}

fn spans(page: &Page) -> Vec<(std::ops::Range<u32>, DamageKind)> {
    page.info.damage.spans().collect()
}

#[test]
fn rotation_starts_from_the_page_as_shown() {
    let corner = Bitmap::from_fn(5, 3, |x, y| (x, y) == (1, 0)).unwrap();
    let mut page = Page::new(corner).with_resolution(Resolution::STANDARD);
    let quarter = Cleanup::new().with_rotation(Orientation::from_degrees(-270).unwrap());
    assert_eq!(Orientation::from_degrees(45), None);

    let turned = applied(quarter, page.clone());
    assert_eq!(black_pixels(&turned.bitmap), [(2, 1)]);
    assert_eq!(turned.info.resolution, Resolution::from_dpi(98.0, 204.0));

    page.info.orientation = Orientation::FlipHorizontal;
    let turned = applied(quarter, page);
    assert_eq!(black_pixels(&turned.bitmap), [(2, 3)]);
    assert_eq!(turned.info.orientation, Orientation::Upright);
}

#[test]
fn damage_moves_with_its_rows() {
    let page = cut_short(scan(Resolution::STANDARD, 3.0, &letter), 800);
    let turned = |rotation| spans(&applied(Cleanup::new().with_rotation(rotation), page.clone()));
    assert_eq!(turned(Orientation::Rotate180), [(0..280, DamageKind::Missing)]);
    assert_eq!(turned(Orientation::Rotate90), [(0..1726, DamageKind::Concealed)]);
    // Across 215 mm, 3 degrees are 43 rows.
    let slanted = [(778..822, DamageKind::Concealed), (822..1080, DamageKind::Missing)];
    assert_eq!(spans(&deskewed(page)), slanted);
}

#[test]
fn deskewing_levels_rows_and_columns_and_keeps_all_ink() {
    for (resolution, degrees) in resolutions().into_iter().zip([-7.0, 0.4, 3.3]) {
        let crooked = scan(resolution, degrees, &letter);
        let page = deskewed(crooked.clone());
        assert_eq!((ink(&page), &page.info), (ink(&crooked), &crooked.info));
        // The print ends at 237 mm. A tenth of a degree would move its corners by 0.2 mm.
        for (x, y) in black_pixels(&page.bitmap) {
            let x = f64::from(x) * 25.4 / resolution.x_dpi();
            let y = f64::from(y) * 25.4 / resolution.y_dpi();
            let in_place =
                within(x, y, [29.6, 39.5, 1.3, 201.0]) || within(x, y, [39.6, 39.5, 140.8, 198.0]);
            assert!(in_place, "{x}, {y} at {degrees} degrees");
        }
        assert_eq!(deskewed(page.clone()), page);
    }
}

#[test]
fn a_page_of_columns_is_deskewed_by_them() {
    let rules = |x: f64, y: f64| within(x, y, [40.0, 40.0, 130.0, 200.0]) && x % 20.0 < 1.0;
    let page = deskewed(scan(Resolution::STANDARD, 2.0, &rules));
    let mut columns: Vec<_> = black_pixels(&page.bitmap).iter().map(|pixel| pixel.0).collect();
    columns.sort_unstable();
    columns.dedup();
    // Seven rules of 8 pixels, each a little frayed.
    assert!(columns.len() <= 7 * 12, "{}", columns.len());
}

#[test]
fn pages_that_are_straight_or_have_no_lines_stay_exact() {
    let noise = |x: f64, y: f64| ((x * 129.9 + y * 782.3).sin() * 43758.5).fract().abs() < 0.02;
    let disc = |x: f64, y: f64| (x - 80.0).hypot(y - 90.0) < 5.0;
    let word = |x, y| within(x, y, [150.0, 60.0, 8.0, 3.0]) && print(x, y);
    let drawings: [Drawing; 6] = [&letter, &noise, &disc, &word, &|_, _| false, &|_, _| true];
    for drawing in drawings {
        let page = scan(Resolution::STANDARD, 0.0, drawing);
        assert_eq!(deskewed(page.clone()), page);
    }
}

#[test]
fn deskewing_keeps_ink_on_the_page_or_says_that_it_could_not() {
    let with_rules = |rows: &[u32]| {
        let mut page = scan(Resolution::STANDARD, 3.0, &letter);
        let is_black =
            |x, y| page.bitmap.is_black(x, y) || rows.contains(&y) && (99..1600).contains(&x);
        page.bitmap = Bitmap::from_fn(1726, 1080, is_black).unwrap();
        page
    };
    let headed = with_rules(&[2]);
    let page = deskewed(headed.clone());
    assert_ne!(page.bitmap, headed.bitmap);
    assert_eq!((ink(&page), page.info.notes.len()), (ink(&headed), 0));
    assert_eq!(deskewed(with_rules(&[2, 1077])).info.notes[0].kind(), NoteKind::Dropped);
}

#[test]
fn lone_specks_go_and_dots_stay() {
    let specks =
        [(0, 0), (199, 99), (63, 20), (64, 21), (120, 20), (120, 21), (160, 20), (165, 23)];
    let mut ink: Vec<(u32, u32)> = vec![(20, 47), (27, 59)];
    ink.extend((50..60).map(|y| (20, y))); // An i, with the dot and the full stop above.
    ink.extend((60..180).step_by(4).map(|x| (x, 70))); // A dotted line.
    ink.extend([(100, 45), (101, 45), (102, 45)]); // A lone full stop at 204x98.
    let draw =
        |all: &[(u32, u32)]| Bitmap::from_fn(200, 100, |x, y| all.contains(&(x, y))).unwrap();
    let page = Page::new(draw(&[&ink[..], &specks].concat())).with_resolution(Resolution::STANDARD);
    let cleaned = applied(Cleanup::new().with_despeckle(true), page);
    assert_eq!(black_pixels(&cleaned.bitmap), black_pixels(&draw(&ink)));
}

/// Dust, a slanted edge, a hole that touches it, a ring-shaped hole, a shadow and a streak.
fn worn(x: f64, y: f64) -> bool {
    x % 7.0 < 0.3 && y % 9.0 < 0.3
        || x < 9.0 - y / 25.0
        || y > 275.0 + x / 100.0
        || (x - 10.0).hypot(y - 40.0) < 3.2
        || (2.7..3.1).contains(&(x - 12.0).hypot(y - 200.0))
        || within(x, y, [20.0, 4.0, 120.0, 0.3])
        || within(x, y, [150.0, 0.0, 0.2, 280.0])
}

#[test]
fn worn_pages_are_blank_until_anything_is_written() {
    for resolution in resolutions() {
        assert!(is_dropped(scan(resolution, 0.0, &|_, _| false)));
        assert!(is_dropped(scan(resolution, 0.0, &worn)), "{resolution}");
    }
    let written: [(&str, Drawing); 9] = [
        ("a word", &|x, y| within(x, y, [90.0, 100.0, 4.0, 3.0]) && print(x, y)),
        ("initials in the margin", &|x, y| within(x, y, [200.0, 100.0, 6.0, 3.0]) && print(x, y)),
        ("a header", &|x, y| within(x, y, [20.0, 0.0, 100.0, 3.0]) && print(x, y)),
        ("a page number", &|x, y| within(x, y, [107.0, 265.0, 0.3, 2.5])),
        ("a signature", &|x, y| (80.0..99.0).contains(&x) && (y - 99.0 - x.sin()).abs() < 0.15),
        ("a disc in the middle", &|x, y| (x - 99.0).hypot(y - 99.0) < 3.2),
        ("a line by the edge", &|x, y| within(x, y, [30.0, 273.5, 15.0, 1.5]) && print(x, 0.0)),
        ("a bold letter in the margin", &|x, y| {
            within(x, y, [200.0, 50.0, 5.0, 6.0]) && !within(x, y, [202.0, 52.0, 1.0, 2.0])
        }),
        ("a black sheet", &|_, _| true),
    ];
    for (name, drawing) in written {
        let page = scan(Resolution::STANDARD, 0.0, &|x, y| worn(x, y) || drawing(x, y));
        assert!(!is_dropped(page), "{name}");
    }
}

#[test]
fn a_page_that_is_white_for_lack_of_data_is_not_blank() {
    assert!(!is_dropped(cut_short(scan(Resolution::STANDARD, 0.0, &letter), 50)));
}

#[test]
fn a_preview_pixel_is_the_average_of_its_area() {
    let pattern = |x: u32, y: u32| (x * x + 3 * y * y + x * y) % 7 < 3 || x > 100;
    for (width, height) in [(128, 9), (131, 10)] {
        let page = Page::new(Bitmap::from_fn(width, height, pattern).unwrap());
        for (new_width, new_height) in [(1, 1), (7, 4), (width, height), (100, 23), (300, 7)] {
            let shown = preview_exact(&page, new_width, new_height).unwrap();
            for (index, &grey) in (0..).zip(shown.as_bytes()) {
                // On a grid fine enough for both, a new pixel is `width` by `height` points.
                let (left, top) = (index % new_width * width, index / new_width * height);
                let points =
                    (left..left + width).flat_map(|x| (top..top + height).map(move |y| (x, y)));
                let white = points.filter(|(x, y)| !pattern(x / new_width, y / new_height)).count();
                let wanted = 255.0 * white as f64 / f64::from(width * height);
                assert!((f64::from(grey) - wanted).abs() < 0.6, "{shown:?}: {grey}, not {wanted}");
            }
        }
    }
}

#[test]
fn a_preview_is_upright_and_in_shape() {
    use Orientation::*;
    let bitmap = Bitmap::from_fn(204, 196, |x, y| x < 102 && y < 49).unwrap();
    let stored = Page::new(bitmap).with_resolution(Resolution::STANDARD);
    for orientation in [
        Upright,
        FlipHorizontal,
        Rotate180,
        FlipVertical,
        Transpose,
        Rotate90,
        Transverse,
        Rotate270,
    ] {
        let turned = applied(Cleanup::new().with_rotation(orientation), stored.clone());
        let mut tagged = stored.clone();
        tagged.info.orientation = orientation;
        assert_eq!(preview(&tagged, 4, 4).unwrap(), preview(&turned, 4, 4).unwrap());
    }
    assert_eq!(preview(&stored, 4, 4).unwrap().as_bytes(), [0, 255, 255, 255, 255, 255, 255, 255]);
    let enlarged = preview(&stored, 500, u32::MAX).unwrap();
    assert_eq!((enlarged.width(), enlarged.height()), (500, 1000));
    assert_eq!(preview(&stored, 0, 9).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(preview(&stored, u32::MAX, u32::MAX).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn pages_of_any_size_and_resolution_go_through() {
    let all = Cleanup::new().with_drop_blank(true).with_despeckle(true).with_deskew(true);
    let dpis = [(204.0, 98.0), (0.01, 1e6), (1.0, 1.0), (1e6, 2e5), (2400.0, 2400.0), (90.0, 18.0)];
    for (width, height) in [(1, 1), (1, 3000), (3000, 1), (2, 2), (65, 3), (90, 70), (640, 200)] {
        for (x_dpi, y_dpi) in dpis {
            let slanted = Bitmap::from_fn(width, height, |x, y| (y + x / 12) % 9 < 3).unwrap();
            let page =
                Page::new(slanted).with_resolution(Resolution::from_dpi(x_dpi, y_dpi).unwrap());
            let shown = preview(&page, 30, 30).unwrap();
            assert_eq!(shown.width().max(shown.height()), 30);
            let page = applied(all.with_rotation(Orientation::Rotate90), page);
            assert_eq!((page.bitmap.width(), page.bitmap.height()), (height, width));
        }
    }
    let no_rows = Page::new(Bitmap::new(8, 0).unwrap());
    assert!(preview(&no_rows, 9, 9).is_err() && all.apply(no_rows).is_err());
}
