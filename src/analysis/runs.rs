//! A page as runs, and a run as the symbols that T.4 has words for.

use std::{fmt, iter, mem};

use crate::bitmap::Bitmap;
use crate::bits::Word;
use crate::codec::tables::{FIRST_MAKE_UP, LAST_MAKE_UP, MAKE_UP_WORDS, RUN_WORDS};
use crate::huffman::CodeWord;
use crate::row::{ChangeFinder, PixelFormat, Row};

/// The colour of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    /// Paper. Every row starts with a white run, if only one of length 0.
    White,
    /// Ink.
    Black,
}

impl Colour {
    /// White, then black: the order of every array that is indexed by colour.
    pub(super) const BOTH: [Self; 2] = [Self::White, Self::Black];

    /// The colour of the run with this index in its row.
    pub(super) fn of_run(index: usize) -> Self {
        Self::BOTH[index % 2]
    }
}

/// Gives `white` or `black`.
impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::White => "white",
            Self::Black => "black",
        })
    }
}

/// Gives each row, after the one above it. A white row is above the first.
pub(super) fn for_each_row(bitmap: &Bitmap, mut visit: impl FnMut(&Row, &Row)) {
    let width = bitmap.width();
    let mut finder = ChangeFinder::new(width);
    let (mut above, mut row) = (Row::new(width), Row::new(width));
    for pixels in bitmap.rows() {
        finder.find(pixels, PixelFormat::BlackIs1, &mut row);
        visit(&above, &row);
        mem::swap(&mut above, &mut row);
    }
}

pub(super) fn runs_of(row: &Row) -> impl Iterator<Item = (Colour, u32)> {
    // The guard before the first change is 0, and the sentinel after the last is the width.
    let edges = &row.slots()[Row::FIRST - 1..=Row::FIRST + row.changes().len()];
    edges.windows(2).enumerate().map(|(index, edge)| (Colour::of_run(index), edge[1] - edge[0]))
}

/// T.4's symbols are numbered from 0: the 64 terminating codes, and then the make-up codes.
pub(super) const SYMBOLS: usize = make_up_symbol(LAST_MAKE_UP) as usize + 1;

/// How often each symbol of one colour occurs.
pub(super) type SymbolCounts = [u64; SYMBOLS];

pub(super) const fn make_up_symbol(pixels: u32) -> u8 {
    (FIRST_MAKE_UP - 1 + pixels / FIRST_MAKE_UP) as u8
}

pub(super) fn is_terminating(symbol: u8) -> bool {
    u32::from(symbol) < FIRST_MAKE_UP
}

pub(super) fn pixels_of(symbol: u8) -> u32 {
    let number = u32::from(symbol);
    if is_terminating(symbol) { number } else { (number + 1 - FIRST_MAKE_UP) * FIRST_MAKE_UP }
}

/// The make-up codes of a run, and then its terminating code.
pub(super) fn symbols_of(run: u32) -> impl DoubleEndedIterator<Item = u8> {
    let rest = run % LAST_MAKE_UP;
    iter::repeat_n(make_up_symbol(LAST_MAKE_UP), (run / LAST_MAKE_UP) as usize)
        .chain((rest >= FIRST_MAKE_UP).then(|| make_up_symbol(rest)))
        .chain([(rest % FIRST_MAKE_UP) as u8])
}

/// The word that T.4 gives a symbol.
pub(super) fn t4_word(colour: Colour, symbol: u8) -> CodeWord {
    let word: Word = match usize::from(symbol).checked_sub(FIRST_MAKE_UP as usize) {
        Some(make_up) => MAKE_UP_WORDS[colour as usize][make_up],
        None => RUN_WORDS[colour as usize][usize::from(symbol)],
    };
    CodeWord::new(word.bits().into(), word.length() as u8).expect("the build made it from a word")
}
