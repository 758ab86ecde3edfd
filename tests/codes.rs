//! The tables in `codes/`, as the build reads them.

#[path = "../build/codes.rs"]
mod codes;

/// The engine, by the paths under which the build's reader knows it.
mod huffman {
    pub use telefax::{huffman as codebook, huffman as error, huffman as word};
}

use std::fs;
use std::path::Path;

use codes::Codes;
use telefax::huffman::{CodeWord, Codebook, kraft_sum};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/codes");

fn standard() -> Codes {
    Codes::read(Path::new(FOLDER)).unwrap()
}

/// Reads a copy of `codes/` in which `edit` has rewritten each file, given its name and text.
fn read_edited(edit: impl Fn(&str, String) -> String) -> Result<Codes, String> {
    let copy = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(FOLDER).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let text = edit(&name, fs::read_to_string(entry.path()).unwrap());
        fs::write(copy.path().join(name), text).unwrap();
    }
    Codes::read(copy.path())
}

fn refusal(file: &str, line: &str, replacement: &str) -> String {
    let edit = |name: &str, text: String| {
        if name == file { text.replacen(line, replacement, 1) } else { text }
    };
    read_edited(edit).err().expect("the edited codes were accepted")
}

fn lengths<S>(code: &Codebook<S>) -> Vec<u8> {
    code.iter().map(|(_, word)| word.length()).collect()
}

fn word_of(code: &Codebook<String>, name: &str) -> String {
    code.word(&name.to_owned()).unwrap().to_string()
}

fn assert_has_every_run(code: &Codebook<u16>) {
    let runs: Vec<u16> = code.iter().map(|(&run, _)| run).collect();
    assert_eq!(runs, (0..64).chain((64..=2560).step_by(64)).collect::<Vec<_>>());
    assert_eq!(runs.len(), 104);
}

#[test]
fn each_colour_has_104_codes() {
    standard().runs.iter().for_each(assert_has_every_run);
}

#[test]
fn the_colours_share_just_the_make_up_codes_from_1792() {
    let [white, black] = standard().runs;
    for (run, word) in white.iter().filter(|&(&run, _)| run >= 64) {
        assert_eq!(black.word(run) == Some(word), *run >= 1792, "{run}");
    }
}

#[test]
fn white_words_have_4_to_12_bits_and_black_words_2_to_13() {
    let range = |code| (lengths(&code).into_iter().min(), lengths(&code).into_iter().max());
    assert_eq!(standard().runs.map(range), [(Some(4), Some(12)), (Some(2), Some(13))]);
}

#[test]
fn exactly_the_prefix_of_eight_zeros_is_unused() {
    let codes = standard();
    for code in &codes.runs {
        assert_eq!(kraft_sum(&lengths(code)), 255.0 / 256.0);
        let words = code.iter().map(|(_, word)| word).chain(CodeWord::new(0, 8));
        assert!(Codebook::from_words(words.enumerate()).is_ok());
    }
    assert_eq!(word_of(&codes.modes, "EOL"), "000000000001");
    assert_eq!(word_of(&codes.modes, "UNCOMPRESSED_1D"), "000000001111");
}

#[test]
fn the_words_are_not_canonical_in_any_order_of_symbols() {
    for code in standard().runs {
        let canonical =
            Codebook::from_lengths(code.iter().map(|(&run, word)| (run, word.length()))).unwrap();
        assert_eq!(code.iter().filter(|&(run, word)| canonical.word(run) == Some(word)).count(), 0);

        let mut words: Vec<(u8, u64)> =
            code.iter().map(|(_, word)| (word.length(), word.bits())).collect();
        words.sort_unstable();
        assert!(words.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 + 1 != pair[1].1));
    }
}

#[test]
fn no_two_runs_hold_the_eleven_zeros_of_eol() {
    let codes = standard();
    let words = || codes.runs.iter().flat_map(Codebook::iter).map(|(_, word)| word.to_string());
    assert_eq!(words().map(|word| word.find('1').unwrap()).max(), Some(7));
    assert_eq!(words().map(|word| word.len() - 1 - word.rfind('1').unwrap()).max(), Some(3));
}

#[test]
fn the_words_of_the_modes_are_the_standards() {
    let codes = standard();
    let names = ["PASS", "HORIZONTAL", "0", "+1", "+2", "+3", "-1", "-2", "-3"];
    assert_eq!(
        names.map(|name| word_of(&codes.modes, name)),
        ["0001", "001", "1", "011", "000011", "0000011", "010", "000010", "0000010"]
    );
    assert_eq!(word_of(&codes.uncompressed, "wwwww"), "000001");
}

#[test]
fn a_code_that_is_not_prefix_free_is_refused() {
    assert_eq!(
        refusal("black.txt", "\n3     10\n", "\n3     110\n"),
        "codes/black.txt with extended.txt: the code is not prefix-free: 11 is the start of 110"
    );
}

#[test]
fn a_run_that_could_be_taken_for_eol_is_refused() {
    assert_eq!(
        refusal("white.txt", "\n2     0111\n", "\n2     0000000000\n"),
        "codes/: the code is not prefix-free: 0000000000 is the start of 000000000001"
    );
}

#[test]
fn a_bad_line_is_named() {
    let refusal = |line| refusal("white.txt", "2     0111", line);
    assert_eq!(
        refusal("2 0121"),
        "codes/white.txt, line 6: a code word must be 1 to 64 binary digits"
    );
    assert_eq!(refusal("two 0111"), "codes/white.txt, line 6: not a run length");
    assert_eq!(refusal("2"), "codes/white.txt, line 6: expected a symbol and its code word");
}

#[cfg(feature = "analysis")]
#[test]
fn a_trained_table_reads_as_such_a_file_and_costs_what_its_coder_does() {
    use telefax::analysis::{Coder, Colour, Sample, Statistics};
    use telefax::{Bitmap, Limits};

    let blank = Bitmap::from_fn(1728, 9, |_, _| false).unwrap();
    let rings =
        Bitmap::from_fn(2432, 200, |x, y| y > 9 && (x * x + 40 * y * y) / 9000 % 3 == 0).unwrap();
    for page in [blank, rings] {
        let (mut statistics, mut sample) = (Statistics::new(), Sample::new(Limits::default()));
        statistics.add(&page);
        sample.add(&page).unwrap();
        let codes = read_edited(|name, text| match name {
            "white.txt" => statistics.trained_table(Colour::White),
            "black.txt" => statistics.trained_table(Colour::Black),
            _ => text,
        });

        let mut bits = 0;
        for (code, colour) in codes.unwrap().runs.iter().zip([Colour::White, Colour::Black]) {
            assert_has_every_run(code);
            assert!(lengths(code).iter().all(|&length| length <= 13));
            let length = |run: u32| u64::from(code.word(&(run as u16)).unwrap().length());
            for (run, count) in statistics.runs(colour) {
                bits +=
                    count * (length(run % 64) + if run < 64 { 0 } else { length(run / 64 * 64) });
            }
        }
        let size = sample.coded_size(Coder::TrainedLikeT4).unwrap();
        assert_eq!(bits.div_ceil(8) as usize, size.bytes - size.prelude_bytes);
    }
}
