//! Small files of every format, made here, and what they must read as.

mod jpeg;
mod png;
mod pnm;
mod tiff;

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, RgbImage, Rgba, RgbaImage};

use super::{Reader, is_picture};
use crate::raster::{Picture, Rendering, write_png};
use crate::{Bitmap, ErrorKind, Limits, Page, Resolution, Result};

fn read_all(file: &[u8], limits: Limits) -> Result<Vec<Picture>> {
    let mut reader = Reader::new(Cursor::new(file), limits)?;
    (0..reader.page_count()).map(|index| reader.page(index)).collect()
}

fn read(file: &[u8]) -> Result<Picture> {
    Ok(read_all(file, Limits::default())?.remove(0))
}

/// The rows, apart by `/`: `#` for black or nearly, `+` for a middle grey and `.` for white.
fn drawn(picture: Picture) -> String {
    let below = |level| picture.clone().into_page(Rendering::Threshold(level)).unwrap().bitmap;
    let (black, grey) = (below(64), below(192));
    let pixel = |x, y| {
        ['.', '+', '#'][usize::from(black.is_black(x, y)) + usize::from(grey.is_black(x, y))]
    };
    let row = |y| (0..black.width()).map(|x| pixel(x, y)).collect::<String>();
    (0..black.height()).map(row).collect::<Vec<_>>().join("/")
}

#[test]
fn pngs_or_jpegs_end_to_end_are_pages() {
    let jpeg = |width| saved(RgbImage::new(width, 1), ImageFormat::Jpeg);
    let png = |width| {
        let mut file = Vec::new();
        write_png(&mut file, &Page::new(Bitmap::from_fn(width, 1, |_, _| true).unwrap())).unwrap();
        file
    };
    for [first, second] in [[2, 3].map(png), [2, 3].map(jpeg)] {
        let file = [first, second, b"junk at the end".into()].concat();
        let pages = read_all(&file, Limits::default()).unwrap();
        assert_eq!(pages.into_iter().map(drawn).collect::<Vec<_>>(), ["##", "###"]);
    }
}

#[test]
fn what_a_camera_attaches_to_a_jpeg_is_no_page() {
    let plain = saved(RgbImage::new(2, 1), ImageFormat::Jpeg);
    for segment in [&b"\xFF\xE2\0\x06MPF\0"[..], b"\xFF\xE1\0\x17<Container:Directory>"] {
        let file = [&plain[..2], segment, &plain[2..], &plain].concat();
        assert_eq!(read_all(&file, Limits::default()).unwrap().len(), 1);
    }
}

fn saved(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

/// Big-endian EXIF data with this orientation and 300x150 dpi.
fn exif(orientation: u8) -> Vec<u8> {
    let entries = [
        [1, 18, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0],
        [1, 26, 0, 5, 0, 0, 0, 1, 0, 0, 0, 50],
        [1, 27, 0, 5, 0, 0, 0, 1, 0, 0, 0, 58],
    ];
    let values = [0u32, 300, 1, 300, 2].map(u32::to_be_bytes);
    [b"MM\0*\0\0\0\x08\0\x03", entries.as_flattened(), values.as_flattened()].concat()
}

#[test]
fn a_bmp_gives_its_pixels_and_density() {
    let mut file =
        saved(RgbImage::from_fn(3, 1, |x, _| [x as u8 * 127; 3].into()), ImageFormat::Bmp);
    file[38..46].copy_from_slice([11811u32.to_le_bytes(); 2].as_flattened());
    let picture = read(&file).unwrap();
    assert_eq!(picture.info().resolution, Resolution::from_dpi(300.0, 300.0));
    assert_eq!(drawn(picture), "#+.");
}

#[test]
fn a_transparent_gif_lies_on_white() {
    let image = RgbaImage::from_fn(2, 1, |x, _| Rgba([0, 0, 0, x as u8 * 255]));
    assert_eq!(drawn(read(&saved(image, ImageFormat::Gif)).unwrap()), ".#");
}

#[test]
fn data_that_only_starts_like_a_picture_is_none() {
    let fax: Vec<u8> = (0..60u8).map(|n| n.wrapping_mul(73)).collect();
    for start in [&b"BM"[..], b"P4", b"P4\n", b"P1 7", b"\xFF\xD8\xFF", b"GIF8"] {
        assert!(!is_picture(&[start, &fax].concat()), "{start:?}");
    }
    assert_eq!(read(b"Dear reader,").unwrap_err().kind(), ErrorKind::Malformed);
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let error = read(b"RIFF\0\0\0\0WEBPVP8 ").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().starts_with("WebP"), "{error}");
}

#[test]
fn a_grey_pixel_counts_as_eight() {
    let limits = Limits::default().with_max_pixels(64 * 8);
    assert!(read_all(&[b"P4 64 8\n".as_slice(), &[0; 64]].concat(), limits).is_ok());
    let error = read_all(&[b"P5 64 2 255\n".as_slice(), &[0; 128]].concat(), limits).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
