//! How a file is cut into pages, and what becomes of the bytes between and after them.

use telefax::raw::{Basis, Hints, Property, Reader};
use telefax::{Bitmap, Coding, ErrorKind, Format, Limits, NoteKind, Page, Resolution};

use crate::raw_bits::bytes;
use crate::sample::*;

fn digifax_header(is_fine: bool) -> Vec<u8> {
    let mut header = b"\0PC Research, Inc".to_vec();
    header.resize(64, 0);
    header[29] = is_fine.into();
    header
}

#[test]
fn a_later_open_width_is_that_of_the_page_before() {
    let pages = [letter(2480, 30), writing(2480, 30, 2000)];
    let file = pages.each_ref().map(|page| encode(page, Coding::Mmr)).concat();
    let mut reader = open(&file, Hints::new());
    for (page, basis) in pages.into_iter().zip([Basis::Found, Basis::Assumed]) {
        assert_eq!(decoded(reader.next().unwrap()).bitmap, page);
        assert_eq!(reader.detection().basis(Property::Width), basis);
    }
}

#[test]
fn pages_end_to_end_are_each_detected() {
    let pages = [letter(200, 40), letter(200, 21), letter(304, 30)];
    for codings in [[Coding::Mh; 3], [Coding::Mr; 3], [Coding::Mmr; 3], CODINGS] {
        for padding in [0, 1, 5] {
            let coded = |index: usize| [encode(&pages[index], codings[index]), vec![0; padding]];
            assert_eq!(pictures(&[0, 1, 2].map(coded).concat().concat()), pages, "{codings:?}");
        }
    }
    let file = [encode(&pages[0], Coding::Mmr), encode(&pages[1], Coding::Mh)].concat();
    assert_eq!(pictures(&file), pages[..2]);
}

#[test]
fn a_page_may_start_inside_a_byte() {
    // An EOL, a white row of 1728 and RTC take 101 bits.
    let file = bytes(&[EOL, WHITE_1728, &EOL.repeat(6)].concat().repeat(8));
    assert_eq!(pictures(&file), vec![Bitmap::new(1728, 1).unwrap(); 8]);
}

#[test]
fn digifax_headers_part_pages_and_give_the_resolution() {
    let page = encode(&letter(1728, 20), Format::tiff(Coding::Mh));
    let file = [digifax_header(true), page.clone(), digifax_header(false), page].concat();
    let reader = open(&file, Hints::new());
    assert_eq!(reader.detection().basis(Property::Resolution), Basis::Found);
    let expected = [Resolution::FINE, Resolution::STANDARD]
        .map(|resolution| Page::new(letter(1728, 20)).with_resolution(resolution));
    assert_eq!(reader.map(decoded).collect::<Vec<_>>(), expected);
}

#[test]
fn a_header_without_a_page_does_not_cost_the_next() {
    let page = [digifax_header(true), encode(&letter(1728, 20), Coding::Mh)].concat();
    let file = [page.clone(), digifax_header(true), page].concat();
    let errors: Vec<_> = open(&file, Hints::new()).map(|page| page.err()?.page()).collect();
    assert_eq!(errors, [None, Some(1), None]);
}

#[test]
fn junk_after_the_end_mark_is_no_page() {
    let random: Vec<u8> = noise(2).take(3000).collect();
    let more_eols = [0x00, 0x10, 0x01, 0x00, 0x10, 0x01, 0xFF, 0xF8];
    for junk in [b"\x10\x03\r\nOK\r\n".as_slice(), &[0xFF; 700], &[0; 700], &more_eols, &random] {
        for coding in CODINGS {
            let file = [&encode(&letter(1728, 30), coding), junk].concat();
            assert_eq!(pictures(&file), [letter(1728, 30)]);
            only_page(&file, Hints::new().with_coding(coding).with_width(1728));
        }
    }
}

#[test]
fn damaged_mmr_is_a_page_and_does_not_cost_the_next() {
    let sound = encode(&letter(500, 100), Coding::Mmr);
    // After a good start, and so early that only the page before tells what it is.
    for place in [sound.len() / 2, 1] {
        let mut damaged = sound.clone();
        damaged[place..place + 2].copy_from_slice(&[0x80, 0x40]);
        let file = [&*sound, &damaged, &sound].concat();
        let seen = |page: Page| (page.bitmap.width(), page.info.damage.is_empty());
        let pages: Vec<_> = open(&file, Hints::new()).map(decoded).map(seen).collect();
        assert_eq!(pages, [(500, true), (500, false), (500, true)]);
        if place > 1 {
            assert_eq!(seen(only_page(&damaged, Hints::new())), (500, false));
        }
    }
}

#[test]
fn thousands_of_small_pages_of_changing_width_are_all_given() {
    for coding in CODINGS {
        let widths = || (0..3000).map(|index| 100 + index % 37);
        let page = |width| Bitmap::from_fn(width, 4, |x, y| y == 1 && x > 10).unwrap();
        let file: Vec<u8> = widths().flat_map(|width| encode(&page(width), coding)).collect();
        assert!(
            open(&file, Hints::new()).map(|page| page.unwrap().width()).eq(widths()),
            "{coding}"
        );
    }
}

#[test]
fn limits_end_the_file() {
    let last_error = |file: &[u8], hints, limits| {
        let pages = Reader::new(file, hints, limits);
        let error = pages.and_then(|pages| pages.last().unwrap()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        error
    };
    let (limits, letters) = (Limits::default(), encode(&letter(200, 40), Coding::Mh).repeat(5));
    assert_eq!(last_error(&letters, Hints::new(), limits.with_max_pages(2)).page(), Some(2));
    assert!(
        last_error(&letters, Hints::new(), limits.with_max_width(199))
            .to_string()
            .contains("width")
    );
    last_error(&letters, Hints::new(), limits.with_max_pixels(200 * 39));

    let wide = Hints::new().with_coding(Coding::Mmr).with_width(60_000);
    last_error(&[0xFF; 5000], wide, limits);
    // Each of these pages is within the limit, but takes a bit a row.
    let blanks = [vec![0xFF; 4000], vec![0x00, 0x10, 0x01]].concat().repeat(10);
    assert_eq!(last_error(&blanks, wide, limits).page(), Some(2));
}

#[test]
fn a_wrong_bit_in_an_eofb_costs_no_page() {
    for pages in
        [[letter(1728, 40), letter(1728, 50)], [Bitmap::new(1728, 900).unwrap(), letter(1728, 41)]]
    {
        let [first, second] = pages.each_ref().map(|page| encode(page, Coding::Mmr));
        let end = first.len() * 8 - first[first.len() - 1].trailing_zeros() as usize;
        for bit in end - 24..end {
            let mut file = [&first[..], &second].concat();
            file[bit / 8] ^= 0x80 >> (bit % 8);
            assert_eq!(pictures(&file), pages, "bit {bit} of {end}");
        }
    }
}

#[test]
fn a_burst_in_an_eofb_is_damage_and_costs_no_page() {
    let pages = [letter(1728, 40), letter(1728, 50)];
    let [mut first, second] = pages.each_ref().map(|page| encode(page, Coding::Mmr));
    let inside = first.len() - 2;
    first[inside] ^= 0x2C;
    let read: Vec<_> = open(&[first, second].concat(), Hints::new()).map(decoded).collect();
    assert!(read.iter().map(|page| &page.bitmap).eq(&pages));
    assert_eq!(read[0].info.notes[0].kind(), NoteKind::Damage);
}

#[test]
fn mmr_pages_that_are_only_padded_to_a_byte_are_told_apart() {
    let format = Format::new(Coding::Mmr).with_end_mark(false);
    let with_margins = |foot: u32| {
        let text = letter(1728, 60);
        Bitmap::from_fn(1728, 160 + foot, |x, y| y >= 100 && text.is_black(x, y - 100)).unwrap()
    };
    // Each further blank row is a bit, so these end in every amount of padding.
    for foot in 1..=8 {
        let blank = Bitmap::new(1728, 2200 + foot).unwrap();
        for pages in [
            vec![with_margins(foot), with_margins(foot + 3), with_margins(foot)],
            vec![blank.clone(), with_margins(foot), blank, with_margins(1)],
        ] {
            let file: Vec<u8> = pages.iter().flat_map(|page| encode(page, format)).collect();
            let read = pictures(&file);
            assert!(
                read.iter().flat_map(Bitmap::rows).eq(pages.iter().flat_map(Bitmap::rows)),
                "{foot}"
            );
        }
    }
}

#[test]
fn what_follows_the_last_page_is_noted_unless_it_is_padding() {
    let random: Vec<u8> = noise(2).take(300).collect();
    for (rest, kind) in [
        (&[0x1A; 90][..], None),
        (b"\x10\x03\r\nOK\r\n", None),
        (&random, Some(NoteKind::Dropped)),
        (b"%PDF-1.4\n", Some(NoteKind::Damage)),
    ] {
        let file = [&encode(&letter(1728, 30), Coding::Mmr), rest].concat();
        let mut reader = open(&file, Hints::new());
        assert_eq!(reader.by_ref().count(), 1);
        assert_eq!(reader.notes().first().map(|note| note.kind()), kind);
    }
}
