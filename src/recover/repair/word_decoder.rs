//! Moves a candidate on by one code word, and scores it.
//!
//! `RowDecoder` cannot do this: candidates part in the middle of a row, and most are dropped a few
//! code words later.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::candidate::{Candidate, State};
use super::context::{Edge, HORIZONTAL, Line, MAX_OFFSET, PASS, mix};
use super::model::{MAX_ROWS_IN_2D, Model};
use super::path::{PathRow, Totals};
use super::picture::mode_words;
use super::score::{BIT, Score};
use crate::bits::{BitReader, next_one};
use crate::codec::eol::EOL_ZEROS;
use crate::codec::tables::{FIRST_MAKE_UP, LAST_MAKE_UP, RUN_BITS, RUN_WORDS, RunCode};
use crate::codec::{Coding, Format, Segment, bit_length};
use crate::recover::formats::end_of_rows;

/// The longest mode code, in bits.
const MODE_BITS: u32 = 7;
/// How much less than a flipped bit it costs to end inside a row or at the wrong height. Files are
/// cut and heights are wrong, so a flip that mends the end must also improve the picture.
const BAD_END: Score = 10 * BIT;
/// The cost of a code word that the sender would not use, unless a flipped bit costs more.
const NON_CANONICAL: Score = 46 * BIT;
/// The most that a run of a 1-D row costs beyond its own bits.
const MAX_SURPRISE: Score = 12 * BIT;
/// The lengths of the end marks.
const RTC_BITS: u64 = 6 * (EOL_ZEROS + 2);
const EOFB_BITS: u64 = 2 * (EOL_ZEROS + 1);

/// The cost of a code word, and whether a standard encoder would send it there.
type Priced = (Score, bool);

/// A code word, or one bit of the framing.
#[derive(Clone, Copy)]
pub(super) struct Code {
    /// The mode, the pixels or the bit. `None` if the bits are no code word.
    value: Option<u32>,
    /// The bits that were looked at.
    pub(super) length: u32,
}

impl Code {
    pub(super) fn is_valid(self) -> bool {
        self.value.is_some()
    }
}

pub(super) struct WordDecoder<'a> {
    pub(super) data: &'a [u8],
    pub(super) format: Format,
    pub(super) model: &'a mut Model,
    pub(super) height: Option<u32>,
    /// Only EOLs and padding come from this bit on.
    pub(super) end: u64,
    /// From this bit on there may be only a damaged end mark.
    end_mark: u64,
    /// The code words decoded and the changing elements copied.
    pub(super) work: u64,
    modes: [Code; 1 << MODE_BITS],
    /// The changing elements of unfinished rows, each with the index of the one before it.
    edges: Vec<(Edge, u32)>,
    max_edges: usize,
}

impl<'a> WordDecoder<'a> {
    pub(super) fn new(segment: &Segment<'a>, format: Format, model: &'a mut Model) -> Self {
        let mut modes = [Code { value: None, length: MODE_BITS }; _];
        for (mode, word) in (0..).zip(mode_words()) {
            let spare = MODE_BITS - word.length();
            modes[(word.bits() << spare) as usize..][..1 << spare]
                .fill(Code { value: Some(mode), length: word.length() });
        }
        let (data, height, end) = (segment.data, segment.rows, end_of_rows(segment.data, format));
        let end_mark = match format.coding {
            // EOFB is intact.
            Coding::Mmr if next_one(data, end + EOFB_BITS - 1).is_some() => end,
            Coding::Mmr => end.saturating_sub(EOFB_BITS),
            _ => end.saturating_sub(RTC_BITS),
        };
        let edges = Vec::new();
        Self { data, format, model, height, end, end_mark, work: 0, modes, edges, max_edges: 0 }
    }

    /// A candidate that starts a row below `above` at `bit`.
    pub(super) fn start_row(&self, above: Rc<PathRow>, bit: u64, totals: Totals) -> Candidate {
        let mut candidate = Candidate::new(above, bit, totals);
        let is_full = self.height == Some(totals.rows) && !totals.has_gap;
        if bit >= self.end || is_full && bit >= self.end_mark {
            self.finish(&mut candidate, State::Ended);
        } else if !self.format.eol {
            candidate.bit = bit.next_multiple_of(self.format.alignment.bits());
            self.skip_eol(&mut candidate);
        }
        candidate
    }

    /// Candidates with the same key will decode the rest of the stream alike. In MMR, where only the
    /// stated height shows that a flip has made or lost rows, they must agree on those too.
    pub(super) fn key(&self, candidate: &Candidate) -> u32 {
        let totals = &candidate.totals;
        let counts_rows =
            self.format.coding == Coding::Mmr && !totals.has_gap && totals.corrections <= 2;
        mix(candidate.hash_of_state(), totals.rows * u32::from(counts_rows))
    }

    /// Lets a candidate at the start of a row go on as if it had read the EOL.
    pub(super) fn skip_eol(&self, candidate: &mut Candidate) {
        candidate.partial = 0;
        candidate.state = match self.format.coding {
            Coding::Mh => State::Run,
            Coding::Mr => State::Tag,
            Coding::Mmr => State::Mode,
        };
    }

    /// The next `RUN_BITS` bits, which hold any code word.
    #[inline(always)]
    pub(super) fn window(&self, candidate: &Candidate) -> usize {
        BitReader::at(self.data, candidate.bit).peek(RUN_BITS)
    }

    #[inline(always)]
    pub(super) fn read(&self, candidate: &Candidate, window: usize) -> Code {
        match candidate.state {
            State::Mode => self.modes[window >> (RUN_BITS - MODE_BITS)],
            State::Run => match RunCode::at(candidate.position.colour(), window) {
                code if code.length() == 0 => Code { value: None, length: RUN_BITS },
                code => Code { value: Some(code.pixels()), length: code.length() },
            },
            _ => Code { value: Some(window as u32 >> (RUN_BITS - 1)), length: 1 },
        }
    }

    /// Moves `candidate` past `code`. Gives `None` if the code cannot stand there.
    #[inline(always)]
    pub(super) fn apply(&mut self, candidate: &mut Candidate, code: Code) -> Option<()> {
        self.work += 1;
        if candidate.bit + u64::from(code.length) > bit_length(self.data)
            || code.value.is_none() && candidate.bit + u64::from(code.length) > self.end
        {
            self.finish(candidate, State::Cut);
            return Some(());
        }
        candidate.bit += u64::from(code.length);
        let (cost, is_canonical) = match (candidate.state, code.value) {
            (_, None) => self.repeated_eol(candidate, code.length)?,
            (State::Mode, Some(mode)) => self.mode(candidate, mode as usize)?,
            (State::Run, Some(pixels)) => self.run(candidate, pixels, code.length)?,
            (State::Tag, Some(bit)) => self.tag(candidate, bit == 1),
            (_, Some(bit)) => self.eol_bit(candidate, bit == 1)?,
        };
        candidate.totals.score += Score::from(code.length) * BIT - cost;
        if !is_canonical {
            match self.model.non_canonical_cost {
                Some(cost) => candidate.totals.score -= cost,
                None => candidate
                    .totals
                    .add_correction(candidate.bit, NON_CANONICAL.max(self.model.flip_cost)),
            }
        }
        let is_1d = candidate.totals.rows_in_2d == 0;
        if candidate.position.x() == candidate.above.line.width()
            && (is_1d || candidate.state == State::Mode)
        {
            self.end_row(candidate);
        }
        Some(())
    }

    #[inline(always)]
    fn mode(&mut self, candidate: &mut Candidate, mode: usize) -> Option<Priced> {
        let (above, position) = (&candidate.above.line, &mut candidate.position);
        let cost = self.model.picture.cost(position.symbol(above, mode));
        let (b1, b2) = position.b1_b2(above);
        candidate.totals.rows_in_2d = candidate.totals.rows_in_2d.max(1);
        let is_canonical = match mode {
            HORIZONTAL => {
                candidate.state = State::Run;
                true
            }
            PASS => {
                position.pass(above);
                b2 < above.width()
            }
            _ => {
                let offset = mode as i32 - MAX_OFFSET;
                let a1 = b1.checked_add_signed(offset);
                let a1 = a1.filter(|a1| (position.x()..=above.width()).contains(a1))?;
                let is_canonical = a1 as i32 > position.a0 && a1 <= b2;
                let edge = position.vertical(above, offset);
                self.add_edge(candidate, edge)?;
                is_canonical
            }
        };
        Some((cost, is_canonical))
    }

    #[inline(always)]
    fn run(&mut self, candidate: &mut Candidate, pixels: u32, length: u32) -> Option<Priced> {
        let (above, position) = (&candidate.above.line, &mut candidate.position);
        let end =
            Some(position.x() + candidate.partial + pixels).filter(|&x| x <= above.width())?;
        if pixels >= FIRST_MAKE_UP {
            let is_canonical = candidate.partial.is_multiple_of(LAST_MAKE_UP);
            candidate.partial += pixels;
            candidate.make_up_bits += length;
            return Some((Score::from(length) * BIT, is_canonical));
        }
        let (mut cost, own_cost) =
            (-Score::from(candidate.make_up_bits) * BIT, Score::from(length) * BIT);
        (candidate.partial, candidate.make_up_bits) = (0, 0);
        let mut is_canonical = end as i32 > position.a0 || end == above.width();
        let picture = &mut self.model.picture;
        let edge = if candidate.totals.rows_in_2d == 0 {
            let edge = position.change(
                above,
                end,
                #[inline(always)]
                |symbol| cost += picture.cost(symbol),
            );
            // One run can pass hundreds of edges, as below a halftone, and yet be no surprise.
            cost = cost.min(own_cost + MAX_SURPRISE);
            if candidate.above.is_gap {
                // The true row above is lost, so the model is only a hint.
                cost = own_cost + (cost - own_cost) / 4;
            }
            edge
        } else {
            if position.in_second_run {
                candidate.state = State::Mode;
            } else {
                let (b1, b2) = position.b1_b2(above);
                is_canonical &= end <= b2 && end.abs_diff(b1) > MAX_OFFSET as u32;
            }
            position.run(above, end, |symbol| cost += picture.cost(symbol))
        };
        self.add_edge(candidate, edge)?;
        Some((cost, is_canonical))
    }

    fn tag(&self, candidate: &mut Candidate, is_1d: bool) -> Priced {
        let rows_in_2d = candidate.totals.rows_in_2d;
        (candidate.state, candidate.totals.rows_in_2d) =
            if is_1d { (State::Run, 0) } else { (State::Mode, MAX_ROWS_IN_2D.min(rows_in_2d + 1)) };
        if candidate.above.is_gap || candidate.totals.rows == 0 {
            (0, is_1d)
        } else {
            match self.format.k {
                Some(k) => (0, is_1d == (u32::from(rows_in_2d) + 1 >= k)),
                None => (BIT, true),
            }
        }
    }

    fn eol_bit(&self, candidate: &mut Candidate, bit: bool) -> Option<Priced> {
        if u64::from(candidate.partial) < EOL_ZEROS {
            candidate.partial += 1;
            return if bit { self.needless_run(candidate) } else { Some((0, true)) };
        }
        if bit {
            self.skip_eol(candidate);
        }
        // A page may start with any amount of fill.
        Some((
            if candidate.totals.rows == 0 { BIT } else { self.model.fill_cost(candidate.bit, bit) },
            true,
        ))
    }

    /// Takes an EOL where a row should start. Any number may come before the first row.
    #[cold]
    fn repeated_eol(&self, candidate: &mut Candidate, length: u32) -> Option<Priced> {
        candidate.bit -= u64::from(length);
        let is_eol = self.window(candidate) >> (u64::from(RUN_BITS) - EOL_ZEROS + 1) == 0;
        (is_eol && candidate.position.a0 < 0 && candidate.partial == 0).then(|| {
            // A tag of 0 may have been the first of its zeros.
            (candidate.state, candidate.partial) = (State::Eol, 1);
            (Score::from(length) * BIT, candidate.totals.rows == 0)
        })
    }

    /// Takes the run of length 0 that some encoders put between a 1-D row and its EOL.
    #[cold]
    fn needless_run(&self, candidate: &mut Candidate) -> Option<Priced> {
        let word = RUN_WORDS[(candidate.above.line.edges().len() + 1) % 2][0];
        let mut bits = BitReader::at(self.data, candidate.row_start);
        (bits.take(word) && bits.position() > candidate.bit).then(|| {
            (candidate.bit, candidate.partial) = (bits.position(), 0);
            (0, false)
        })
    }

    #[inline(always)]
    fn add_edge(&mut self, candidate: &mut Candidate, edge: Edge) -> Option<()> {
        self.edges.push((edge, candidate.last));
        candidate.last = self.edges.len() as u32 - 1;
        candidate.count += 1;
        candidate.hash = mix(candidate.hash, edge.x);
        // Runs of length 0 could go on for ever.
        (candidate.count <= 2 * candidate.above.line.width() + 2).then_some(())
    }

    /// The changing elements of the row that `candidate` is in, from right to left.
    fn edges_of(&self, candidate: &Candidate) -> impl ExactSizeIterator<Item = Edge> {
        let mut index = candidate.last;
        (0..candidate.count).map(move |_| {
            let edge;
            (edge, index) = self.edges[index as usize];
            edge
        })
    }

    fn end_row(&mut self, candidate: &mut Candidate) {
        /// An allocation takes about as long as so many code words.
        const ROW_WORK: u64 = 6;
        self.work += ROW_WORK + u64::from(candidate.count) / 4;
        let line = Line::new(self.edges_of(candidate), candidate.above.line.width());
        let totals = Totals { rows: candidate.totals.rows + 1, ..candidate.totals };
        let bits = candidate.row_start..candidate.bit;
        let row = candidate.above.then_row(line, bits, totals, candidate.ambiguous_from);
        *candidate = self.start_row(row, candidate.bit, totals);
    }

    fn finish(&self, candidate: &mut Candidate, state: State) {
        let totals = &mut candidate.totals;
        if state == State::Cut || !totals.has_gap && self.height.is_some_and(|h| h != totals.rows) {
            totals.add_correction(candidate.bit, self.model.flip_cost - BAD_END);
        }
        candidate.state = state;
    }

    /// From time to time, frees the changing elements that none of `candidates` holds.
    pub(super) fn collect_garbage(&mut self, candidates: &mut [Candidate]) {
        if self.edges.len() <= self.max_edges {
            return;
        }
        let mut kept = Vec::with_capacity(self.edges.len());
        for candidate in candidates {
            let first = kept.len() as u32;
            kept.extend(self.edges_of(candidate).zip(first + 1..));
            candidate.last = first;
        }
        self.max_edges = (4 * kept.len()).max(1 << 16);
        self.edges = kept;
    }
}
