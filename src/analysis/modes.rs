//! Which modes two-dimensional coding takes, and the bits that go to each.
//!
//! The codec's encoder has no time to keep count, so this makes the same choices plainly.

use std::fmt;

use super::runs::{Colour, symbols_of, t4_word};
use crate::codec::mr::ROW_START;
use crate::codec::tables::{HORIZONTAL, PASS, VERTICAL_WORDS};
use crate::row::Row;

/// A way to tell the next changing element, a1, from those of the row above, b1 and b2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// a1 is this far right of b1, from -3 to 3.
    Vertical(i8),
    /// a1 is not near b1, so two runs are sent as in MH.
    Horizontal,
    /// A run of the row above ends before a1, and is passed over.
    Pass,
}

/// Gives the standard's names: `V0`, `VL1`, `VR2`, `horizontal`, `pass`.
impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Vertical(0) => f.pad("V0"),
            Self::Vertical(left @ ..0) => f.pad(&format!("VL{}", left.unsigned_abs())),
            Self::Vertical(right) => f.pad(&format!("VR{right}")),
            Self::Horizontal => f.pad("horizontal"),
            Self::Pass => f.pad("pass"),
        }
    }
}

/// How much a mode is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModeUse {
    /// The mode.
    pub mode: Mode,
    /// How often it is taken.
    pub count: u64,
    /// The bits that it takes in all, with the runs of horizontal mode.
    pub bits: u64,
}

/// The use of every mode: VL3 to VR3, horizontal, pass.
#[derive(Clone, Debug)]
pub(super) struct ModeTally(pub(super) [ModeUse; 9]);

const HORIZONTAL_INDEX: usize = 7;
const PASS_INDEX: usize = 8;

impl Default for ModeTally {
    fn default() -> Self {
        Self(std::array::from_fn(|index| {
            let mode = match index {
                HORIZONTAL_INDEX => Mode::Horizontal,
                PASS_INDEX => Mode::Pass,
                _ => Mode::Vertical(index as i8 - 3),
            };
            ModeUse { mode, count: 0, bits: 0 }
        }))
    }
}

impl ModeTally {
    pub(super) fn add_row(&mut self, reference: &Row, row: &Row) {
        let at = |line: &Row, index: usize| line.slots()[Row::FIRST + index] as i32;
        // `a` is the index of a1, and `passed` counts the reference elements not right of a0.
        let (mut a0, mut a, mut passed) = (ROW_START, 0, 0);
        while a0 < row.width() as i32 {
            while at(reference, passed) <= a0 {
                passed += 1;
            }
            // b1 changes to the same colour as a1, so their indices are both even or both odd.
            let b = passed + (passed + a) % 2;
            let (a1, b1, b2) = (at(row, a), at(reference, b), at(reference, b + 1));
            let vertical_index = (a1 - b1 + 3) as usize;
            if b2 < a1 {
                self.count(PASS_INDEX, PASS.length());
                a0 = b2;
            } else if let Some(word) = VERTICAL_WORDS.get(vertical_index) {
                self.count(vertical_index, word.length());
                (a0, a) = (a1, a + 1);
            } else {
                let a2 = at(row, a + 1);
                let runs = run_bits(a, a1 - a0.max(0)) + run_bits(a + 1, a2 - a1);
                self.count(HORIZONTAL_INDEX, HORIZONTAL.length() + runs);
                (a0, a) = (a2, a + 2);
            }
        }
    }

    fn count(&mut self, index: usize, bits: u32) {
        self.0[index].count += 1;
        self.0[index].bits += u64::from(bits);
    }
}

fn run_bits(index: usize, run: i32) -> u32 {
    let bits = |symbol| u32::from(t4_word(Colour::of_run(index), symbol).length());
    symbols_of(run as u32).map(bits).sum()
}
