//! Files that are broken, or that ask for far more than their size.

use miniz_oxide::deflate::compress_to_vec_zlib;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use telefax::{DecodeOptions, ErrorKind, Limits, pdf};

use crate::sample::*;

fn fault(file: &[u8]) -> ErrorKind {
    first_page(file).unwrap_err().kind()
}

/// 24 MiB of zeros under two layers of Flate.
fn bomb() -> Vec<u8> {
    compress_to_vec_zlib(&compress_to_vec_zlib(&vec![0; 24 << 20], 1), 6)
}

#[test]
fn broken_files_are_malformed() {
    let no_size = stream("/Subtype /Image /Width 0 /Height -1 /Filter /CCITTFaxDecode", b"");
    for file in [
        b"".to_vec(),
        b"%PDF-1.4\nnothing more".to_vec(),
        document(&[], &[]),
        one_page(DRAW, &[]),
        one_page(DRAW, &[no_size]),
        one_page(format!("{DRAW} ) 0 0 9 9 re f"), &[grey_image(&picture(40, 30))]),
        one_page("BI /W 1 /H 1 ID never ends", &[]),
        one_page("q ".repeat(70_000), &[]),
        one_page("/A Do", &[stream("/Subtype /Form", b"/A Do /A Do")]),
        document(&[("", stream("/Filter /FlateDecode", b"\x78\x9C\xFF\xFF"))], &[]),
    ] {
        assert_eq!(fault(&file), ErrorKind::Malformed, "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn pages_that_are_cut_off_are_reported() {
    let pages = vec![("", stream("", DRAW.as_bytes())); 3];
    let mut file = document(&pages, &[grey_image(&picture(40, 30))]);
    file.truncate(file.windows(7).position(|text| text == b"6 0 obj").unwrap());
    let reader = pdf::Reader::new(file, Limits::default()).unwrap();
    assert_eq!(reader.page_count(), 2);
    assert_eq!(pixels(&reader.images(0).unwrap()[0]), picture(40, 30));
    let message = reader.images(1).unwrap_err().to_string();
    assert!(message.contains("lists 3 pages, but only 1"), "{message}");
}

#[test]
fn forms_that_multiply_run_into_a_limit() {
    let form = |next| stream("/Subtype /Form", format!("/{next} Do ").repeat(9).as_bytes());
    let mut forms: Vec<_> = ('B'..='T').map(form).collect();
    forms.push(stream("/Subtype /Form", &[b' '; 4000]));
    assert_eq!(fault(&one_page("/A Do", &forms)), ErrorKind::Limit);
}

#[test]
fn compression_bombs_run_into_a_limit() {
    let (bomb, filters) = (bomb(), "/Filter [/FlateDecode /FlateDecode]");
    let pages = [("", stream(filters, &bomb)), ("", stream("", DRAW.as_bytes()))];
    let file = document(&pages, &[grey_image(&picture(40, 30))]);
    let reader = pdf::Reader::new(file, Limits::default()).unwrap();
    assert_eq!(reader.images(0).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(pixels(&reader.images(1).unwrap()[0]), picture(40, 30));

    for entries in [
        "/Subtype /Image /Width 40 /Height 30 /Filter [/Fl /Fl /CCF]".to_owned(),
        format!("/Type /ObjStm /N 1 /First 4 {filters}"),
        format!("/Note (1 0 obj) /N 1 /First 4 {filters}"),
        "/Type /ObjStm /N 1 /First 4 /Filter 4 0 R".to_owned(),
        format!("/Type /XRef /W [1 2 1] /Size 9 {filters}"),
    ] {
        assert_eq!(
            fault(&one_page(DRAW, &[stream(&entries, &bomb), b"[/Fl /Fl]".into()])),
            ErrorKind::Limit
        );
    }
}

#[test]
fn a_comment_full_of_keywords_is_not_read_again_for_each() {
    let comment = format!("%{}\nnull", "obj%".repeat(300_000));
    let file = one_page(DRAW, &[grey_image(&picture(40, 30)), comment.into()]);
    assert_eq!(fault(&file), ErrorKind::Malformed);
}

#[test]
fn a_bomb_is_found_after_many_strings_with_a_keyword() {
    let mut objects = vec![grey_image(&picture(40, 30))];
    objects.extend(vec![b"% Original object\n<< /Title (Our objectives) >>".to_vec(); 500]);
    assert_eq!(pixels(&only_image(&one_page(DRAW, &objects))), picture(40, 30));
    objects.push(stream("/Note (1 0 obj) /N 1 /First 4 /Filter [/Fl /Fl]", &bomb()));
    assert_eq!(fault(&one_page(DRAW, &objects)), ErrorKind::Limit);
}

#[test]
fn pages_that_share_an_image_share_a_limit() {
    let pages = vec![("", stream("", DRAW.as_bytes())); 5];
    let file = document(&pages, &[grey_image(&picture(100, 100))]);
    let limits = Limits::default().with_max_pixels(20_000);
    let reader = pdf::Reader::new(file.clone(), limits.with_max_pixels(10_000)).unwrap();
    for index in [0, 0, 0, 1, 2] {
        assert_eq!(pixels(&reader.images(index).unwrap()[0]), picture(100, 100));
    }
    assert_eq!(reader.images(3).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(
        pdf::Reader::new(file, limits.with_max_pages(4)).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn wide_blank_images_are_bounded_on_a_page_and_in_the_file() {
    let blank = grey_image(&telefax::Bitmap::new(1 << 18, 8).unwrap());
    let limits = Limits::default().with_max_pixels(1 << 21);
    let both =
        one_page("q 40 0 0 9 0 0 cm /A Do Q 40 0 0 9 0 20 cm /B Do", &vec![blank.clone(); 2]);
    let error = pdf::Reader::new(both, limits).unwrap().images(0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);

    let draw = |name| ("", stream("", format!("40 0 0 30 0 0 cm /{name} Do").as_bytes()));
    let file = document(&['A', 'B', 'C', 'D'].map(draw), &vec![blank; 4]);
    let reader = pdf::Reader::new(file, limits).unwrap();
    assert_eq!(reader.images(0).unwrap().len(), 1);
    let fault = (1..4).find_map(|index| reader.images(index).err());
    assert_eq!(fault.unwrap().kind(), ErrorKind::Limit);
}

#[test]
fn pages_that_share_a_long_list_of_resources_keep_what_they_use() {
    const PAGES: usize = 100;
    let unused: String = (0..9000).map(|name| format!("/U{name} 4 0 R")).collect();
    let kids: String = (0..PAGES).map(|page| format!("{} 0 R ", 7 + page)).collect();
    let mut objects = vec![
        b"<< /Type /Catalog /Pages 2 0 R >>".to_vec(),
        format!("<< /Type /Pages /Kids [{kids}] /MediaBox [0 0 40 30] /Resources 3 0 R >>").into(),
        format!("<< /XObject << {unused} /A#20 4 0 R /Form 5 0 R >> >>").into(),
        grey_image(&picture(40, 30)),
        stream("/Subtype /Form /BBox [0 0 40 30]", b"40 0 0 30 0 0 cm /A#20 Do"),
        stream("", b"/Form Do"),
    ];
    objects.extend(vec![b"<< /Type /Page /Contents 6 0 R >>".to_vec(); PAGES]);
    let reader = pdf::Reader::new(file_of(&objects), Limits::default()).unwrap();
    assert_eq!(reader.page_count(), PAGES);
    assert_eq!(pixels(&reader.images(PAGES - 1).unwrap()[0]), picture(40, 30));
}

#[test]
fn a_pattern_that_paints_with_itself_is_refused() {
    let own = "/Resources << /Pattern << /P 3 0 R >> >>";
    let fill = b"/Pattern cs /P scn 0 0 9 9 re f 0 0 9 9 re f";
    let entries = format!("/PatternType 1 /PaintType 1 /BBox [0 0 9 9] /XStep 9 /YStep 9 {own}");
    let file = document(&[(own, stream("", fill))], &[stream(&entries, fill)]);
    assert_eq!(fault(&file), ErrorKind::Malformed);
}

#[test]
fn a_huge_image_is_refused() {
    let huge =
        stream("/Subtype /Image /Width 200000 /Height 2000000000 /Filter /CCITTFaxDecode", b"x");
    assert_eq!(fault(&one_page(DRAW, &[huge])), ErrorKind::Limit);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_changed_file_gives_an_error_or_pages_that_decode(
        changes in prop::collection::vec(
            (any::<prop::sample::Index>(), prop::sample::select(&b"0123456789 -./<>[]()R\xFF"[..])),
            1..6,
        ),
    ) {
        let band = image(&picture(40, 15), "/ColorSpace [/Indexed /DeviceGray 1 <FF00>]", "");
        let form = stream("/Subtype /Form /BBox [0 0 40 30]", b"40 0 0 15 0 15 cm /A Do");
        let mut file = one_page("q 40 0 0 15 0 0 cm /A Do Q /B Do 3 Tr (a) Tj", &[band, form]);
        for (place, byte) in changes {
            *place.get_mut(&mut file) = byte;
        }
        for image in first_page(&file).unwrap_or_default() {
            let bitmap = image.decode(&DecodeOptions::new()).unwrap().bitmap;
            prop_assert_eq!((bitmap.width(), bitmap.height()), (image.width(), image.height()));
        }
    }
}
