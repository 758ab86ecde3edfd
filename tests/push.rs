//! What the push decoder gives does not depend on how its input is split.

mod noisy;

use noisy::{LEADING, Random, burst, scatter, text};
use telefax::{Alignment, BitOrder, Coding, DamageKind, Decoder, Format, PushDecoder, encode};

const WIDTH: u32 = 96;
const HEIGHT: u32 = 3 * LEADING;

type Rows = Vec<(Vec<u32>, Option<DamageKind>)>;

fn formats() -> impl Iterator<Item = Format> {
    [Coding::Mh, Coding::Mr, Coding::Mmr].into_iter().flat_map(|coding| {
        let plain = Format::new(coding);
        [
            plain,
            plain.with_end_mark(false).with_bit_order(BitOrder::LsbFirst),
            plain.with_eol(!plain.has_eol()),
            plain.with_eol(true).with_min_row_bits(96),
            plain.with_eol(false).with_alignment(Alignment::Byte),
            plain.with_eol(false).with_alignment(Alignment::Word),
        ]
    })
}

/// The stream as it was sent, with scattered errors, with a burst, and cut short.
fn variants(format: Format, random: &mut Random) -> [Vec<u8>; 4] {
    let clean = encode(&text(WIDTH, HEIGHT), format).unwrap();
    let (mut scattered, mut hit) = (clean.clone(), clean.clone());
    scatter(&mut scattered, 1 + random.below(8), random);
    burst(&mut hit, random.below(clean.len() / 2), random);
    let cut = scattered[..random.below(clean.len())].to_vec();
    [clean, scattered, hit, cut]
}

fn pulled(data: &[u8], format: Format, height: Option<u32>) -> Rows {
    let mut decoder = Decoder::new(data, format, WIDTH).unwrap();
    if let Some(height) = height {
        decoder = decoder.with_height(height);
    }
    std::iter::from_fn(|| {
        decoder.next_row().unwrap().map(|row| (row.changes().to_vec(), row.damage()))
    })
    .collect()
}

fn take_rows(decoder: &mut PushDecoder, rows: &mut Rows) {
    while let Some(row) = decoder.next_row().unwrap() {
        rows.push((row.changes().to_vec(), row.damage()));
    }
}

fn pushed<'a>(
    pieces: impl IntoIterator<Item = &'a [u8]>,
    format: Format,
    height: Option<u32>,
) -> Rows {
    let mut decoder = PushDecoder::new(format, WIDTH).unwrap();
    if let Some(height) = height {
        decoder = decoder.with_height(height);
    }
    let mut rows = Vec::new();
    for piece in pieces {
        decoder.push(piece);
        take_rows(&mut decoder, &mut rows);
    }
    decoder.end_input();
    take_rows(&mut decoder, &mut rows);
    assert!(decoder.is_done());
    rows
}

#[test]
fn a_split_at_any_place_changes_nothing() {
    let mut random = Random(1);
    for format in formats() {
        for data in variants(format, &mut random) {
            let whole = pulled(&data, format, None);
            for place in 0..=data.len() {
                let (first, second) = data.split_at(place);
                assert_eq!(pushed([first, second], format, None), whole, "{format:?} at {place}");
            }
        }
    }
}

#[test]
fn half_of_an_end_mark_that_was_sent_without_padding_is_not_a_row() {
    // VL1 and V0, then EOFB at once.
    let data = [0b0101_0000, 0b0000_0001, 0b0000_0000, 0b0001_0000];
    let format = Format::new(Coding::Mmr).with_alignment(Alignment::Byte);
    assert_eq!(pushed(data.chunks(1), format, None), [(vec![WIDTH - 1], None)]);
}

#[test]
fn uncompressed_pixels_past_the_end_of_a_row_wait_for_an_eol_that_drops_them() {
    // The way into uncompressed mode and five pixels, 00001; fill and EOL; a black run of 2.
    let data = [0b0000_0000, 0b1111_0000, 0b1000_0000, 0, 0b0000_0001, 0b0011_0101, 0b1100_0000];
    let mut decoder = PushDecoder::new(Format::new(Coding::Mh).with_eol(false), 2).unwrap();
    let mut rows = Vec::new();
    for byte in data {
        decoder.push(&[byte]);
        take_rows(&mut decoder, &mut rows);
    }
    assert_eq!(rows, [(vec![], None), (vec![0], None)]);
}

#[test]
fn pieces_of_any_size_change_nothing() {
    let mut random = Random(2);
    for format in formats() {
        for round in 0..12 {
            let height = (round % 2 == 0).then_some(HEIGHT);
            for data in variants(format, &mut random) {
                let whole = pulled(&data, format, height);
                for size in [1, 2 + random.below(30)] {
                    assert_eq!(
                        pushed(data.chunks(size), format, height),
                        whole,
                        "{format:?} by {size}, {data:?}"
                    );
                }
            }
        }
    }
}

/// The decoder keeps only the bytes that it has not used up, so this bounds its memory.
#[test]
fn the_bytes_held_back_do_not_grow_with_the_stream() {
    let mut random = Random(3);
    for format in [Format::new(Coding::Mr), Format::new(Coding::Mmr), Format::rle()] {
        let mut data = encode(&text(WIDTH, 400 * LEADING), format).unwrap();
        scatter(&mut data, 40, &mut random);
        // A long stretch of noise, in which there is no place to go on from.
        (0..400).for_each(|step| burst(&mut data, 5000 + 25 * step, &mut random));
        let mut decoder = PushDecoder::new(format, WIDTH).unwrap();
        let (mut given, mut rows) = (0, Vec::new());
        for piece in data.chunks(64) {
            decoder.push(piece);
            take_rows(&mut decoder, &mut rows);
            given += piece.len() as u64;
            assert!(given - decoder.bytes_consumed() < 2500, "{format:?} after {given}");
        }
        assert!(rows.len() > 100 * LEADING as usize && !decoder.damage().is_empty());
    }
}

#[test]
fn the_bytes_consumed_by_a_known_height_do_not_depend_on_the_pieces() {
    let page = text(WIDTH, HEIGHT);
    let rows_alone = encode(&page, Format::tiff(Coding::Mr)).unwrap().len() as u64;
    for size in [1, 7, 1000] {
        let mut decoder = PushDecoder::new(Coding::Mr, WIDTH).unwrap().with_height(HEIGHT);
        for piece in encode(&page, Coding::Mr).unwrap().chunks(size) {
            decoder.push(piece);
            take_rows(&mut decoder, &mut Vec::new());
        }
        assert_eq!(decoder.bytes_consumed(), rows_alone);
    }
}

#[test]
fn an_error_at_a_limit_says_how_many_rows_came_before() {
    let limits = telefax::Limits::default().with_max_pixels(5 * u64::from(WIDTH));
    let data = encode(&text(WIDTH, HEIGHT), Coding::Mmr).unwrap();
    let decoder = Decoder::new(&data, Coding::Mmr, WIDTH).unwrap();
    let mut decoder = decoder.with_options(&telefax::DecodeOptions::new().with_limits(limits));
    let error = decoder.read_rows(&mut [0; 1200], 12, Default::default()).unwrap_err();
    assert_eq!(error.row(), Some(5));
}

#[test]
fn the_bytes_taken_from_an_encoder_along_the_way_are_the_stream() {
    let page = text(WIDTH, HEIGHT);
    for format in formats() {
        let (mut encoder, mut sent) = (telefax::Encoder::new(format, WIDTH).unwrap(), Vec::new());
        for row in page.rows() {
            encoder.write_row(row, Default::default()).unwrap();
            sent.extend(encoder.take_bytes());
        }
        sent.extend(encoder.finish());
        assert_eq!(sent, encode(&page, format).unwrap(), "{format:?}");
    }
}
