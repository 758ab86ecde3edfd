//! PDF's CCITTFaxDecode filter, parameter by parameter.

use std::io::Write;
use std::process::{Command, Stdio};

use telefax::{Bitmap, CcittParams, DamageKind, Encoder, ErrorKind, Limits, PixelFormat};

/// What follows an inline image.
const AFTER: &[u8] = b"\nEI Q\n";

fn picture(width: u32, height: u32) -> Bitmap {
    Bitmap::from_fn(width, height, |x, y| y % 7 != 3 && (x * x / 97 + y * 3) % 23 < 9).unwrap()
}

fn params(k: i32, bitmap: &Bitmap) -> CcittParams {
    let mut params = CcittParams::default();
    (params.k, params.columns, params.rows) = (k, bitmap.width(), bitmap.height());
    params.black_is_1 = true;
    params
}

/// Every combination but those in which nothing says where the stream ends.
fn combinations(bitmap: &Bitmap) -> impl Iterator<Item = CcittParams> {
    let with_flags = move |k| {
        (0..32).map(move |flags| {
            let (mut params, flag) = (params(k, bitmap), |bit: u32| flags >> bit & 1 == 1);
            (params.end_of_line, params.encoded_byte_align) = (flag(0), flag(1));
            (params.end_of_block, params.black_is_1) = (flag(2), flag(3));
            params.rows *= u32::from(flag(4));
            params
        })
    };
    [-1, 0, 1, 2, 4, 7].into_iter().flat_map(with_flags)
}

fn filter_output(bitmap: &Bitmap, params: &CcittParams) -> Vec<u8> {
    let mut bitmap = bitmap.clone();
    if !params.black_is_1 {
        bitmap.invert();
    }
    bitmap.into_bytes()
}

/// What is wrong with the decoding of `stream`, alone or with more data after it.
fn fault(stream: &[u8], bitmap: &Bitmap, params: &CcittParams) -> Option<String> {
    let has_end = params.end_of_block || params.rows > 0;
    [&[], AFTER].into_iter().take(1 + usize::from(has_end)).find_map(|after| {
        let result = params.decode(&[stream, after].concat(), Limits::default());
        let is_right = result.as_ref().is_ok_and(|output| {
            output.pixels == filter_output(bitmap, params)
                && (output.rows, output.bytes_consumed) == (bitmap.height(), stream.len())
                && output.damage.is_empty()
        });
        (!is_right).then(|| format!("{params:?}, {}+{}: {result:?}", stream.len(), after.len()))
    })
}

#[test]
fn the_defaults_are_those_of_pdf() {
    // One white row of 1728 in MH, with neither EOL nor RTC.
    let output = CcittParams::default().decode(&[0x4D, 0x9A, 0x80], Limits::default()).unwrap();
    assert_eq!((output.pixels, output.rows, output.bytes_consumed), (vec![0xFF; 216], 1, 3));
}

#[test]
fn every_combination_gives_the_pixels_and_the_length() {
    for bitmap in [picture(61, 19), picture(1728, 9), picture(8, 1)] {
        for params in combinations(&bitmap) {
            let stream = telefax::encode(&bitmap, params.format()).unwrap();
            assert_eq!(fault(&stream, &bitmap, &params), None);
        }
    }
}

#[test]
fn an_end_mark_overrides_rows_only_with_end_of_block() {
    let bitmap = picture(40, 10);
    for k in [-1, 0, 2] {
        let mut params = params(k, &bitmap);
        let stream = telefax::encode(&bitmap, params.format()).unwrap();
        for (rows, end_of_block, expected, missing) in
            [(6, true, 10, 0), (14, true, 10, 0), (6, false, 6, 0), (14, false, 14, 4)]
        {
            (params.rows, params.end_of_block) = (rows, end_of_block);
            let output = params.decode(&stream, Limits::default()).unwrap();
            assert_eq!((output.rows, output.damage.row_count()), (expected, missing), "{params:?}");
        }
    }
}

#[test]
fn jbig2_regions_follow_each_other_with_or_without_eofb() {
    let planes = [(picture(33, 5), false), (picture(33, 12), true), (picture(33, 8), false)];
    let coded = |(plane, eofb): &(Bitmap, bool)| {
        telefax::encode(plane, params(-1, plane).format().with_end_mark(*eofb)).unwrap()
    };
    let data: Vec<u8> = planes.iter().flat_map(coded).collect();
    let mut rest = &data[..];
    for (plane, _) in &planes {
        let mut params = params(-1, plane);
        params.end_of_block = false;
        let output = params.decode(rest, Limits::default()).unwrap();
        assert_eq!(output.pixels, plane.as_bytes());
        rest = &rest[output.bytes_consumed..];
    }
    assert_eq!(rest, []);
}

/// A stream with EOLs in which the rows `bad`, which must be 1-D, are too short.
fn with_bad_rows(bitmap: &Bitmap, k: i32, bad: &[usize]) -> (Vec<u8>, CcittParams) {
    let mut params = params(k, bitmap);
    (params.end_of_line, params.encoded_byte_align) = (true, true);
    let mut encoder = Encoder::new(params.format(), bitmap.width()).unwrap();
    bitmap.rows().for_each(|row| encoder.write_row(row, PixelFormat::BlackIs1).unwrap());
    let mut stream = encoder.finish();
    let is_eol_end = |&at: &usize| stream[at] == 1 && stream[at - 1] & 0x0F == 0;
    let eol_ends: Vec<_> = (1..stream.len()).filter(is_eol_end).collect();
    for &row in bad {
        stream[eol_ends[row] + 2..eol_ends[row + 1]].fill(0);
    }
    (stream, params)
}

#[test]
fn damaged_rows_are_allowed_up_to_the_number_given() {
    let bitmap = picture(200, 20);
    for k in [0, 4] {
        let (stream, mut params) = with_bad_rows(&bitmap, k, &[4, 12]);
        for (allowed, row) in [(0, 4), (1, 12)] {
            params.damaged_rows_before_error = allowed;
            let error = params.decode(&stream, Limits::default()).unwrap_err();
            assert_eq!((error.kind(), error.row()), (ErrorKind::Damaged, Some(row)), "K {k}");
            let kept = error.decoded_rows().unwrap();
            assert_eq!(kept.height(), row);
            assert!(kept.rows().take(3).eq(bitmap.rows().take(3)));
        }
        params.damaged_rows_before_error = 2;
        let output = params.decode(&[&stream, AFTER].concat(), Limits::default()).unwrap();
        assert_eq!((output.rows, output.bytes_consumed), (20, stream.len()));
        assert_eq!(output.damage.of_row(12), Some(DamageKind::Concealed));
        assert_eq!(output.pixels[16 * 25..], bitmap.as_bytes()[16 * 25..]);
    }
}

#[test]
fn missing_rows_are_white_in_either_polarity() {
    let bitmap = picture(64, 6);
    let mut params = params(-1, &bitmap);
    (params.rows, params.end_of_block) = (8, false);
    let stream = telefax::encode(&bitmap, params.format()).unwrap();
    for (black_is_1, white) in [(true, 0), (false, 0xFF)] {
        params.black_is_1 = black_is_1;
        let output = params.decode(&stream, Limits::default()).unwrap();
        assert_eq!(output.pixels, [filter_output(&bitmap, &params), vec![white; 16]].concat());
        assert_eq!(output.damage.of_row(6), Some(DamageKind::Missing));
    }
}

#[test]
fn mr_without_tag_bits_may_have_data_after_it() {
    // A 1-D row of 3 white, 2 black and 3 white, a 2-D row like it, and both again.
    let bitmap = Bitmap::from_bytes(8, 4, vec![0x18; 4]).unwrap();
    let mut params = params(2, &bitmap);
    params.end_of_block = false;
    assert_eq!(
        fault(&[0b1000_1110, 0b0011_1100, 0b0111_0001, 0b1100_0000], &bitmap, &params),
        None
    );
}

#[test]
fn impossible_sizes_are_errors() {
    let kind = |columns, rows| {
        let mut params = CcittParams::default();
        (params.k, params.columns, params.rows) = (-1, columns, rows);
        params.decode(&[0xFF; 100], Limits::default().with_max_pixels(10_000)).unwrap_err().kind()
    };
    assert_eq!(kind(0, 1), ErrorKind::InvalidArgument);
    assert_eq!(kind(100, u32::MAX), ErrorKind::Limit);
    assert_eq!(kind(100, 0), ErrorKind::Limit);
}

/// The picture through Ghostscript's CCITTFaxEncode, once for each set of parameters.
fn ghostscript_streams(bitmap: &Bitmap, all: &[CcittParams]) -> Vec<Vec<u8>> {
    let mut program = String::from("/out (%stdout) (w) file def\n");
    for p in all {
        let hex: String = filter_output(bitmap, p).iter().map(|b| format!("{b:02x}")).collect();
        program += &format!(
            "/hex out /ASCIIHexEncode filter def hex << /K {} /EndOfLine {} /EncodedByteAlign {} \
             /Columns {} /Rows {} /EndOfBlock {} /BlackIs1 {} >> /CCITTFaxEncode filter \
             dup <{hex}> writestring closefile hex closefile\n",
            p.k,
            p.end_of_line,
            p.encoded_byte_align,
            p.columns,
            p.rows,
            p.end_of_block,
            p.black_is_1,
        );
    }
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(program.as_bytes()).unwrap();
    let mut gs = Command::new("gs");
    gs.args(["-q", "-dNODISPLAY", "-dBATCH"]).arg(file.path()).stdin(Stdio::null());
    let output = gs.output().expect("Ghostscript runs");
    assert!(output.status.success(), "{output:?}");
    let text = String::from_utf8(output.stdout).unwrap().replace(['\n', '\r'], "");
    let bytes = |hex: &str| {
        (0..hex.len() / 2).map(|i| u8::from_str_radix(&hex[2 * i..][..2], 16).unwrap()).collect()
    };
    text.split_terminator('>').map(bytes).collect()
}

#[test]
#[ignore = "needs Ghostscript"]
fn every_combination_from_ghostscript_decodes() {
    let mut faults = Vec::new();
    for bitmap in [picture(61, 19), picture(1728, 30), picture(5200, 8)] {
        let all: Vec<_> = combinations(&bitmap).collect();
        let streams = ghostscript_streams(&bitmap, &all);
        assert_eq!(streams.len(), all.len());
        faults.extend(all.iter().zip(&streams).filter_map(|(p, data)| fault(data, &bitmap, p)));
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn damaged_data_is_consumed_up_to_its_end_mark() {
    let bitmap = Bitmap::from_fn(1728, 100, |x, y| (x / 9 + y / 3) % 7 == 0 || x == y).unwrap();
    let mut data = telefax::encode(&bitmap, telefax::Coding::Mmr).unwrap();
    data[50] ^= 0x24;
    let mut params = params(-1, &bitmap);
    params.damaged_rows_before_error = u32::MAX;
    let output = params.decode(&[&data, AFTER].concat(), Limits::default()).unwrap();
    assert_eq!((output.bytes_consumed, output.damage.is_empty()), (data.len(), false));
}
