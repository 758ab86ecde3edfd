//! Lays the engine's tables out as Rust source, in the compact entries that the hot loops read.

use std::env;
use std::error::Error;

use crate::codes::Codes;
use crate::huffman::codebook::Codebook;
use crate::huffman::table::{DirectTable, MultiTable};
use crate::huffman::word::CodeWord;
use crate::pixel_step::{BLACK, LENGTH_SHIFT, OPEN, PIXELS};
use crate::run_index::{RUN_BITS, RUN_ENTRIES, run_index};

type Source = Result<String, Box<dyn Error>>;

/// The longest code of uncompressed mode.
const UNCOMPRESSED_BITS: u8 = 11;
/// The longest vertical mode code.
const SHORT_MODE_BITS: u8 = 7;
const RUNS_IN_GROUP: usize = 3;
const VERTICALS_IN_GROUP: usize = 7;
/// The pixels that one 64-bit store holds, wherever in a byte they start.
const PATTERN_PIXELS: u32 = 57;
/// Runs below this have a terminating code; the others are make-ups.
const FIRST_MAKE_UP: u16 = 64;
const LAST_MAKE_UP: u16 = 2560;

/// With `small`, the windows are narrow: the tables shrink, and decoding takes more look-ups.
pub fn source(codes: &Codes, small: bool) -> Source {
    // Wider windows hold more codes, but lose as much in cache misses.
    let (run_bits, mode_bits): (u8, u8) = if small { (9, 8) } else { (12, 10) };
    let [white, black] = &codes.runs;
    let offsets =
        codes.modes.iter().filter_map(|(name, word)| Some((name.parse::<i8>().ok()?, word)));
    let verticals = Codebook::from_words(offsets)?;
    let named = codes.modes.iter().filter(|(name, _)| name.parse::<i8>().is_err());

    let (steps, patterns): (Vec<_>, Vec<_>) =
        pixel_steps(run_bits, white, black)?.into_iter().unzip();

    let mut items: Vec<String> =
        named.map(|(name, word)| constant(name, "Word", &words(&[word]))).collect();
    items.extend([
        constant("FIRST_MAKE_UP", "u32", &FIRST_MAKE_UP.to_string()),
        constant("LAST_MAKE_UP", "u32", &LAST_MAKE_UP.to_string()),
        constant("RUN_GROUP_BITS", "u32", &run_bits.to_string()),
        constant("PIXEL_STEP_BITS", "u32", &run_bits.to_string()),
        constant("VERTICAL_GROUP_BITS", "u32", &mode_bits.to_string()),
        constant("SHORT_MODE_BITS", "u32", &SHORT_MODE_BITS.to_string()),
        constant("UNCOMPRESSED_BITS", "u32", &UNCOMPRESSED_BITS.to_string()),
        run_word_table(white, black, small && allows_lazy_table())?,
        table("MAKE_UP_WORDS", "[[Word; 40]; 2]", [make_up_words(white)?, make_up_words(black)?]),
        table("VERTICAL_WORDS", "[Word; 7]", verticals.iter().map(|(_, word)| words(&[word]))),
        table("RUN_CODES", "[[RunCode; RUN_ENTRIES]; 2]", [run_codes(white)?, run_codes(black)?]),
        table(
            "RUN_GROUPS",
            "[[RunGroup; 1 << RUN_GROUP_BITS]; 2]",
            [run_groups(run_bits, [white, black])?, run_groups(run_bits, [black, white])?],
        ),
        format!("pub(crate) static PIXEL_STEPS: PixelSteps = PixelSteps {{ steps: {steps:?}, patterns: {patterns:?} }};"),
        table(
            "VERTICAL_GROUPS",
            "[VerticalGroup; 1 << VERTICAL_GROUP_BITS]",
            vertical_groups(mode_bits, &codes.modes)?,
        ),
        table("SHORT_MODES", "[ShortMode; 1 << SHORT_MODE_BITS]", short_modes(&codes.modes)?),
        table(
            "UNCOMPRESSED_CODES",
            "[Option<Pixels>; 1 << UNCOMPRESSED_BITS]",
            pixels(&codes.uncompressed)?,
        ),
    ]);
    Ok(items.join("\n"))
}

fn constant(name: &str, kind: &str, value: &str) -> String {
    format!("pub(crate) const {name}: {kind} = {value};")
}

fn table(name: &str, kind: &str, entries: impl IntoIterator<Item = String>) -> String {
    format!("pub(crate) static {name}: {kind} = {};", array(entries))
}

fn array(entries: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", entries.into_iter().collect::<Vec<String>>().join(",\n"))
}

/// Several words end to end, as one.
fn words(parts: &[CodeWord]) -> String {
    let bits = parts.iter().fold(0, |bits, word| bits << word.length() | word.bits());
    format!("Word::new({bits}, {})", parts.iter().map(|word| word.length()).sum::<u8>())
}

fn word_of(runs: &Codebook<u16>, run: u16) -> Result<CodeWord, String> {
    runs.word(&run).ok_or_else(|| format!("codes/: no word for a run of {run}"))
}

/// A lazy table needs `std`, and on x86-64 the encoder reads the run words at compile time.
fn allows_lazy_table() -> bool {
    env::var_os("CARGO_FEATURE_STD").is_some()
        && env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch != "x86_64")
}

/// The joined words hardly compress, so a `lazy` table holds only their parts until its first use.
fn run_word_table(white: &Codebook<u16>, black: &Codebook<u16>, lazy: bool) -> Source {
    let kind = "[[Word; (LAST_MAKE_UP + FIRST_MAKE_UP) as usize]; 2]";
    let count = if lazy { FIRST_MAKE_UP } else { LAST_MAKE_UP + FIRST_MAKE_UP };
    let stored = [run_words(white, count)?, run_words(black, count)?];
    if !lazy {
        return Ok(table("RUN_WORDS", kind, stored));
    }
    let terminating = array(stored);
    Ok(format!(
        "pub(crate) static RUN_WORDS: std::sync::LazyLock<{kind}> = std::sync::LazyLock::new(|| {{
            static TERMINATING: [[Word; 64]; 2] = {terminating};
            [0, 1].map(|colour| core::array::from_fn(|run| {{
                let last = TERMINATING[colour][run % 64];
                let first = (run / 64).checked_sub(1).map_or(Word::new(0, 0), |i| MAKE_UP_WORDS[colour][i]);
                Word::new(first.bits() << last.length() | last.bits(), first.length() + last.length())
            }}))
        }});"
    ))
}

fn run_words(runs: &Codebook<u16>, count: u16) -> Source {
    let entry = |run: u16| -> Result<String, String> {
        let terminating = word_of(runs, run % FIRST_MAKE_UP)?;
        Ok(match run - run % FIRST_MAKE_UP {
            0 => words(&[terminating]),
            make_up => words(&[word_of(runs, make_up)?, terminating]),
        })
    };
    Ok(array((0..count).map(entry).collect::<Result<Vec<_>, _>>()?))
}

fn make_up_words(runs: &Codebook<u16>) -> Source {
    Ok(array(runs.iter().filter(|(run, _)| **run >= FIRST_MAKE_UP).map(|(_, word)| words(&[word]))))
}

fn run_codes(runs: &Codebook<u16>) -> Source {
    let table = DirectTable::new(runs, RUN_BITS as u8)?;
    let mut entries = [None; RUN_ENTRIES];
    for window in 0..1 << RUN_BITS {
        let code = table.get(window).unwrap_or((&0, 0));
        if *entries[run_index(window)].get_or_insert(code) != code {
            return Err("codes/: a long run code does not start with four zeros".into());
        }
    }
    let entry =
        |(pixels, length): (&u16, u8)| format!("RunCode {{ pixels: {pixels}, length: {length} }}");
    Ok(array(entries.into_iter().map(|code| entry(code.unwrap_or((&0, 0))))))
}

fn colour_after(colour: usize, run: &u16) -> usize {
    colour ^ usize::from(*run < FIRST_MAKE_UP)
}

fn run_groups(bits: u8, colours: [&Codebook<u16>; 2]) -> Source {
    let table = MultiTable::switching(&colours, bits, colour_after)?;
    Ok(array((0..1 << bits).map(|window| {
        let (mut ends, mut count, mut length, mut pixels) = ([0; RUNS_IN_GROUP], 0, 0, 0);
        for &(run, used) in table.get(window) {
            if count < RUNS_IN_GROUP {
                pixels += run;
                ends[count..].fill(pixels);
                count += usize::from(run < FIRST_MAKE_UP);
                length = used;
            }
        }
        format!("RunGroup {{ ends: {ends:?}, count: {count}, length: {length} }}")
    })))
}

/// For each window, the step and the pixels when it starts in white, then when it starts in black.
fn pixel_steps(
    bits: u8,
    white: &Codebook<u16>,
    black: &Codebook<u16>,
) -> Result<Vec<(u32, u64)>, Box<dyn Error>> {
    let table = |colours: [_; 2]| MultiTable::switching(&colours, bits, colour_after);
    let tables = [table([white, black])?, table([black, white])?];
    let entry = |index: usize| {
        let (mut colour, mut step, mut pattern) = (index % 2, 0, 0);
        for (run, used) in tables[index % 2].get(index / 2) {
            let (start, end) = (step & PIXELS, (step & PIXELS) + u32::from(*run));
            // Whether a run of length 0 is in order depends on what came before the window.
            if (*run == 0 && step & OPEN == 0) || (colour == 1 && end > PATTERN_PIXELS) {
                break;
            }
            if colour == 1 {
                pattern |= (u64::MAX >> start) ^ (u64::MAX >> end);
            }
            colour = colour_after(colour, run);
            let open = if *run < FIRST_MAKE_UP { 0 } else { OPEN };
            let flip = if colour == index % 2 { 0 } else { BLACK };
            step = end | open | u32::from(*used) << LENGTH_SHIFT | flip;
        }
        (step, pattern)
    };
    Ok((0..2 << bits).map(entry).collect())
}

fn vertical_groups(bits: u8, modes: &Codebook<String>) -> Result<Vec<String>, Box<dyn Error>> {
    let table = MultiTable::new(modes, bits)?;
    let entry = |window: usize| {
        let (passed, mut length, codes) = match table.get(window) {
            [(name, used), rest @ ..] if name == "PASS" => (2, *used, rest),
            codes => (0, 0, codes),
        };
        let verticals =
            codes.iter().map_while(|(name, used)| Some((name.parse::<i8>().ok()?, *used)));
        let (mut offsets, mut gaps) = ([0; 8], [0; 8]);
        let (mut lengths, mut count, mut last) = (0u32, 0, 0);
        // After a pass, b1 must lie right of the new a0. At the end of the row it does not.
        gaps[0] = i8::from(passed > 0);
        for (offset, used) in verticals.take(VERTICALS_IN_GROUP) {
            // a1 must not lie left of the element before b1, nor of the a1 before it, nor reach b2.
            gaps[count] = gaps[count].max(-offset).max(last - offset);
            gaps[count + 1] = (offset + 1).max(0);
            offsets[count] = offset;
            lengths |= u32::from(used) << (4 * count);
            (count, last, length) = (count + 1, offset, used);
        }
        let lanes = u64::from_le_bytes(std::array::from_fn(|lane| {
            (offsets[lane] << 4 | gaps[lane]).cast_unsigned()
        }));
        format!(
            "VerticalGroup {{ lanes: {lanes}, count: {count}, passed: {passed}, last_offset: {last}, length: {length}, lengths: {lengths} }}"
        )
    };
    Ok((0..1 << bits).map(entry).collect())
}

fn short_modes(modes: &Codebook<String>) -> Result<Vec<String>, Box<dyn Error>> {
    let table = DirectTable::new(modes, SHORT_MODE_BITS)?;
    let entry = |window: usize| match table.get(window)? {
        (name, length) if name == "PASS" => Some(("B2", 0, "AfterB2", length)),
        (name, length) => {
            let offset: i8 = name.parse().ok()?;
            Some(("B1", offset, if offset < 0 { "BeforeB1" } else { "B2" }, length))
        }
    };
    let entries = (0..1 << SHORT_MODE_BITS).map(|window| {
        let (origin, offset, next, length) = entry(window).unwrap_or(("B1", 0, "B2", 0));
        format!("ShortMode {{ origin: Element::{origin}, offset: {offset}, next: Element::{next}, length: {length} }}")
    });
    Ok(entries.collect())
}

fn pixels(uncompressed: &Codebook<String>) -> Result<Vec<String>, Box<dyn Error>> {
    let table = DirectTable::new(uncompressed, UNCOMPRESSED_BITS)?;
    let entry = |window: usize| match table.get(window) {
        None => "None".to_owned(),
        Some((pixels, length)) => {
            let (whites, black, exit) =
                (pixels.matches('w').count(), pixels.contains('b'), pixels.contains('>'));
            format!(
                "Some(Pixels {{ whites: {whites}, black: {black}, exit: {exit}, length: {length} }})"
            )
        }
    };
    Ok((0..1 << UNCOMPRESSED_BITS).map(entry).collect())
}
