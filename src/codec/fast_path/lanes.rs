//! MH rows straight to pixels, four at a time.
//!
//! Within a row each look-up waits for the one before it, which leaves most of the processor idle.
//! But every row starts at an EOL, so `pieces` cuts the stream there, and four lanes take a step
//! in turn, each in a piece of its own. A step has no branch on the data, and makes no list of
//! changing elements: the next 12 bits and the colour give the pixels themselves, which go into a
//! strip with one store.
//!
//! An EOL, a long black run or an error has a table entry that does nothing, so a lane stalls
//! there. Stalls are looked for once in four steps. A lane ends at anything but a row of the right
//! length with an EOL after it, and all rows from that one on are dropped and left to the strict
//! decoder. `mh::decode` is the version for one row.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use fearless_simd::{Level, dispatch};

use super::blank::BlankRow;
use super::pieces::{self, BLOCK_BYTES, Piece, Room};
use crate::bits::BitReader;
use crate::codec::cursor::Cursor;
use crate::codec::eol::{Ahead, EOL_ZEROS, look_ahead};
use crate::codec::mh;
use crate::codec::pixel_step::{BLACK, LENGTH_SHIFT, OPEN, PIXELS};
use crate::codec::tables::{PIXEL_STEP_BITS, PIXEL_STEPS};
use crate::row::{PixelSink, Row};

/// More lanes do not fit the registers of x86-64.
const LANES: usize = 4;
/// The steps that one refill has bits for.
const STEPS: usize = 4;
const _: () = assert!(STEPS as u32 * PIXEL_STEP_BITS <= BitReader::REFILLED_BITS);
/// The size of a batch. It fits the second-level cache, and its pixels fit a lane's state.
const STRIP_BYTES: usize = 120 << 10;
const _: () = assert!(2 * 8 * STRIP_BYTES <= PIXELS as usize);
/// With fewer rows than this in a batch, most lanes would have nothing to do.
const MIN_ROWS: usize = 32;

/// Decodes batches of rows of one stream.
pub(super) struct Lanes<'a> {
    level: Level,
    data: &'a [u8],
    width: u32,
    pieces: Vec<Piece>,
    strip: Vec<u8>,
}

impl<'a> Lanes<'a> {
    pub(super) fn new(level: Level, data: &'a [u8], width: u32) -> Self {
        Self { level, data, width, pieces: Vec::new(), strip: Vec::new() }
    }

    fn row_bytes(&self) -> usize {
        self.width.div_ceil(8) as usize
    }

    pub(super) fn are_worthwhile(&self, cursor: &Cursor, last_row: u32) -> bool {
        let rows = last_row.saturating_sub(cursor.rows) as usize;
        let bytes = self.data.len().saturating_sub((cursor.bit / 8) as usize);
        rows.min(STRIP_BYTES / self.row_bytes()) >= MIN_ROWS && bytes >= (LANES - 1) * BLOCK_BYTES
    }

    /// Decodes a batch of rows into `sink`, moves `cursor` past them, and leaves the last one in
    /// `reference`. Gives false if it ended at anything odd.
    pub(super) fn decode(
        &mut self,
        cursor: &mut Cursor,
        last_row: u32,
        reference: &mut Row,
        sink: &mut dyn PixelSink,
    ) -> bool {
        let Ahead::Eol(start) = look_ahead(self.data, cursor.bit) else { return false };
        let row_bytes = self.row_bytes();
        let room = Room { rows: last_row - cursor.rows, row_bytes, strip_bytes: STRIP_BYTES };
        dispatch!(self.level, _ => self.paint_batch(start, room));

        let odd = self.pieces.iter().position(|piece| piece.sound_rows < piece.rows);
        let sound = &self.pieces[..odd.map_or(self.pieces.len(), |index| index + 1)];
        let Some(last) = sound.iter().rfind(|piece| piece.sound_rows > 0) else { return false };
        let rows = sound.iter().map(|piece| piece.sound_rows).sum();
        sink.packed_rows(rows, &mut |mut pixels| {
            for piece in sound {
                let (target, rest) = pixels.split_at_mut(piece.sound_rows as usize * row_bytes);
                target.copy_from_slice(&self.strip[piece.offset..][..target.len()]);
                pixels = rest;
            }
        });
        cursor.bit = last.last_row.1;
        cursor.rows += rows;
        cursor.count_dimension(true);
        cursor.seen.rows_with_eol += rows;
        cursor.seen.unaligned_eol |= sound.iter().any(|piece| piece.unaligned_eol);
        // Concealment needs the row above a bad one.
        reference.restart();
        let mut bits = BitReader::at(self.data, last.last_row.0);
        mh::decode(self.level, &mut bits, reference, 0).is_ok() && odd.is_none()
    }

    #[inline(always)]
    fn paint_batch(&mut self, start: u64, room: Room) {
        let size = pieces::cut(self.data, start, room, &mut self.pieces);
        self.strip.clear();
        self.strip.reserve_exact(STRIP_BYTES);
        self.strip.resize(size, 0);
        let mut batch = Batch {
            data: self.data,
            pieces: &mut self.pieces,
            taken: 0,
            finished: 0,
            width: self.width,
            blank: BlankRow::new(self.width),
        };
        batch.run(&mut self.strip);
    }
}

/// One row in the making.
#[derive(Clone, Copy)]
struct Lane {
    bit: u64,
    /// The pixel of the strip that comes next, and its colour: the sum of the steps so far.
    state: u32,
    /// The last step before this round, and the steps of this round.
    steps: [u32; 1 + STEPS],
    /// Where the row's code words start, and the pixel of the strip at which it must end.
    row_start: u64,
    row_end: u32,
    piece: usize,
}

impl Lane {
    /// It reads zeros, and paints white on the strip's first margin.
    const IDLE: Self = Self {
        bit: u64::MAX / 2,
        state: 0,
        steps: [0; 1 + STEPS],
        row_start: 0,
        row_end: 0,
        piece: 0,
    };
}

struct Batch<'a> {
    data: &'a [u8],
    pieces: &'a mut [Piece],
    /// The pieces that lanes have started on, and those that they have left.
    taken: usize,
    finished: usize,
    width: u32,
    blank: BlankRow,
}

impl Batch<'_> {
    /// Gives `None` if a damaged row runs off the strip. The rows found sound by then still are.
    #[inline(always)]
    fn run(&mut self, strip: &mut [u8]) -> Option<()> {
        let mut lanes = [Lane::IDLE; LANES];
        lanes.iter_mut().for_each(|lane| self.start_piece(lane));
        while self.finished < self.pieces.len() {
            round(self.data, &mut lanes, strip)?;
            // With a copy of the code for each lane, the others need not wait to learn which it is.
            let [first, second, third, fourth] = &mut lanes;
            self.check(first, strip);
            self.check(second, strip);
            self.check(third, strip);
            self.check(fourth, strip);
        }
        Some(())
    }

    /// Gets `lane` going again if it has stalled.
    #[inline(always)]
    fn check(&mut self, lane: &mut Lane, strip: &mut [u8]) {
        if lane.steps[STEPS] == 0
            && lane.bit != Lane::IDLE.bit
            && self.pass_stall(lane, strip).is_none()
        {
            self.finished += 1;
            self.start_piece(lane);
        }
    }

    /// Sets `lane` on the next piece, if there is one.
    #[inline(always)]
    fn start_piece(&mut self, lane: &mut Lane) {
        *lane = Lane::IDLE;
        let Some(piece) = self.pieces.get(self.taken) else { return };
        (lane.bit, lane.row_start, lane.piece) = (piece.start, piece.start, self.taken);
        (lane.state, lane.steps[STEPS]) = (8 * piece.offset as u32, OPEN);
        lane.row_end = lane.state + self.width;
        self.taken += 1;
    }

    /// Takes `lane` past what the table does not hold. Gives `None` if its piece ends there.
    #[inline(always)]
    fn pass_stall(&mut self, lane: &mut Lane, strip: &mut [u8]) -> Option<()> {
        let last_step = |last, &step| select_unpredictable(step == 0, last, step);
        let mut is_open = lane.steps.iter().fold(0, last_step) & OPEN != 0;
        let (mut x, mut ahead) = (lane.state & PIXELS, window(self.data, lane.bit));
        // No run code starts with eight zeros.
        if ahead >> 56 != 0 {
            let (mut bits, is_black) = (BitReader::at(self.data, lane.bit), lane.state >= BLACK);
            let run =
                mh::read_run(&mut bits, is_black.into(), lane.row_end.checked_sub(x)?).ok()?;
            if is_black && run >= 8 {
                paint_long_run(x, x + run, strip);
            } else if is_black || (run == 0 && !is_open) {
                // A run of length 0 in mid-row, or a needless one at its end.
                return None;
            }
            (x, is_open) = (x + run, false);
            (lane.bit, lane.state, lane.steps[STEPS]) =
                (bits.position(), (lane.state + run) ^ BLACK, 1);
            if x < lane.row_end {
                return Some(());
            }
            ahead = window(self.data, lane.bit);
        }
        if x != lane.row_end || is_open {
            return None;
        }
        self.next_row(lane, ahead)
    }

    /// Counts a whole row if an EOL follows it, and likewise the blank rows after it.
    #[inline(always)]
    fn next_row(&mut self, lane: &mut Lane, mut ahead: u64) -> Option<()> {
        let piece = &mut self.pieces[lane.piece];
        loop {
            let next_start = match u64::from(ahead.leading_zeros()) {
                zeros @ EOL_ZEROS..64 => lane.bit + zeros + 1,
                _ => match look_ahead(self.data, lane.bit) {
                    Ahead::Eol(end) => end,
                    _ => return None,
                },
            };
            piece.sound_rows += 1;
            piece.last_row = (lane.row_start, lane.bit);
            piece.unaligned_eol |= !lane.row_start.is_multiple_of(8);
            if piece.sound_rows == piece.rows {
                return None;
            }
            (lane.bit, lane.row_start) = (next_start, next_start);
            lane.row_end += self.width.next_multiple_of(8);
            let Some(length) = self.blank.length_at(window(self.data, lane.bit)) else {
                (lane.state, lane.steps[STEPS]) = (lane.row_end - self.width, OPEN);
                return Some(());
            };
            lane.bit += u64::from(length);
            ahead = window(self.data, lane.bit);
        }
    }
}

/// Refills each lane, and steps them all in turn.
#[inline(always)]
fn round(data: &[u8], lanes: &mut [Lane; LANES], strip: &mut [u8]) -> Option<()> {
    let (mut windows, mut states) = ([0; LANES], [0; LANES]);
    for (index, lane) in lanes.iter_mut().enumerate() {
        (windows[index], states[index]) = (window(data, lane.bit), lane.state);
        lane.steps[0] = lane.steps[STEPS];
    }
    // As a loop this is not unrolled, and the lanes then do not stay in registers.
    step_each(1, lanes, &mut windows, &mut states, strip)?;
    step_each(2, lanes, &mut windows, &mut states, strip)?;
    step_each(3, lanes, &mut windows, &mut states, strip)?;
    step_each(STEPS, lanes, &mut windows, &mut states, strip)?;
    for (lane, state) in lanes.iter_mut().zip(states) {
        lane.bit += u64::from((state & !BLACK) >> LENGTH_SHIFT);
        lane.state = state & (BLACK | PIXELS);
    }
    Some(())
}

/// Looks up and paints one step of each lane.
#[inline(always)]
fn step_each(
    turn: usize,
    lanes: &mut [Lane; LANES],
    windows: &mut [u64; LANES],
    states: &mut [u32; LANES],
    strip: &mut [u8],
) -> Option<()> {
    for index in 0..LANES {
        let (window, state) = (windows[index], states[index]);
        let entry = 2 * (window >> (64 - PIXEL_STEP_BITS)) as usize + (state / BLACK) as usize;
        let (step, place) = (PIXEL_STEPS.steps[entry], (state & PIXELS) as usize / 8);
        // Only the first byte can hold earlier pixels. What lies right of the step becomes white.
        let bytes = strip.get_mut(place..place + 8)?;
        let word = (PIXEL_STEPS.patterns[entry] >> (state % 8)).swap_bytes() | u64::from(bytes[0]);
        bytes.copy_from_slice(&word.to_le_bytes());
        windows[index] = window.wrapping_shl(step >> LENGTH_SHIFT);
        states[index] = state.wrapping_add(step);
        lanes[index].steps[turn] = step;
    }
    Some(())
}

/// The bits from `bit` on. In the last eight bytes it gives zeros, which only stall a lane.
#[inline(always)]
fn window(data: &[u8], bit: u64) -> u64 {
    let start = usize::try_from(bit / 8).unwrap_or(usize::MAX / 2);
    let bytes = data.get(start..start + 8).and_then(<[u8]>::first_chunk);
    bytes.map_or(0, |bytes| u64::from_be_bytes(*bytes) << (bit % 8))
}

/// Paints a run that ends in a later byte than it starts in, with stores of a fixed size.
#[inline(always)]
fn paint_long_run(start: u32, end: u32, strip: &mut [u8]) {
    let (first, last) = (start as usize / 8, end as usize / 8);
    strip[first] |= 0xFF >> (start % 8);
    for next in (first + 1..last).step_by(64) {
        strip[next..next + 64].fill(0xFF);
    }
    strip[last..last + 64].fill(0);
    strip[last] = !(0xFF >> (end % 8));
}
