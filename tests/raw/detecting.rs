//! The format and the width that are found for a page, and what is refused.

use telefax::raw::{Basis, Hints, Property, Reader};
use telefax::{
    Alignment, BitOrder, Bitmap, Coding, DecodeOptions, Error, ErrorKind, Format, Limits, Page,
};

use crate::raw_bits::bytes;
use crate::sample::*;

fn refusal(data: &[u8], hints: Hints) -> Error {
    Reader::new(data, hints, Limits::default()).unwrap_err()
}

#[test]
fn every_format_is_found() {
    let picture = letter(333, 60);
    for (coding, variant) in
        CODINGS.into_iter().flat_map(|coding| (0..16).map(move |v| (coding, v)))
    {
        let format = Format::new(coding)
            .with_eol(variant & 1 > 0)
            .with_end_mark(variant & 2 > 0)
            .with_alignment([Alignment::None, Alignment::Byte][variant / 4 % 2])
            .with_bit_order([BitOrder::MsbFirst, BitOrder::LsbFirst][variant / 8]);
        let data = encode(&picture, format);
        let reader = open(&data, Hints::new());
        let detection = *reader.detection();
        assert_eq!(Hints::from(detection.format().with_k(2)), format.with_k(2).into());
        assert_eq!((detection.width(), detection.basis(Property::Width)), (333, Basis::Found));
        assert_eq!(pictures(&data), std::slice::from_ref(&picture), "{format:?}");
    }
}

#[test]
fn rows_on_words_are_found() {
    let data = encode(&letter(200, 40), Format::rle().with_alignment(Alignment::Word));
    assert_eq!(pictures(&data), [letter(200, 40)]);
}

#[test]
fn mr_without_tag_bits_is_found_with_its_k() {
    // A blank row of 1728 in 1-D, and then K - 1 of V0.
    for (k, eol_in_rtc) in [(1, "0000000000011"), (2, EOL), (3, "0000000000011"), (7, EOL)] {
        let rows = (WHITE_1728.to_owned() + &"1".repeat(k - 1)).repeat(8);
        let data = bytes(&(rows + &eol_in_rtc.repeat(6)));
        let blank = Bitmap::new(1728, 8 * k as u32).unwrap();
        assert_eq!(pictures(&data), std::slice::from_ref(&blank));
        let hints = Hints::new().with_coding(Coding::Mr).with_width(1728).with_k(k as u32);
        assert_eq!(only_page(&data, hints), Page::new(blank));
    }
}

#[test]
fn scraps_and_very_wide_pages_are_found() {
    for coding in CODINGS {
        for picture in [letter(24, 20), letter(40_000, 20)] {
            assert_eq!(pictures(&encode(&picture, coding)), [picture], "{coding}");
        }
    }
}

#[test]
fn of_two_readings_of_a_scrap_the_regular_one_is_taken() {
    let blank = Bitmap::new(222, 24).unwrap();
    let format = Format::new(Coding::Mr).with_eol(false).with_alignment(Alignment::Byte);
    assert_eq!(pictures(&encode(&blank, format)), [blank]);
}

#[test]
fn blank_pages_without_an_end_mark_are_found() {
    let blank = Bitmap::new(1728, 100).unwrap();
    for format in [Format::rle(), Format::tiff(Coding::Mh), Format::tiff(Coding::Mr)] {
        for hints in [Hints::new(), Hints::new().with_width(1728)] {
            assert_eq!(only_page(&encode(&blank, format), hints).bitmap, blank);
        }
    }
}

#[test]
fn mmr_width_is_found_from_an_offset_onto_the_edge() {
    // A stroke that slants out of the page: no horizontal mode ever reaches the edge.
    let text = writing(300, 80, 200);
    let is_black = |x, y| text.is_black(x, y) || (240 + y..250 + y).contains(&x);
    let picture = Bitmap::from_fn(300, 80, is_black).unwrap();
    assert_eq!(pictures(&encode(&picture, Coding::Mmr)), [picture]);
}

#[test]
fn mmr_width_is_found_where_ink_from_the_edge_meets_other_ink() {
    // A stroke slants in from the edge and a bar cuts it off. Only then does a rule name the edge.
    let text = writing(300, 120, 90);
    let is_black = |x, y| match y {
        ..40 => (299 - 2 * y..302 - 2 * y).contains(&x),
        40 => (100..260).contains(&x),
        110 => x > 5,
        _ => text.is_black(x, y),
    };
    let picture = Bitmap::from_fn(300, 120, is_black).unwrap();
    assert_eq!(pictures(&encode(&picture, Coding::Mmr)), [picture]);
}

#[test]
fn an_open_width_is_assumed_if_the_ink_suits_it() {
    let data = encode(&writing(2048, 40, 1500), Coding::Mmr);
    let reader = open(&data, Hints::new());
    assert_eq!(reader.detection().basis(Property::Width), Basis::Assumed);
    assert_eq!(pictures(&data), [writing(1728, 40, 1500)]);
    assert_eq!(only_page(&data, Hints::new().with_width(2048)).bitmap, writing(2048, 40, 1500));
}

#[test]
fn an_open_width_is_asked_for_if_the_ink_is_too_wide_or_too_small() {
    for ink in [2000, 100] {
        let text = writing(2480, 40, ink - 20);
        let is_black = |x, y| text.is_black(x, y) || (y == 1 && (50..ink).contains(&x));
        let data = encode(&Bitmap::from_fn(2480, 40, is_black).unwrap(), Coding::Mmr);
        let message = refusal(&data, Hints::new()).to_string();
        assert!(message.contains(&format!("open: it may be {ink} pixels or more")), "{message}");
        assert!(message.ends_with("give the width"));
    }
}

#[test]
fn what_is_given_is_obeyed() {
    let data = encode(&letter(200, 40), Coding::Mh);
    let reader = open(&data, Hints::new().with_width(200).with_bit_order(BitOrder::MsbFirst));
    let basis = |property| reader.detection().basis(property);
    assert_eq!([Property::Width, Property::BitOrder].map(basis), [Basis::Given; 2]);
    assert_eq!([Property::Coding, Property::Height].map(basis), [Basis::Found; 2]);
    assert_eq!(basis(Property::Resolution), Basis::Assumed);

    assert_eq!(only_page(&data, Hints::new().with_height(25)), Page::new(letter(200, 25)));
    assert_eq!(only_page(&data, Hints::new().with_height(45)).info.damage.row_count(), 5);
    for wrong in
        [Hints::new().with_coding(Coding::Mmr), Hints::new().with_bit_order(BitOrder::LsbFirst)]
    {
        assert_eq!(refusal(&data, wrong).kind(), ErrorKind::Malformed);
    }
    for impossible in [Hints::new().with_width(0), Hints::new().with_height(0)] {
        assert_eq!(refusal(&data, impossible).kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn garbage_before_the_first_eol_is_skipped() {
    let random: Vec<u8> = noise(1).take(900).collect();
    for garbage in [b"\r\nCONNECT\r\n".as_slice(), &[0; 500], &[0xFF; 40], &random] {
        for coding in [Coding::Mh, Coding::Mr] {
            let file = [garbage, &encode(&letter(1728, 30), coding)].concat();
            assert_eq!(pictures(&file), [letter(1728, 30)]);
        }
    }
}

#[test]
fn noisy_t4_is_found_and_its_damage_reported() {
    for coding in [Coding::Mh, Coding::Mr] {
        let mut data = encode(&letter(1728, 200), coding);
        let length = data.len();
        (3..length - 20).step_by(length / 40).for_each(|index| data[index] ^= 0x10);
        let page = only_page(&data, Hints::new());
        assert_eq!(page.bitmap.width(), 1728);
        assert!(page.bitmap.height().abs_diff(200) < 5 && !page.info.damage.is_empty());
    }
}

#[test]
fn a_hit_on_the_first_eol_is_not_passed_over_as_garbage() {
    let mut data = encode(&letter(1728, 40), Coding::Mh);
    data[0] ^= 0x04;
    assert!(only_page(&data, Hints::new()).info.damage.of_row(0).is_some());
}

#[test]
fn a_row_that_noise_splits_in_two_is_counted_as_it_decodes() {
    let row = [EOL, WHITE_1728].concat();
    let data = bytes(&[&row, WHITE_1728, &row.repeat(20), &EOL.repeat(6)].concat());
    let coded = open(&data, Hints::new()).next().unwrap().unwrap();
    let page = coded.decode(&DecodeOptions::new()).unwrap();
    assert_eq!((coded.height(), page.bitmap.height()), (21, 21));
}

#[test]
fn a_truncated_stream_is_found() {
    for coding in CODINGS {
        let data = encode(&letter(500, 100), coding);
        let page = only_page(&data[..data.len() / 2], Hints::new());
        assert!(page.bitmap.rows().take(40).eq(letter(500, 100).rows().take(40)), "{coding}");
    }
}

#[test]
fn with_coding_and_width_anything_is_a_page() {
    let data: Vec<u8> = noise(3).take(500).collect();
    let mut reader =
        open(&data, Hints::new().with_coding(Coding::Mmr).with_width(300).with_height(50));
    assert_eq!(reader.detection().basis(Property::BitOrder), Basis::Assumed);
    assert!(!decoded(reader.next().unwrap()).info.damage.is_empty());
}

#[test]
fn other_data_is_refused() {
    let counting = (0..2000u32).flat_map(u32::to_le_bytes).collect();
    // One row's worth of code words before small numbers, which look like RTC with fill.
    let table = [b"\x1A\x01\x30\x00\x26\x00\x0F\x00\x9D".to_vec(), [0, 1].repeat(9)].concat();
    let mut files = vec![vec![], vec![0; 5000], vec![0xFF; 5000], counting, table];
    files.extend([b"hi\n".to_vec(), b"Dear Sir,\n".repeat(300), b"\x9C\xE1\x77".repeat(100)]);
    // As MR without EOLs, this has 49 rows of 2048 pixels.
    files.push(b"\x39\x95\x86\xED".repeat(247)[..986].to_vec());
    files.extend((0..16).map(|seed| noise(seed).take(1 + seed.pow(3) as usize).collect()));
    for file in files {
        let error = refusal(&file, Hints::new());
        assert_eq!(error.kind(), ErrorKind::Malformed);
        assert!(!error.to_string().contains("open"), "{error}");
    }
}

#[test]
fn an_odd_number_of_zero_bytes_does_not_move_rows_off_their_words() {
    let format = Format::new(Coding::Mmr).with_alignment(Alignment::Word);
    // The first word is no row. Each later byte would pass for a blank one.
    let data = [0, 0x80, 0x80, 0x80, 0x80, 0x80];
    let coded = open(&data, Hints::from(format).with_width(8)).next().unwrap().unwrap();
    let page = coded.decode(&DecodeOptions::new()).unwrap();
    assert_eq!(page.bitmap.height(), coded.height());
    assert_eq!(page.info.damage.spans().next().map(|(rows, _)| rows.start), Some(0));
}
