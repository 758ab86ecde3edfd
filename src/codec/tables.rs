//! The code tables, which `build/` generates from `codes/`, and the shapes of their entries.
//!
//! Tables that differ by colour have white at index 0 and black at 1.
//!
//! | Table | Index | Entry |
//! |---|---|---|
//! | `RUN_WORDS` | a run under 2624 | its make-up and terminating code, joined |
//! | `MAKE_UP_WORDS` | a multiple of 64, divided by 64, less 1 | its make-up code |
//! | `VERTICAL_WORDS` | a1 - b1 + 3 | the mode code |
//! | `RUN_CODES` | `run_index` of the next `RUN_BITS` bits | [`RunCode`] |
//! | `RUN_GROUPS` | the next `RUN_GROUP_BITS` bits | [`RunGroup`] |
//! | `PIXEL_STEPS` | twice the next `PIXEL_STEP_BITS` bits, plus the colour | see [`PixelSteps`] |
//! | `VERTICAL_GROUPS` | the next `VERTICAL_GROUP_BITS` bits | [`VerticalGroup`] |
//! | `SHORT_MODES` | the next `SHORT_MODE_BITS` bits | [`ShortMode`] |
//! | `UNCOMPRESSED_CODES` | the next `UNCOMPRESSED_BITS` bits | [`Pixels`] |

pub(crate) use super::run_index::RUN_BITS;
use super::run_index::{RUN_ENTRIES, run_index};
use crate::bits::Word;

/// One terminating or make-up code.
#[derive(Clone, Copy)]
pub(crate) struct RunCode {
    pixels: u16,
    length: u16,
}

impl RunCode {
    /// The code that a window of `RUN_BITS` bits starts with.
    #[inline(always)]
    pub(crate) fn at(colour: usize, window: usize) -> Self {
        RUN_CODES[colour][run_index(window)]
    }

    #[inline(always)]
    pub(crate) fn pixels(self) -> u32 {
        self.pixels.into()
    }

    /// The bits in the code word; 0 if the window starts with none.
    #[inline(always)]
    pub(crate) fn length(self) -> u32 {
        self.length.into()
    }
}

/// Up to three runs, in alternating colours.
#[repr(align(8))]
pub(crate) struct RunGroup {
    /// Where each run ends, from the start of the first. The last entry is always the group's
    /// whole length, with any make-up code of a run that it does not finish.
    pub(crate) ends: [u16; 3],
    /// The runs that are finished.
    pub(crate) count: u8,
    /// The bits that all this takes; 0 if no whole code fits the window.
    pub(crate) length: u8,
}

/// The run codes that a window starts with, as pixels. The two tables are one item so that one
/// register addresses both.
pub(crate) struct PixelSteps {
    /// In the layout that `pixel_step` gives; 0 if the window starts with no code that is held here.
    pub(crate) steps: [u32; 2 << PIXEL_STEP_BITS],
    /// The first pixels of each step, from the high bit. Any beyond these are white.
    pub(crate) patterns: [u64; 2 << PIXEL_STEP_BITS],
}

/// Perhaps a pass, then up to seven vertical mode codes, one for each lane of a vector.
#[repr(align(16))]
pub(crate) struct VerticalGroup {
    /// A byte for each lane, from the lowest up. Its high half is a1 - b1, signed. Its low half is
    /// the least distance from the reference element before b1 to b1 at which the group is regular:
    /// each b1 is the element after the last, and no a1 lies left of the one before.
    pub(crate) lanes: u64,
    pub(crate) count: u8,
    /// The reference elements that are passed first: 2 after a pass code, or 0.
    pub(crate) passed: u8,
    /// a1 - b1 for the last code, or 0.
    pub(crate) last_offset: i8,
    /// The bits that all the codes take; 0 if the window starts with no such code.
    pub(crate) length: u8,
    /// For each lane, in four bits, the bits taken up to the end of its code.
    lengths: u32,
}

impl VerticalGroup {
    #[inline(always)]
    pub(crate) fn length_through(&self, lane: u32) -> u32 {
        self.lengths >> (4 * lane) & 15
    }
}

/// Four changing elements of the reference line, in order.
#[derive(Clone, Copy)]
pub(crate) enum Element {
    BeforeB1,
    B1,
    B2,
    AfterB2,
}

/// A pass or a vertical mode.
#[repr(align(4))]
pub(crate) struct ShortMode {
    /// The element that the new a0 is told by.
    pub(crate) origin: Element,
    /// How far right of it the new a0 is.
    pub(crate) offset: i8,
    /// The next b1 is this element if it lies right of the new a0, or else the second after it.
    pub(crate) next: Element,
    /// The bits that it takes; 0 if the window starts with no such mode.
    pub(crate) length: u8,
}

/// A code of uncompressed mode: some white pixels, then perhaps a black one or the way out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pixels {
    pub(crate) whites: u8,
    pub(crate) black: bool,
    pub(crate) exit: bool,
    pub(crate) length: u8,
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));
