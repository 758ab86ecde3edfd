//! The coded rows of a page, and where decoded rows go.

use alloc::vec::Vec;
use core::ops::Range;

use crate::codec::{Format, Scanner};
use crate::damage::{Damage, DamageKind};
use crate::error::Result;
use crate::limits::Limits;
pub(crate) use crate::row::RowSink;

/// Coded rows of one width, in one or more segments: strips or tiles, each coded on its own.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) data: &'a [u8],
    /// Where the segments lie in `data`. Any beyond these are missing.
    pub(crate) ranges: &'a [Range<usize>],
    pub(crate) format: Format,
    pub(crate) width: u32,
    /// The rows in all segments together. If it is unknown, there is one segment.
    pub(crate) height: Option<u32>,
    pub(crate) rows_per_segment: u32,
    /// White runs stand for black.
    pub(crate) inverted: bool,
}

pub(crate) struct Segment<'a> {
    pub(crate) data: &'a [u8],
    pub(crate) rows: Option<u32>,
    /// Where it starts in the page's data.
    pub(crate) first_bit: u64,
}

impl<'a> Source<'a> {
    /// One stream. `whole` must hold the range of all of `data`.
    pub(crate) fn stream(
        data: &'a [u8],
        whole: &'a Range<usize>,
        format: Format,
        width: u32,
        height: Option<u32>,
    ) -> Self {
        let ranges = core::slice::from_ref(whole);
        Self { data, ranges, format, width, height, rows_per_segment: u32::MAX, inverted: false }
    }

    pub(crate) fn segments(self) -> impl Iterator<Item = Segment<'a>> {
        let count = self.height.map_or(1, |height| height.div_ceil(self.rows_per_segment));
        (0..count).map(move |index| {
            let missing = self.data.len()..self.data.len();
            let range = self.ranges.get(index as usize).cloned().unwrap_or(missing);
            let rows_left = self.height.map(|height| height - index * self.rows_per_segment);
            Segment {
                first_bit: range.start as u64 * 8,
                data: &self.data[range],
                rows: rows_left.map(|rows| rows.min(self.rows_per_segment)),
            }
        })
    }
}

/// A sink for when only the verdict matters.
pub(crate) struct Discard;

impl RowSink for Discard {
    fn row(&mut self, _: &[u32]) {}

    fn restart(&mut self) {}
}

/// The way to a sink: it counts rows against the limits, applies the polarity and notes damage.
pub(crate) struct Output<'a> {
    sink: &'a mut dyn RowSink,
    limits: Limits,
    width: u32,
    rows_allowed: u32,
    inverted: bool,
    negative: Vec<u32>,
    pub(super) rows: u32,
    pub(super) damage: Damage,
}

impl<'a> Output<'a> {
    /// Starts `sink` afresh.
    pub(super) fn new(sink: &'a mut dyn RowSink, source: &Source<'_>, limits: Limits) -> Self {
        sink.restart();
        Self {
            sink,
            limits,
            width: source.width,
            rows_allowed: limits.rows_allowed(source.width),
            inverted: source.inverted,
            negative: Vec::new(),
            rows: 0,
            damage: Damage::default(),
        }
    }

    /// Takes as many rows as `scanner` decodes the fast way, and gives how many.
    pub(super) fn push_stretch(&mut self, scanner: &mut Scanner, data: &[u8]) -> u32 {
        let room = self.rows_allowed - self.rows;
        let rows = match self.inverted {
            true => scanner.stretch(data, room, &mut Negative(self.sink, &mut self.negative)),
            false => scanner.stretch(data, room, self.sink),
        };
        self.rows += rows;
        rows
    }

    #[inline]
    pub(super) fn push(&mut self, changes: &[u32], damage: Option<DamageKind>) -> Result<()> {
        if self.rows == self.rows_allowed {
            return Err(self.limits.too_many_rows(self.width));
        }
        if let Some(kind) = damage {
            self.damage.push(self.rows..self.rows + 1, kind);
        }
        self.rows += 1;
        if self.inverted && damage != Some(DamageKind::Missing) {
            Negative(self.sink, &mut self.negative).row(changes);
        } else {
            self.sink.row(changes);
        }
        Ok(())
    }
}

/// Swaps black and white on the way to a sink, with room for one row.
struct Negative<'a>(&'a mut dyn RowSink, &'a mut Vec<u32>);

impl RowSink for Negative<'_> {
    fn row(&mut self, changes: &[u32]) {
        let Self(sink, negative) = self;
        if let [0, rest @ ..] = changes {
            return sink.row(rest);
        }
        negative.clear();
        negative.push(0);
        negative.extend(changes);
        sink.row(negative);
    }

    fn restart(&mut self) {
        self.0.restart();
    }
}
