//! Going on after an error, a row at a time and without looking back.

use alloc::vec::Vec;

use crate::codec::eol::{EOL_ZEROS, find_eol};
use crate::codec::{Fault, FaultKind, Format, Input, Scanner, Step, bit_length};
use crate::damage::DamageKind;

/// The result of one step.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Progress {
    /// A row is ready in [`Concealer::changes`], damaged or not.
    Row(Option<DamageKind>),
    End,
    NeedMore,
}

/// A scanner that gives a row for every row of the page, whatever the data holds.
pub(crate) struct Concealer {
    pub(crate) scanner: Scanner,
    /// What was wrong with the first damaged row, and at which bit.
    pub(crate) first_fault: Option<(FaultKind, u64)>,
    state: State,
    /// The reference line is a guess, and so is every 2-D row that is decoded against it.
    reference_is_guess: bool,
    scratch: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Decoding,
    SeekingEol,
    Ended,
}

impl Concealer {
    pub(crate) fn new(format: Format, width: u32, height: Option<u32>) -> Self {
        Self {
            scanner: Scanner::new(format, width, height),
            first_fault: None,
            state: State::Decoding,
            reference_is_guess: false,
            scratch: Vec::new(),
        }
    }

    /// Starts on another stream of the same format and width.
    pub(crate) fn restart(&mut self, height: Option<u32>) {
        self.scanner.restart(height);
        (self.state, self.reference_is_guess) = (State::Decoding, false);
    }

    /// The changing elements of the last row.
    #[inline]
    pub(crate) fn changes(&self) -> &[u32] {
        self.scanner.row().changes()
    }

    /// Gives the next row. Nothing before the scanner's cursor is read again.
    #[inline]
    pub(crate) fn step(&mut self, data: &[u8], input: Input) -> Progress {
        if self.state == State::SeekingEol {
            let from = self.scanner.cursor.bit;
            match find_eol(data, from) {
                Some(eol) => {
                    self.scanner.seek(eol);
                    self.state = State::Decoding;
                }
                None if input == Input::Whole => {
                    self.scanner.seek(bit_length(data));
                    self.state = State::Ended;
                }
                None => {
                    self.scanner.seek(from.max(bit_length(data).saturating_sub(EOL_ZEROS)));
                    return Progress::NeedMore;
                }
            }
        }
        if self.state == State::Decoding {
            match self.scanner.step(data, input) {
                Step::Row => {
                    self.reference_is_guess &= self.scanner.cursor.rows_in_2d > 0;
                    return Progress::Row(self.reference_is_guess.then_some(DamageKind::Concealed));
                }
                Step::Fault(fault) => return self.conceal(fault),
                Step::NeedMore => return Progress::NeedMore,
                Step::End => self.state = State::Ended,
            }
        }
        if self.scanner.height.is_none_or(|height| self.scanner.cursor.rows >= height) {
            return Progress::End;
        }
        self.first_fault.get_or_insert((FaultKind::MissingRows, self.scanner.cursor.bit));
        self.scanner.row_mut().clear();
        self.scanner.cursor.rows += 1;
        Progress::Row(Some(DamageKind::Missing))
    }

    /// Keeps the start of the bad row, and takes the rest from the row above.
    #[cold]
    fn conceal(&mut self, fault: Fault) -> Progress {
        self.first_fault.get_or_insert((fault.kind, fault.bit));
        let (start, above) = (self.scanner.partial_row().changes(), self.scanner.row().changes());
        let kept = start.partition_point(|&change| change < fault.reached);
        let passed = above.partition_point(|&change| change < fault.reached);
        self.scratch.clear();
        self.scratch.extend(&start[..kept]);
        self.scratch.extend((kept % 2 != passed % 2).then_some(fault.reached));
        self.scratch.extend(&above[passed..]);
        self.scanner.row_mut().set_merged(self.scratch.iter().copied());

        self.scanner.cursor.rows += 1;
        self.scanner.seek(fault.row_start);
        self.state = State::SeekingEol;
        self.reference_is_guess = true;
        Progress::Row(Some(DamageKind::Concealed))
    }
}
