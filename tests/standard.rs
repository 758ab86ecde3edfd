//! Bit strings worked out from T.4 and T.6, against the public API.
//!
//! A row is written as `.` for white and `#` for black. Spaces in bit strings part the code words.

mod raw_bits;

use raw_bits::bytes;
use telefax::{
    Alignment, BitOrder, Bitmap, Coding, DecodeOptions, Decoder, Format, OnDamage, Page,
    PixelFormat, PushDecoder, Resolution,
};

const EOL: &str = "000000000001";
const WHITE_0: &str = "00110101";
const BLACK_0: &str = "0000110111";

fn bitmap(rows: &[&str]) -> Bitmap {
    let is_black = |x: u32, y: u32| rows[y as usize].as_bytes()[x as usize] == b'#';
    Bitmap::from_fn(rows[0].len() as u32, rows.len() as u32, is_black).unwrap()
}

/// Rows with nothing around them.
fn bare(coding: Coding) -> Format {
    Format::new(coding).with_eol(false).with_end_mark(false)
}

fn drawn(grey: &[u8]) -> String {
    grey.iter().map(|&level| if level == 0 { '#' } else { '.' }).collect()
}

fn decode(data: &[u8], format: Format, width: usize) -> telefax::Result<Vec<String>> {
    let strictly = DecodeOptions::new().with_on_damage(OnDamage::Fail);
    let mut decoder = Decoder::new(data, format, width as u32)?.with_options(&strictly);
    let (mut rows, mut grey) = (Vec::new(), vec![0; width]);
    while let Some(row) = decoder.next_row()? {
        row.paint(&mut grey, PixelFormat::Grey)?;
        rows.push(drawn(&grey));
    }
    Ok(rows)
}

fn decode_bytewise(data: &[u8], format: Format, width: usize) -> Vec<String> {
    let mut decoder = PushDecoder::new(format, width as u32).unwrap();
    let (mut rows, mut grey) = (Vec::new(), vec![0; width]);
    for byte in data.iter().map(Some).chain([None]) {
        match byte {
            Some(&byte) => decoder.push(&[byte]),
            None => decoder.end_input(),
        }
        while let Some(row) = decoder.next_row().unwrap() {
            row.paint(&mut grey, PixelFormat::Grey).unwrap();
            rows.push(drawn(&grey));
        }
    }
    rows
}

#[track_caller]
fn decodes(format: Format, rows: &[&str], bits: &str) {
    let (data, width) = (bytes(bits), rows[0].len());
    assert_eq!(decode(&data, format, width).unwrap(), rows, "{bits}");
    assert_eq!(decode_bytewise(&data, format, width), rows, "{bits}, a byte at a time");
}

#[track_caller]
fn codes_both_ways(format: Format, rows: &[&str], bits: &str) {
    assert_eq!(telefax::encode(&bitmap(rows), format).unwrap(), bytes(bits), "{bits}");
    decodes(format, rows, bits);
}

mod runs {
    use super::*;

    #[test]
    fn alternate_from_white() {
        codes_both_ways(bare(Coding::Mh), &["..###....#"], "0111 10 1011 010");
    }

    #[test]
    fn a_row_that_starts_black_opens_with_no_white() {
        codes_both_ways(bare(Coding::Mh), &["##..."], &format!("{WHITE_0} 11 1000"));
    }

    #[test]
    fn long_ones_take_make_up_codes_and_always_a_terminating_code() {
        const M2560: &str = "000000011111";
        let cases = [
            (63, "00110100".into(), "000001100111".into()),
            (64, format!("11011 {WHITE_0}"), format!("0000001111 {BLACK_0}")),
            (67, "11011 1000".into(), "0000001111 10".into()),
            (1728, format!("010011011 {WHITE_0}"), format!("0000001100101 {BLACK_0}")),
            (1794, "00000001000 0111".into(), "00000001000 11".into()),
            (2623, format!("{M2560} 00110100"), format!("{M2560} 000001100111")),
            (2624, format!("{M2560} 11011 {WHITE_0}"), format!("{M2560} 0000001111 {BLACK_0}")),
            (5122, format!("{M2560} {M2560} 0111"), format!("{M2560} {M2560} 11")),
        ];
        for (length, white, black) in cases {
            codes_both_ways(bare(Coding::Mh), &[&".".repeat(length)], &white);
            codes_both_ways(
                bare(Coding::Mh),
                &[&"#".repeat(length)],
                &format!("{WHITE_0} {black}"),
            );
        }
    }

    #[test]
    fn any_make_up_codes_are_added_up() {
        decodes(bare(Coding::Mh), &[&".".repeat(194)], "11011 10010 0111");
    }

    #[test]
    fn one_of_length_zero_joins_its_neighbours() {
        decodes(bare(Coding::Mh), &[".....##"], &format!("0111 {BLACK_0} 1000 11"));
    }

    #[test]
    fn one_of_length_zero_stays_in_the_reference_line() {
        // The first row changes twice at 2, so the second row's b1 is there.
        let bits = format!("001 0111 {BLACK_0} 1   1 001 10 1000");
        decodes(bare(Coding::Mmr), &["........", "..###..."], &bits);
    }

    #[test]
    fn may_not_pass_the_width() {
        let error = decode(&bytes("0111 011 0111 10"), bare(Coding::Mh), 5).unwrap_err();
        assert_eq!(error.row(), Some(0));
    }
}

mod modes {
    use super::*;

    /// This row under a white one: horizontal mode, white 5 and black 6, then V0.
    const ABOVE: (&str, &str) = (".....######.....", "001 1100 0010 1");

    #[track_caller]
    fn below(row: &str, bits: &str) {
        codes_both_ways(bare(Coding::Mmr), &[ABOVE.0, row], &format!("{} {bits}", ABOVE.1));
    }

    #[test]
    fn vertical() {
        below("..#########.....", "0000010 1 1");
        below("...########.....", "000010 1 1");
        below("....#######.....", "010 1 1");
        below(".....######.....", "1 1 1");
        below("......#####.....", "011 1 1");
        below(".......####.....", "000011 1 1");
        below("........###.....", "0000011 1 1");
    }

    #[test]
    fn horizontal_when_a1_is_four_from_b1() {
        below(".#######........", "001 000111 00011 1");
        below(".........##.....", "001 10100 11 1");
    }

    #[test]
    fn horizontal_from_black_has_the_black_run_first() {
        below(".....##...#.....", "1 001 11 1000 1 1");
    }

    #[test]
    fn pass_when_b2_is_left_of_a1() {
        below("................", "0001 1");
        // The run of horizontal mode counts from below b2.
        below("............#...", "0001 001 000111 010 1");
    }

    #[test]
    fn no_pass_when_b2_is_above_a1() {
        below("...........##...", "001 01000 11 1");
    }

    #[test]
    fn b1_steps_back_after_a_left_vertical() {
        // The reference line changes at 1, 5 and 6. The second row has V0, then VL3 from 5, VL3
        // from 6, and then VL1 from 5 again.
        let bits = "001 000111 011 000010 1   1 0000010 0000010 010 1 1";
        codes_both_ways(bare(Coding::Mmr), &[".####.##", ".#.#..##"], bits);
    }

    #[test]
    fn the_imaginary_first_pixel_is_not_counted() {
        let bits = format!("001 {WHITE_0} 11 1   1 1 1");
        codes_both_ways(bare(Coding::Mmr), &["##......", "##......"], &bits);
    }

    #[test]
    fn horizontal_has_two_runs_even_at_the_end_of_a_row() {
        let bits = format!("001 {WHITE_0} 000101   001 10011 {BLACK_0}");
        codes_both_ways(bare(Coding::Mmr), &["########", "........"], &bits);
    }

    #[test]
    fn the_edge_is_a_changing_element() {
        codes_both_ways(bare(Coding::Mmr), &["......##"], "000010 1");
    }
}

mod framing {
    use super::*;

    const ROWS: [&str; 3] = ["..###...", "..###...", "...##..."];
    const MH: [&str; 3] = ["0111 10 1000", "0111 10 1000", "1000 11 1000"];
    const MMR: [&str; 3] = ["001 0111 10 1", "1 1 1", "011 1 1"];

    #[test]
    fn mh_has_an_eol_before_each_row_and_six_at_the_end() {
        let rows = MH.map(|row| format!("{EOL} {row}")).concat();
        codes_both_ways(Format::tiff(Coding::Mh), &ROWS, &rows);
        codes_both_ways(Coding::Mh.into(), &ROWS, &(rows + &EOL.repeat(6)));
    }

    #[test]
    fn mr_has_a_tag_after_each_eol_and_a_1d_row_every_k() {
        let rtc = format!("{EOL} 1").repeat(6);
        let (first, second) = (format!("1 {}", MH[0]), format!("0 {}", MMR[1]));
        for (k, second, third) in [
            (1, format!("1 {}", MH[1]), format!("1 {}", MH[2])),
            (2, second.clone(), format!("1 {}", MH[2])),
            (4, second, format!("0 {}", MMR[2])),
        ] {
            let bits = format!("{EOL} {first} {EOL} {second} {EOL} {third} {rtc}");
            codes_both_ways(Format::new(Coding::Mr).with_k(k), &ROWS, &bits);
            // The decoder goes by the tags alone.
            decodes(Format::new(Coding::Mr).with_k(3), &ROWS, &bits);
        }
    }

    #[test]
    fn k_follows_the_vertical_resolution() {
        for (dpi, k) in [(98, 2), (196, 4), (300, 6), (391, 8), (600, 12), (800, 16), (1200, 24)] {
            let resolution = Resolution::from_dpi(204.0, dpi.into()).unwrap();
            let page = Page::new(Bitmap::new(8, 25).unwrap()).with_resolution(resolution);
            let coded = telefax::CodedPage::encode(&page, Format::tiff(Coding::Mr)).unwrap();
            let row = |y| format!("{EOL} {}", if y % k == 0 { "1 10011" } else { "0 1" });
            assert_eq!(coded.data(), bytes(&(0..25).map(row).collect::<String>()), "{dpi} dpi");
        }
    }

    #[test]
    fn mmr_ends_with_two_eols() {
        codes_both_ways(Coding::Mmr.into(), &ROWS, &format!("{} {EOL} {EOL}", MMR.concat()));
    }

    #[test]
    fn what_follows_an_end_mark_is_ignored() {
        decodes(Coding::Mmr.into(), &ROWS, &format!("{} {EOL} {EOL} 1111 1111", MMR.concat()));
        let bits = format!("{EOL} {} {} {}", MH[0], EOL.repeat(6), MH[1]);
        decodes(Coding::Mh.into(), &ROWS[..1], &bits);
    }

    #[test]
    fn any_fill_may_come_before_an_eol() {
        for fill in ["0", "0000000", &"0".repeat(300)] {
            let bits = MH.map(|row| format!("{fill} {EOL} {row}")).concat();
            decodes(Coding::Mh.into(), &ROWS, &bits);
        }
    }

    #[test]
    fn fill_brings_a_row_with_its_eol_and_tag_to_the_minimum_length() {
        // 10 bits of data, 8 of fill and 12 of EOL. RTC's further EOLs get none.
        let bits = format!("{EOL} {} 00000000 {EOL} {} 00000000 {}", MH[0], MH[1], EOL.repeat(6));
        codes_both_ways(Format::new(Coding::Mh).with_min_row_bits(30), &ROWS[..2], &bits);

        let rtc = format!("{EOL} 1").repeat(6);
        let bits = format!("{EOL} 1 {} 0000000 {EOL} 0 111 00000000000000 {rtc}", MH[0]);
        codes_both_ways(Format::new(Coding::Mr).with_min_row_bits(30), &ROWS[..2], &bits);
    }

    #[test]
    fn an_aligned_eol_ends_on_a_byte_and_the_tag_opens_the_next() {
        let aligned = |coding| Format::tiff(coding).with_alignment(Alignment::Byte);
        let bits = format!("0000 {EOL} {} 00 {EOL} {}", MH[0], MH[1]);
        codes_both_ways(aligned(Coding::Mh), &ROWS[..2], &bits);
        let bits = format!("0000 {EOL} 1 {} 0 {EOL} 0 {}", MH[0], MMR[1]);
        codes_both_ways(aligned(Coding::Mr), &ROWS[..2], &bits);
    }

    #[test]
    fn without_eols_an_aligned_row_starts_on_a_byte_or_a_word() {
        codes_both_ways(Format::rle(), &["........"; 2], "10011 000 10011");
        let bits = "10011 000 00000000 10011 000 00000000";
        codes_both_ways(Format::rle().with_alignment(Alignment::Word), &["........"; 2], bits);
        let bits = format!("{} 000000 {} 00000 {} 000 {EOL} {EOL}", MMR[0], MMR[1], MMR[2]);
        codes_both_ways(Format::new(Coding::Mmr).with_alignment(Alignment::Byte), &ROWS, &bits);
    }

    #[test]
    fn padding_and_a_code_word_are_not_taken_for_an_eol() {
        // The first row is padded with 7 zeros, and the make-up code of 1792 starts with 7.
        let row = ".".repeat(1794) + "###";
        let bits = "00000001000 0111 10 0000000".repeat(2);
        codes_both_ways(Format::rle(), &[&row, &row], &bits);
    }

    #[test]
    fn low_bit_first_mirrors_each_byte() {
        let format = Format::tiff(Coding::Mh).with_bit_order(BitOrder::LsbFirst);
        // High bit first, it is 00000000 00010111 10100000.
        codes_both_ways(format, &ROWS[..1], "00000000 11101000 00000101");
    }
}

mod uncompressed {
    use super::*;

    const ENTER_1D: &str = "000000001111";
    const ENTER_2D: &str = "0000001111";
    /// The exit after no further whites, without its tag.
    const EXIT: &str = "0000001";
    const BOTH: [(Coding, &str); 2] = [(Coding::Mh, ENTER_1D), (Coding::Mmr, ENTER_2D)];

    #[test]
    fn every_pattern() {
        for (coding, enter) in BOTH {
            let bits = format!("{enter} 1 01 001 0001 00001 000001 1 1 {EXIT} 0");
            decodes(bare(coding), &["#.#..#...#....#.....##"], &bits);
        }
    }

    #[test]
    fn every_exit_with_either_tag() {
        for whites in 0..=4 {
            let (start, exit) = ("#.#".to_owned() + &".".repeat(whites), "0".repeat(whites) + EXIT);
            // Runs of 2 and 3 follow, the first in the colour of the tag.
            for (tag, rest, runs) in [("0", "..###", "0111 10"), ("1", "##...", "11 1000")] {
                let row = start.clone() + rest;
                decodes(bare(Coding::Mh), &[&row], &format!("{ENTER_1D} 1 01 {exit} {tag} {runs}"));
                let bits = format!("{ENTER_2D} 1 01 {exit} {tag} 001 {runs}");
                decodes(bare(Coding::Mmr), &[&row], &bits);
            }
        }
    }

    #[test]
    fn entry_after_a_run_of_either_colour() {
        decodes(bare(Coding::Mh), &["...#.."], &format!("0111 {ENTER_1D} 01 {EXIT} 0 0111"));
        decodes(bare(Coding::Mh), &["..####.#"], &format!("0111 10 {ENTER_1D} 1 01 {EXIT} 0"));
    }

    #[test]
    fn entry_and_exit_between_vertical_modes() {
        let rows = ["..######...###..", "..#.#.##...###.."];
        let above = "001 0111 0010 001 1000 10 1";
        decodes(bare(Coding::Mmr), &rows, &format!("{above} 1 {ENTER_2D} 1 01 0{EXIT} 1 1 1 1 1"));
    }

    #[test]
    fn entry_after_a_pass() {
        let bits = format!("001 0111 11 1   0001 {ENTER_2D} 01 {EXIT} 0 1");
        decodes(bare(Coding::Mmr), &["..##....", ".....#.."], &bits);
    }

    #[test]
    fn twice_in_a_row() {
        for (coding, enter) in BOTH {
            let bits = format!("{enter} 01 {EXIT} 1 {enter} 001 {EXIT} 0");
            decodes(bare(coding), &[".#..#"], &bits);
        }
    }

    #[test]
    fn its_pixels_are_the_next_reference_line() {
        let bits = format!("{ENTER_2D} 01 1 001 0{EXIT} 0   1 1 1 1 1");
        decodes(bare(Coding::Mmr), &[".##..#."; 2], &bits);
    }

    #[test]
    fn the_tag_at_the_end_of_a_row_does_not_colour_the_next() {
        decodes(bare(Coding::Mh), &[".#", ".."], &format!("{ENTER_1D} 01 {EXIT} 1   0111"));
    }

    #[test]
    fn across_the_end_of_a_row() {
        let mmr = Format::new(Coding::Mmr);
        // Between two patterns, inside a pattern, and inside an exit.
        let bits = format!("{ENTER_2D} 01 01   1 001 {EXIT} 0 {EOL} {EOL}");
        decodes(mmr, &[".#.#", "#..#"], &bits);
        let bits = format!("{ENTER_2D} 01 0001 1 0{EXIT} 0 {EOL} {EOL}");
        decodes(mmr, &[".#..", ".##."], &bits);
        let bits = format!("{ENTER_2D} 01 000{EXIT} 1 1 1 {EOL} {EOL}");
        decodes(mmr, &[".#..", ".#.."], &bits);
    }

    #[test]
    fn a_pattern_may_span_whole_rows() {
        let bits = format!("{ENTER_2D} 00001 0{EXIT} 0 {EOL} {EOL}");
        decodes(Coding::Mmr.into(), &["..", "..", "#."], &bits);
        let bits = format!("{ENTER_2D} 1 1 0000{EXIT} 1 {EOL} {EOL}");
        decodes(Coding::Mmr.into(), &["##", "..", ".."], &bits);
    }

    #[test]
    fn between_eols_in_both_kinds_of_row() {
        let first = format!("{EOL} 1 {ENTER_1D} 01 01 {EXIT} 0");
        let second = format!("{EOL} 0 {ENTER_2D} 1 1 00{EXIT} 0");
        decodes(
            Coding::Mr.into(),
            &[".#.#", "##..", "##.."],
            &format!("{first} {second} {EOL} 0 111"),
        );
    }

    #[test]
    fn an_eol_ends_it_without_an_exit() {
        let bits = format!("{EOL} {ENTER_1D} 01 01 {EOL} 0111 11");
        decodes(Coding::Mh.into(), &[".#.#", "..##"], &bits);
    }

    #[test]
    fn a_row_that_it_leaves_short_is_an_error() {
        let bits = format!("{EOL} 1011 {EOL} {ENTER_1D} 01 {EOL} 1011");
        assert_eq!(decode(&bytes(&bits), Coding::Mh.into(), 4).unwrap_err().row(), Some(1));
    }
}
