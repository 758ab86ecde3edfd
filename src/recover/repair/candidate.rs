//! One reading of a stream, part of the way through.

use alloc::rc::Rc;
use core::num::NonZeroU64;

use super::context::{Position, mix};
use super::path::{PathRow, Totals};

/// What a candidate reads next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Eol,
    Tag,
    Mode,
    Run,
    Ended,
    /// The data ended inside a row.
    Cut,
}

#[derive(Clone)]
pub(super) struct Candidate {
    /// The last whole row, which is the reference line.
    pub(super) above: Rc<PathRow>,
    pub(super) totals: Totals,
    pub(super) bit: u64,
    pub(super) ambiguous_from: Option<NonZeroU64>,
    pub(super) row_start: u64,
    pub(super) state: State,
    pub(super) position: Position,
    /// The zeros of an EOL so far, or the pixels in a run's make-up codes.
    pub(super) partial: u32,
    /// The bits of those make-up codes. They are scored with the run.
    pub(super) make_up_bits: u32,
    /// The changing elements of this row: how many, the index of the last, and a hash of them.
    pub(super) count: u32,
    pub(super) last: u32,
    pub(super) hash: u32,
}

impl Candidate {
    /// Before the EOL of the row that starts at `bit`.
    pub(super) fn new(above: Rc<PathRow>, bit: u64, totals: Totals) -> Self {
        Self {
            above,
            totals,
            bit,
            ambiguous_from: None,
            row_start: bit,
            state: State::Eol,
            position: Position::ROW_START,
            partial: 0,
            make_up_bits: 0,
            count: 0,
            last: 0,
            hash: 0,
        }
    }

    pub(super) fn has_ended(&self) -> bool {
        matches!(self.state, State::Ended | State::Cut)
    }

    pub(super) fn is_complete(&self) -> bool {
        self.state == State::Ended
    }

    /// A hash of all that decoding goes on from.
    pub(super) fn hash_of_state(&self) -> u32 {
        let state = (self.bit as u32) << 8 | u32::from(self.totals.rows_in_2d) << 3;
        let parts = [self.position.hash(&self.above.line), state | self.state as u32, self.partial];
        parts.into_iter().fold(self.hash, mix)
    }
}
