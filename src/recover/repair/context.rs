//! Turns the steps along a row into the symbols whose costs the model holds.
//!
//! Every row is modelled as 2-D modes, even one that was sent as runs: the row above is the best
//! evidence there is. A mode's context is how the edge at b1 has been moving, the runs on either
//! side of b1, and the mode before.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

/// Seven vertical modes, pass and horizontal.
pub(super) const MODES: usize = 9;
pub(super) const PASS: usize = 7;
pub(super) const HORIZONTAL: usize = 8;
pub(super) const MAX_OFFSET: i32 = 3;
/// Contexts form a tree. These are the numbers of branches at each level, from the root down.
pub(super) const CONTEXT_LEVELS: [usize; 4] = [3 * 8, 6 * 5, 4 * 4, 5];
/// There is a table of runs for the first run of horizontal mode in white and in black, then for
/// the second.
pub(super) const RUN_TABLES: usize = 4;
/// Runs under 16 have a class each, longer ones four an octave. The last is "to the end of the row".
pub(super) const RUN_CLASSES: usize = 16 + 4 * 21 + 1;

pub(super) fn run_class(run: u32) -> usize {
    let shift = (run | 8).ilog2() - 2;
    (if run < 16 { run } else { 4 + 4 * shift + (run >> shift) }) as usize
}

/// What the model gives a cost for.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Mode { context: usize, mode: usize },
    Run { table: usize, class: usize },
}

/// How a changing element came from the row above.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Motion {
    #[default]
    Straight,
    Left,
    Right,
    /// By horizontal mode.
    New,
    /// Only as the step before: a pass makes no changing element.
    Passed,
}

/// A changing element, with the course of the edge that it lies on.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) x: u32,
    motion: Motion,
    /// a1 - b1, if the motion is vertical.
    offset: i8,
    /// The last motion before that which was not straight.
    earlier: Motion,
    /// How far `x` is right of the edge's running mean, in eighths of a pixel. On a slope this
    /// predicts more of the same; on a line that only wavers, the opposite.
    lead: i8,
    /// A hash of the places of this and all later elements.
    hash: u32,
}

/// A reference line: its changing elements, after two guards at 0 and before three at the width.
#[derive(Clone)]
pub(super) struct Line(Box<[Edge]>);

impl Line {
    const FIRST: usize = 2;
    const SENTINELS: usize = 3;

    /// `edges` come from right to left. Any at the width are left out.
    pub(super) fn new(edges: impl ExactSizeIterator<Item = Edge>, width: u32) -> Self {
        let mut edges = edges.peekable();
        while edges.next_if(|edge| edge.x >= width).is_some() {}
        let sentinel = Edge { x: width, ..Edge::default() };
        let mut line = vec![sentinel; Self::FIRST + edges.len() + Self::SENTINELS];
        let (guards, places) = line[..Self::FIRST + edges.len()].split_at_mut(Self::FIRST);
        let mut hash = 0;
        for (place, edge) in places.iter_mut().rev().zip(edges) {
            hash = mix(hash, edge.x);
            *place = Edge { hash, ..edge };
        }
        guards.fill(Edge { hash, ..Edge::default() });
        Self(line.into())
    }

    /// A line whose edges are taken to be upright.
    pub(super) fn from_changes(changes: &[u32], width: u32) -> Self {
        Self::new(changes.iter().rev().map(|&x| Edge { x, ..Edge::default() }), width)
    }

    pub(super) fn edges(&self) -> &[Edge] {
        &self.0[Self::FIRST..self.0.len() - Self::SENTINELS]
    }

    pub(super) fn changes(&self) -> Vec<u32> {
        self.edges().iter().map(|edge| edge.x).collect()
    }

    pub(super) fn width(&self) -> u32 {
        self.0[self.0.len() - 1].x
    }
}

pub(super) fn mix(hash: u32, value: u32) -> u32 {
    (hash.rotate_left(13) ^ value).wrapping_add(1).wrapping_mul(0x9E37_79B1)
}

/// How far a row has been coded. Its methods take the same reference line throughout a row.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// -1 at the start of a row.
    pub(super) a0: i32,
    /// The index of b1 in the reference line. It is even where a0 is white.
    b: u32,
    /// The first run of a horizontal mode is done, and the second is not.
    pub(super) in_second_run: bool,
    previous: Motion,
}

impl Position {
    pub(super) const ROW_START: Self =
        Self { a0: -1, b: Line::FIRST as u32, in_second_run: false, previous: Motion::Straight };

    /// The colour of the next run: 0 for white, 1 for black.
    pub(super) fn colour(&self) -> usize {
        (self.b as usize % 2) ^ usize::from(self.in_second_run)
    }

    /// Where the next run starts.
    pub(super) fn x(&self) -> u32 {
        self.a0.max(0) as u32
    }

    pub(super) fn b1_b2(&self, above: &Line) -> (u32, u32) {
        (above.0[self.b as usize].x, above.0[self.b as usize + 1].x)
    }

    /// A hash of the position and of the part of `above` that can still matter.
    pub(super) fn hash(&self, above: &Line) -> u32 {
        mix(above.0[self.b as usize - 1].hash, (self.a0 as u32) << 1 | self.colour() as u32)
    }

    /// The symbol for `mode` here.
    #[inline(always)]
    pub(super) fn symbol(&self, above: &Line, mode: usize) -> Symbol {
        fn class<const N: usize>(value: i32, bounds: [i32; N]) -> usize {
            bounds.into_iter().map(|bound| usize::from(value > bound)).sum()
        }
        let (edge, (b1, b2)) = (above.0[self.b as usize], self.b1_b2(above));
        let (before, after) = ((b1 - self.x()) as i32, (b2 - b1) as i32);
        let (kind, before) = match b1 == above.width() {
            true => (2, class(before, [2, 8, 60, 400, b1 as i32 - 1])),
            false => (self.colour(), class(before, [1, 2, 3, 5, 9])),
        };
        let offset = if edge.motion == Motion::New { 7 } else { (edge.offset + 3) as usize };
        let branches = [
            kind * 8 + offset,
            before * 5 + self.previous as usize,
            class(after, [2, 4, 9]) * 4 + edge.earlier as usize,
            class(edge.lead.into(), [-12, -3, 2, 11]),
        ];
        let levels = branches.into_iter().zip(CONTEXT_LEVELS);
        Symbol::Mode { context: levels.fold(0, |index, (branch, of)| index * of + branch), mode }
    }

    pub(super) fn pass(&mut self, above: &Line) {
        self.move_to(above, self.b1_b2(above).1, Motion::Passed);
    }

    #[inline(always)]
    pub(super) fn vertical(&mut self, above: &Line, offset: i32) -> Edge {
        let b1 = above.0[self.b as usize];
        let edge = Edge {
            x: b1.x.wrapping_add_signed(offset),
            motion: [Motion::Left, Motion::Straight, Motion::Right][(offset.signum() + 1) as usize],
            offset: offset as i8,
            earlier: if b1.motion == Motion::Straight { b1.earlier } else { b1.motion },
            lead: ((i32::from(b1.lead) + 8 * offset) * 13 / 16) as i8,
            hash: 0,
        };
        // The colour changes, and the next b1 can be the element before this one.
        self.b = if self.b as usize > Line::FIRST { self.b - 1 } else { self.b + 1 };
        self.move_to(above, edge.x, edge.motion);
        edge
    }

    /// One of the two runs of horizontal mode, up to `end`.
    #[inline(always)]
    pub(super) fn run(&mut self, above: &Line, end: u32, mut emit: impl FnMut(Symbol)) -> Edge {
        if self.x() < above.width() {
            let table = 2 * usize::from(self.in_second_run) + self.colour();
            let class =
                if end == above.width() { RUN_CLASSES - 1 } else { run_class(end - self.x()) };
            emit(Symbol::Run { table, class });
        }
        self.in_second_run ^= true;
        self.move_to(above, end, Motion::New);
        Edge { x: end, motion: Motion::New, earlier: Motion::New, ..Edge::default() }
    }

    /// Moves to the changing element `a1` by whichever modes lead there, and emits their symbols.
    #[inline(always)]
    pub(super) fn change(&mut self, above: &Line, a1: u32, mut emit: impl FnMut(Symbol)) -> Edge {
        if !self.in_second_run {
            while self.b1_b2(above).1 < a1 {
                emit(self.symbol(above, PASS));
                self.pass(above);
            }
            let offset = a1 as i32 - self.b1_b2(above).0 as i32;
            if offset.abs() <= MAX_OFFSET {
                emit(self.symbol(above, (offset + MAX_OFFSET) as usize));
                return self.vertical(above, offset);
            }
            emit(self.symbol(above, HORIZONTAL));
        }
        self.run(above, a1, emit)
    }

    #[inline(always)]
    fn move_to(&mut self, above: &Line, a0: u32, motion: Motion) {
        (self.a0, self.previous) = (a0 as i32, motion);
        while above.0[self.b as usize].x <= a0 && a0 < above.width() {
            self.b += 2;
        }
    }
}
