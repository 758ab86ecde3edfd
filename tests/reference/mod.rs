//! A plain coder that reads like T.4 and T.6: a pixel and a bit at a time, with no tables but the
//! text in `codes/`. The tuned coder is tested and fuzzed against it.

use std::collections::HashMap;
use std::sync::LazyLock;

use bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};

/// One row; `true` is black.
pub type Line = Vec<bool>;

/// What kind of stream to write or read.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    /// As in PDF: under 0 for MMR, 0 for MH, K for MR.
    pub k: i32,
    pub eol: bool,
    /// 1, 8 or 16 bits.
    pub boundary: usize,
    pub min_row_bits: usize,
    pub end_mark: bool,
}

type Code = HashMap<&'static str, &'static str>;

fn code(files: &[&'static str]) -> Code {
    let lines = files.iter().flat_map(|file| file.lines()).filter(|line| !line.starts_with('#'));
    lines
        .filter_map(|line| line.split_once(' '))
        .map(|(symbol, word)| (symbol, word.trim()))
        .collect()
}

const EXTENDED: &str = include_str!("../../codes/extended.txt");
static WHITE: LazyLock<Code> =
    LazyLock::new(|| code(&[include_str!("../../codes/white.txt"), EXTENDED]));
static BLACK: LazyLock<Code> =
    LazyLock::new(|| code(&[include_str!("../../codes/black.txt"), EXTENDED]));
static MODES: LazyLock<Code> = LazyLock::new(|| code(&[include_str!("../../codes/modes.txt")]));

fn runs_of(black: bool) -> &'static Code {
    if black { &BLACK } else { &WHITE }
}

/// The colour at `x`. The imaginary pixel at -1 is white.
fn colour(line: &Line, x: isize) -> bool {
    x >= 0 && line[x as usize]
}

/// The first changing element right of `x` that is of this colour, or else the width.
fn next_change(line: &Line, x: isize, black: bool) -> isize {
    let width = line.len() as isize;
    (x + 1..width)
        .find(|&x| colour(line, x) == black && colour(line, x - 1) != black)
        .unwrap_or(width)
}

fn b1_and_b2(reference: &Line, a0: isize, a0_is_black: bool) -> (isize, isize) {
    let b1 = next_change(reference, a0, !a0_is_black);
    (b1, next_change(reference, b1, a0_is_black))
}

fn run_bits(black: bool, mut run: isize) -> String {
    let word = |run: isize| runs_of(black)[run.to_string().as_str()];
    let mut bits = String::new();
    while run >= 2560 + 64 {
        bits += word(2560);
        run -= 2560;
    }
    if run >= 64 {
        bits += word(run / 64 * 64);
    }
    bits + word(run % 64)
}

fn one_dimensional_bits(line: &Line) -> String {
    let (mut bits, mut a0, mut black) = (String::new(), -1, false);
    while a0 < line.len() as isize {
        let a1 = next_change(line, a0, !black);
        bits += &run_bits(black, a1 - a0.max(0));
        (a0, black) = (a1, !black);
    }
    bits
}

fn two_dimensional_bits(reference: &Line, line: &Line) -> String {
    let (mut bits, mut a0, mut black) = (String::new(), -1, false);
    while a0 < line.len() as isize {
        let a1 = next_change(line, a0, !black);
        let (b1, b2) = b1_and_b2(reference, a0, black);
        if b2 < a1 {
            bits += MODES["PASS"];
            a0 = b2;
        } else if (a1 - b1).abs() <= 3 {
            bits += MODES[["-3", "-2", "-1", "0", "+1", "+2", "+3"][(a1 - b1 + 3) as usize]];
            (a0, black) = (a1, !black);
        } else {
            let a2 = next_change(line, a1, black);
            bits += MODES["HORIZONTAL"];
            bits += &run_bits(black, a1 - a0.max(0));
            bits += &run_bits(!black, a2 - a1);
            a0 = a2;
        }
    }
    bits
}

/// The bytes of a string of `0` and `1`, padded with zeros. Other characters are skipped.
pub fn bytes_of(bits: &str) -> Vec<u8> {
    let mut writer = BitWriter::endian(Vec::new(), BigEndian);
    for digit in bits.chars().filter(|digit| matches!(digit, '0' | '1')) {
        writer.write_bit(digit == '1').unwrap();
    }
    writer.byte_align().unwrap();
    writer.into_writer()
}

pub fn encode(lines: &[Line], scheme: Scheme) -> Vec<u8> {
    let eol = if scheme.eol { MODES["EOL"] } else { "" };
    let tag_length = usize::from(scheme.k > 0);
    let pad = |bits: &mut String, not_before: usize| {
        while !(bits.len() + eol.len()).is_multiple_of(scheme.boundary) || bits.len() < not_before {
            bits.push('0');
        }
    };
    let (mut bits, mut earliest_eol) = (String::new(), 0);
    let mut reference = &vec![false; lines[0].len()];
    for (y, line) in lines.iter().enumerate() {
        let is_1d = scheme.k == 0 || scheme.k > 0 && y as i32 % scheme.k == 0;
        pad(&mut bits, earliest_eol);
        bits += eol;
        bits += &(if is_1d { "1" } else { "0" })[..tag_length];
        if scheme.eol {
            earliest_eol =
                (bits.len() + scheme.min_row_bits).saturating_sub(eol.len() + tag_length);
        }
        bits +=
            &if is_1d { one_dimensional_bits(line) } else { two_dimensional_bits(reference, line) };
        reference = line;
    }
    if scheme.end_mark || !scheme.eol {
        pad(&mut bits, earliest_eol);
    }
    if scheme.end_mark {
        bits += &(MODES["EOL"].to_owned() + &"1"[..tag_length]).repeat(if scheme.k < 0 {
            2
        } else {
            6
        });
    }
    bytes_of(&bits)
}

type Bits<'a> = BitReader<&'a [u8], BigEndian>;

fn read_symbol(bits: &mut Bits<'_>, code: &Code) -> Option<&'static str> {
    let mut word = String::new();
    while word.len() < 13 {
        word.push(if bits.read_bit().ok()? { '1' } else { '0' });
        if let Some((symbol, _)) = code.iter().find(|entry| *entry.1 == word) {
            return Some(symbol);
        }
    }
    None
}

fn read_run(bits: &mut Bits<'_>, black: bool) -> Option<isize> {
    let mut run = 0;
    loop {
        let part: isize = read_symbol(bits, runs_of(black))?.parse().ok()?;
        run += part;
        if part < 64 {
            return Some(run);
        }
    }
}

/// Moves a0 right to `x`, over pixels of one colour. Only the end of the row may be reached twice.
fn advance(line: &mut Line, a0: &mut isize, x: isize, black: bool, width: isize) -> Option<()> {
    if x > width || x <= *a0 && x != width {
        return None;
    }
    line.resize(x as usize, black);
    *a0 = x;
    Some(())
}

fn decode_line(bits: &mut Bits<'_>, reference: &Line, is_1d: bool) -> Option<Line> {
    let width = reference.len() as isize;
    let (mut line, mut a0, mut black) = (Line::new(), -1, false);
    while a0 < width {
        let (b1, b2) = if is_1d { (0, 0) } else { b1_and_b2(reference, a0, black) };
        match if is_1d { "ONE RUN" } else { read_symbol(bits, &MODES)? } {
            "PASS" => advance(&mut line, &mut a0, b2, black, width)?,
            mode @ ("ONE RUN" | "HORIZONTAL") => {
                for _ in 0..if mode == "HORIZONTAL" { 2 } else { 1 } {
                    let end = a0.max(0) + read_run(bits, black)?;
                    advance(&mut line, &mut a0, end, black, width)?;
                    black = !black;
                }
            }
            offset => {
                advance(&mut line, &mut a0, b1 + offset.parse::<isize>().ok()?, black, width)?;
                black = !black;
            }
        }
    }
    Some(line)
}

/// Up to `height` rows: those before the first thing that the standard does not allow.
pub fn decode(data: &[u8], scheme: Scheme, width: usize, height: usize) -> Vec<Line> {
    let mut bits = BitReader::endian(data, BigEndian);
    let mut lines = vec![vec![false; width]];
    let mut next_line = |reference: &Line| {
        if scheme.eol {
            bits.read_unary::<1>().ok().filter(|&zeros| zeros >= 11)?;
        } else if scheme.boundary == 8 {
            bits.byte_align();
        }
        let is_1d = scheme.k == 0 || scheme.k > 0 && bits.read_bit().ok()?;
        decode_line(&mut bits, reference, is_1d)
    };
    while lines.len() <= height
        && let Some(line) = next_line(&lines[lines.len() - 1])
    {
        lines.push(line);
    }
    lines.split_off(1)
}
