//! Concealment and repair, on drawn pages with seeded noise.

mod noisy;

use noisy::{LEADING, Random, burst, flip, scatter, text};
use telefax::raw::{self, Hints};
use telefax::{
    Alignment, BitOrder, Bitmap, CodedPage, Coding, DamageKind, DecodeOptions, Decoder, Encoder,
    ErrorKind, Format, Limits, OnDamage, Page, PixelFormat, encode,
};

const WIDTH: u32 = 640;
const HEIGHT: u32 = 20 * LEADING;
const MH: Format = Format::tiff(Coding::Mh);
const MR: Format = Format::tiff(Coding::Mr).with_k(4);
const MMR: Format = Format::tiff(Coding::Mmr);
const MH_WITHOUT_EOLS: Format = MH.with_eol(false);

fn decode(data: &[u8], format: Format, on_damage: OnDamage) -> telefax::Result<Page> {
    CodedPage::from_stream(data, format, WIDTH, HEIGHT)?
        .decode(&DecodeOptions::new().with_on_damage(on_damage))
}

fn repair(data: &[u8], format: Format) -> Page {
    decode(data, format, OnDamage::Repair).unwrap()
}

fn wrong_rows(sent: &Bitmap, received: &Page) -> Vec<u32> {
    assert_eq!(received.bitmap.height(), sent.height());
    let pairs = (0..).zip(sent.rows().zip(received.bitmap.rows()));
    pairs.filter(|(_, (sent, received))| sent != received).map(|(row, _)| row).collect()
}

fn unreported_rows(sent: &Bitmap, received: &Page) -> Vec<u32> {
    let mut rows = wrong_rows(sent, received);
    rows.retain(|&row| received.info.damage.of_row(row).is_none());
    rows
}

/// The byte that holds the end of the first `rows` rows.
fn byte_after(data: &[u8], format: Format, rows: u32) -> usize {
    let mut decoder = Decoder::new(data, format, WIDTH).unwrap();
    (0..rows).for_each(|_| assert!(decoder.next_row().unwrap().is_some()));
    decoder.bytes_consumed() - 1
}

#[test]
fn scattered_errors_are_repaired_in_every_format() {
    let page = text(WIDTH, HEIGHT);
    let filled = [
        MH.with_min_row_bits(192),
        MR.with_k(2).with_alignment(Alignment::Byte),
        MMR.with_alignment(Alignment::Byte),
    ];
    for format in [MH, MR, MMR, MH_WITHOUT_EOLS, Format::rle()].into_iter().chain(filled) {
        let (mut wrong, mut wrong_if_concealed) = (0, 0);
        for seed in 0..4 {
            let mut data = encode(&page, format).unwrap();
            scatter(&mut data, 5, &mut Random(seed));
            wrong += wrong_rows(&page, &repair(&data, format)).len();
            wrong_if_concealed +=
                wrong_rows(&page, &decode(&data, format, OnDamage::Conceal).unwrap()).len();
        }
        assert!(
            wrong <= 40 && wrong * 2 < wrong_if_concealed,
            "{format:?}: {wrong}, {wrong_if_concealed}"
        );
    }
}

#[test]
fn every_bit_of_an_eol_can_be_repaired_and_is_reported() {
    let page = text(WIDTH, HEIGHT);
    for format in [MH, MR].map(|format| format.with_alignment(Alignment::Byte)) {
        let clean = encode(&page, format).unwrap();
        let row_end = byte_after(&clean, format, 203);
        let eol_end = (row_end + 1..).find(|&byte| clean[byte] == 1).unwrap() * 8 + 8;
        for bit in eol_end - 12..eol_end {
            let mut data = clean.clone();
            flip(&mut data, bit);
            let repaired = repair(&data, format);
            assert_eq!(wrong_rows(&page, &repaired), [], "{format:?} {bit}");
            assert_eq!(repaired.info.damage.of_row(203), Some(DamageKind::Repaired));
            assert!(repaired.info.damage.row_count() <= 5, "{}", repaired.info.damage);
        }
    }
}

#[test]
fn concealment_keeps_the_row_after_a_broken_eol() {
    let (page, format) = (text(WIDTH, HEIGHT), MH.with_alignment(Alignment::Byte));
    let mut data = encode(&page, format).unwrap();
    let eol_end = (byte_after(&data, format, 204) + 1..).find(|&byte| data[byte] == 1).unwrap();
    flip(&mut data, eol_end * 8 + 1);
    let concealed = decode(&data, format, OnDamage::Conceal).unwrap();
    assert!(wrong_rows(&page, &concealed).iter().all(|&row| row == 203));
    assert_eq!(
        concealed.info.damage.spans().collect::<Vec<_>>(),
        [(203..205, DamageKind::Concealed)]
    );
}

#[test]
fn rows_stay_in_place_after_a_burst() {
    let page = text(WIDTH, HEIGHT);
    for format in [MH, MR, MMR, MH_WITHOUT_EOLS] {
        // In the middle of a line of text, and in the blank rows below it.
        for row in [8 * LEADING + 12, 9 * LEADING - 3] {
            let mut data = encode(&page, format).unwrap();
            let start = byte_after(&data, format, row);
            burst(&mut data, start, &mut Random(row.into()));
            let repaired = repair(&data, format);
            let wrong = wrong_rows(&page, &repaired);
            assert!(
                wrong.iter().all(|row| (8 * LEADING..10 * LEADING).contains(row)),
                "{format:?} {wrong:?}"
            );
            assert_eq!(unreported_rows(&page, &repaired), [], "{format:?}");
        }
    }
}

#[test]
fn mmr_goes_on_after_a_burst_on_a_page_with_no_blank_row() {
    let text = text(WIDTH, HEIGHT);
    let is_frame = |x| (4..8).contains(&x) || (WIDTH - 9..WIDTH - 5).contains(&x);
    let page = Bitmap::from_fn(WIDTH, HEIGHT, |x, y| is_frame(x) || text.is_black(x, y)).unwrap();
    let mut data = encode(&page, MMR).unwrap();
    let start = byte_after(&data, MMR, 8 * LEADING + 12);
    burst(&mut data, start, &mut Random(1));
    let repaired = repair(&data, MMR);
    let wrong = wrong_rows(&page, &repaired);
    assert!(wrong.iter().all(|row| (8 * LEADING..10 * LEADING).contains(row)), "{wrong:?}");
    // They depend on a guessed reference line, however right they are.
    assert_eq!(repaired.info.damage.of_row(HEIGHT - 1), Some(DamageKind::Repaired));
}

#[test]
fn mmr_goes_on_within_a_frame_once_a_slanted_line_has_ended() {
    let text = text(WIDTH, HEIGHT);
    let is_frame = |x| (4..8).contains(&x) || (WIDTH - 9..WIDTH - 5).contains(&x);
    // The frame is broken just above the burst, so only the rows further up show it.
    let is_broken = |x, y| x > WIDTH / 2 && (5 * LEADING..7 * LEADING).contains(&y);
    let is_slanted = |x, y| y < 12 * LEADING && (y + 20..y + 24).contains(&x);
    let is_ink = |x, y| is_frame(x) && !is_broken(x, y) || is_slanted(x, y) || text.is_black(x, y);
    let page = Bitmap::from_fn(WIDTH, HEIGHT, is_ink).unwrap();
    let mut data = encode(&page, MMR).unwrap();
    let start = byte_after(&data, MMR, 6 * LEADING + 12);
    (0..16).for_each(|part| burst(&mut data, start + 25 * part, &mut Random(part as u64)));
    let wrong = wrong_rows(&page, &repair(&data, MMR));
    assert!(
        wrong.iter().all(|row| (6 * LEADING..13 * LEADING).contains(row)),
        "{:?}",
        wrong.last()
    );
}

#[test]
fn rows_stay_in_place_between_several_bursts() {
    let page = text(WIDTH, HEIGHT);
    let clean = encode(&page, MH).unwrap();
    let misplaced = (0..30).filter(|&seed| {
        let (mut data, mut random) = (clean.clone(), Random(seed));
        for _ in 0..3 {
            burst(&mut data, random.below(clean.len() - 25), &mut random);
        }
        wrong_rows(&page, &repair(&data, MH)).len() > 20
    });
    // Lengths are only evidence, so now and then they mislead.
    let misplaced: Vec<_> = misplaced.collect();
    assert!(misplaced.len() <= 1, "seeds {misplaced:?}");
}

/// Slanted bars with blank rows between them, where a stray code word does least harm.
fn bars() -> Bitmap {
    let is_bar = |x, y| y % 60 < 40 && (100 + y / 8..200 + y / 8).contains(&x);
    Bitmap::from_fn(WIDTH, HEIGHT, is_bar).unwrap()
}

#[test]
fn a_flip_that_leaves_a_valid_stream_with_too_many_rows_is_repaired() {
    let (page, mut counts) = (bars(), [0; 2]);
    let clean = encode(&page, MMR).unwrap();
    for bit in 0..8 * clean.len() {
        let mut data = clean.clone();
        flip(&mut data, bit);
        let as_it_stands = telefax::decode(&data, MMR, WIDTH).unwrap();
        if as_it_stands.info.damage.is_empty() && as_it_stands.bitmap.height() > HEIGHT {
            let repaired = repair(&data, MMR);
            counts[usize::from(repaired.bitmap == page && !repaired.info.damage.is_empty())] += 1;
        }
    }
    assert_eq!(counts, [0, 6], "not repaired, repaired");
}

#[test]
fn a_height_that_is_stated_too_small_is_not_taken_for_a_flip() {
    for page in [bars(), text(WIDTH, HEIGHT)] {
        let data = encode(&page, MMR).unwrap();
        for height in HEIGHT - 30..HEIGHT {
            let coded = CodedPage::from_stream(&data[..], MMR, WIDTH, height).unwrap();
            let decode = |on_damage| coded.decode(&DecodeOptions::new().with_on_damage(on_damage));
            assert!(
                decode(OnDamage::Repair).unwrap() == decode(OnDamage::Fail).unwrap(),
                "{height}"
            );
        }
    }
}

#[test]
fn concealment_goes_on_without_eols() {
    let page = text(WIDTH, HEIGHT);
    for format in [MMR, MH_WITHOUT_EOLS, Format::rle()] {
        let mut data = encode(&page, format).unwrap();
        let start = byte_after(&data, format, 8 * LEADING + 12);
        burst(&mut data, start, &mut Random(2));
        let concealed = telefax::decode(&data, format, WIDTH).unwrap();
        let foot = |bitmap: &Bitmap| {
            bitmap.rows().rev().take(10 * LEADING as usize).flatten().copied().collect::<Vec<_>>()
        };
        assert!(foot(&concealed.bitmap) == foot(&page), "{format:?}");
        assert!(!concealed.info.damage.is_empty());
    }
}

#[test]
fn two_lost_bits_between_blank_mr_rows_do_not_end_the_page() {
    let (page, format) = (text(WIDTH, HEIGHT), MR.with_alignment(Alignment::Byte));
    let mut data = encode(&page, format).unwrap();
    // Each of the three blank 2-D rows is its tag, 0, and V0.
    for row in 1..4 {
        let byte = byte_after(&encode(&page, format).unwrap(), format, 8 * LEADING + row + 1);
        assert_eq!(std::mem::take(&mut data[byte]), 0b0100_0000);
    }
    assert_eq!(wrong_rows(&page, &repair(&data, format)), []);
}

#[test]
fn a_stream_that_decodes_to_its_height_is_never_repaired() {
    let page = text(WIDTH, HEIGHT);
    let clean = encode(&page, MMR).unwrap();
    let spoilt = (8000..9000).map(|bit| {
        let mut data = clean.clone();
        flip(&mut data, bit);
        data
    });
    let mut count = 0;
    for data in spoilt {
        if let Ok(as_it_stands) = decode(&data, MMR, OnDamage::Fail)
            && as_it_stands.info.notes.is_empty()
        {
            assert_eq!(repair(&data, MMR), as_it_stands);
            count += usize::from(as_it_stands.bitmap != page);
        }
    }
    assert!(count > 0, "no flip changed the picture without a fault");
}

#[test]
fn a_stream_that_is_cut_short_keeps_its_rows_at_the_top() {
    let page = text(WIDTH, HEIGHT);
    for format in [MH, MR, MMR] {
        let mut data = encode(&page, format).unwrap();
        data.truncate(byte_after(&data, format, 300) + 4);
        flip(&mut data, 9001);
        let repaired = repair(&data, format);
        assert!(
            wrong_rows(&page, &repaired).iter().all(|row| !(100..300).contains(row)),
            "{format:?}"
        );
        assert_eq!(repaired.info.damage.of_row(302), Some(DamageKind::Missing), "{format:?}");
    }
}

#[test]
fn an_encoder_with_no_fixed_k_is_repaired_too() {
    let page = text(WIDTH, HEIGHT);
    let mut data = Vec::new();
    // Streams without end marks can follow each other: their padding is fill.
    for (first, rows) in (0..)
        .scan(0, |first, n| Some((std::mem::replace(first, *first + 1 + n % 5), 1 + n % 5)))
        .take(160)
    {
        let mut encoder = Encoder::new(MR.with_k(8), WIDTH).unwrap();
        page.rows()
            .skip(first)
            .take(rows)
            .for_each(|row| encoder.write_row(row, PixelFormat::BlackIs1).unwrap());
        data.extend(encoder.finish());
    }
    assert_eq!(decode(&data, MR, OnDamage::Fail).unwrap().bitmap, page);
    scatter(&mut data, 6, &mut Random(3));
    assert!(wrong_rows(&page, &repair(&data, MR)).len() <= 4);
}

#[test]
fn any_data_gives_a_whole_page_and_the_same_one_again() {
    let page = text(WIDTH, HEIGHT);
    let mut random = Random(4);
    for format in
        [MH, MR, MMR, MH_WITHOUT_EOLS, MR.with_eol(false), MMR.with_eol(true), Format::rle()]
    {
        let clean = encode(&page, format).unwrap();
        for errors in [20, 200, 20_000] {
            let mut data = clean[..1000].to_vec();
            scatter(&mut data, errors, &mut random);
            let repaired = repair(&data, format);
            assert_eq!(repaired.bitmap.height(), HEIGHT);
            assert!(!repaired.info.damage.is_empty());
            assert_eq!(repaired, repair(&data, format));
        }
    }
}

#[test]
fn noise_before_the_page_does_not_make_it_longer() {
    let page = text(WIDTH, HEIGHT);
    let data = [vec![0, 1], vec![0x55; 300], encode(&page, Coding::Mh).unwrap()].concat();
    let hints =
        Hints::new().with_coding(Coding::Mh).with_width(WIDTH).with_bit_order(BitOrder::MsbFirst);
    let coded = raw::Reader::new(&data, hints, Limits::default()).unwrap().next().unwrap().unwrap();
    let repaired = coded.decode(&DecodeOptions::new().with_on_damage(OnDamage::Repair)).unwrap();
    assert_eq!(repaired.bitmap.height(), HEIGHT + 1);
    assert_eq!(repaired.info.damage.of_row(0), Some(DamageKind::Concealed));
}

#[test]
fn a_few_false_eols_do_not_hide_that_a_stream_has_none() {
    let (page, format) = (text(WIDTH, HEIGHT), MH_WITHOUT_EOLS.with_end_mark(true));
    let mut data = encode(&page, format).unwrap();
    for row in [12, 36] {
        let byte = byte_after(&encode(&page, format).unwrap(), format, row) + 4;
        data[byte..byte + 2].fill(0);
    }
    assert!(wrong_rows(&page, &repair(&data, format)).iter().all(|&row| row < 2 * LEADING));
}

#[test]
fn a_flip_that_ends_an_mr_row_early_does_not_pass_for_a_row_without_eol() {
    // A bar, with blank rows below it that can pass for padding.
    let page = Bitmap::from_fn(64, 24, |x, y| y < 20 && (y + 8..y + 40).contains(&x)).unwrap();
    let clean = encode(&page, MR).unwrap();
    let fail = DecodeOptions::new().with_on_damage(OnDamage::Fail);
    let mut refused = 0;
    for format in [MR, MR.with_eol(false)] {
        for bit in clean.len() * 4..clean.len() * 7 {
            let mut data = clean.clone();
            flip(&mut data, bit);
            match CodedPage::from_stream(data, format, 64, 24).unwrap().decode(&fail) {
                Ok(read) => assert!(wrong_rows(&page, &read).len() <= 4, "{format:?} {bit}"),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 0);
}

#[test]
fn rows_with_several_errors_each_stay_in_place() {
    let page = text(WIDTH, HEIGHT);
    for (format, max_wrong) in [(MH, 30), (MR, 90)] {
        let mut data = encode(&page, format).unwrap();
        let errors = data.len() * 8 / 400;
        scatter(&mut data, errors, &mut Random(5));
        let wrong = wrong_rows(&page, &repair(&data, format));
        assert!(wrong.len() <= max_wrong, "{format:?} {wrong:?}");
    }
}

#[test]
fn a_sender_that_repeats_eols_is_repaired_too() {
    let page = text(WIDTH, HEIGHT);
    let mut data = Vec::new();
    for row in page.rows() {
        let mut encoder = Encoder::new(MH, WIDTH).unwrap();
        encoder.write_row(row, PixelFormat::BlackIs1).unwrap();
        data.extend([0, 1].into_iter().chain(encoder.finish()));
    }
    scatter(&mut data, 6, &mut Random(6));
    let repaired = repair(&data, MH);
    assert!(wrong_rows(&page, &repaired).len() <= 2);
    // A repeated EOL is no damage, though it makes the count of rows less certain.
    assert!(repaired.info.damage.row_count() < HEIGHT / 2, "{}", repaired.info.damage);
}

#[test]
fn failing_gives_the_row_and_the_bit() {
    let mut data = encode(&text(WIDTH, HEIGHT), MH).unwrap();
    let byte = byte_after(&data, MH, 204) + 5;
    data[byte..byte + 2].fill(0);
    let error = decode(&data, MH, OnDamage::Fail).unwrap_err();
    assert_eq!((error.kind(), error.row()), (ErrorKind::Damaged, Some(204)));
    assert!(error.bit().unwrap().abs_diff(byte as u64 * 8) <= 13);
}

#[test]
fn a_cut_scrap_is_not_taken_for_a_whole_one_in_the_other_bit_order() {
    // Two rows of three. Backwards, the first six bits are three white rows.
    let coded = CodedPage::from_stream([0x31, 0xF8], MMR, 8, 3).unwrap();
    let page = coded.decode(&DecodeOptions::new()).unwrap();
    assert_eq!(page.bitmap.as_bytes(), [0b0001_1000, 0b0001_1000, 0]);
    assert_eq!(page.info.damage.of_row(2), Some(DamageKind::Missing));
}
