//! Reads the text files in `codes/`.

use std::fs;
use std::path::Path;
use std::str::FromStr;

use crate::huffman::codebook::Codebook;
use crate::huffman::error::CodeError;
use crate::huffman::word::CodeWord;

/// Every code of T.4 and T.6, each known to be prefix-free.
pub struct Codes {
    /// White, then black.
    pub runs: [Codebook<u16>; 2],
    pub modes: Codebook<String>,
    pub uncompressed: Codebook<String>,
}

impl Codes {
    pub fn read(folder: &Path) -> Result<Self, String> {
        let codes = Self {
            runs: [
                codebook(folder, &["white.txt", "extended.txt"])?,
                codebook(folder, &["black.txt", "extended.txt"])?,
            ],
            modes: codebook(folder, &["modes.txt"])?,
            uncompressed: codebook(folder, &["uncompressed.txt"])?,
        };
        codes.check_marks_among_runs()?;
        Ok(codes)
    }

    /// These two stand where a run could, so they must be told apart from the runs as well.
    fn check_marks_among_runs(&self) -> Result<(), String> {
        let is_mark = |name: &str| matches!(name, "EOL" | "UNCOMPRESSED_1D");
        for runs in &self.runs {
            let marks = self.modes.iter().filter(|(name, _)| is_mark(name)).map(|(_, word)| word);
            Codebook::from_words(runs.iter().map(|(_, word)| word).chain(marks).enumerate())
                .map_err(|error| format!("codes/: {error}"))?;
        }
        Ok(())
    }
}

/// One codebook of the lines of `files`. A line is a symbol and its word; `#` starts a comment.
fn codebook<S: FromStr + Ord>(folder: &Path, files: &[&str]) -> Result<Codebook<S>, String> {
    let mut pairs = Vec::new();
    for file in files {
        let text = fs::read_to_string(folder.join(file))
            .map_err(|error| format!("codes/{file}: {error}"))?;
        for (number, line) in (1..).zip(text.lines()) {
            let fields: Vec<&str> =
                line.split_whitespace().take_while(|field| !field.starts_with('#')).collect();
            let problem = |what: &str| format!("codes/{file}, line {number}: {what}");
            match fields[..] {
                [] => {}
                [symbol, digits] => pairs.push((
                    symbol.parse().map_err(|_| problem("not a run length"))?,
                    CodeWord::from_digits(digits)
                        .ok_or_else(|| problem(&CodeError::InvalidWord.to_string()))?,
                )),
                _ => return Err(problem("expected a symbol and its code word")),
            }
        }
    }
    Codebook::from_words(pairs).map_err(|error| format!("codes/{}: {error}", files.join(" with ")))
}
