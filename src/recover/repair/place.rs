//! Keeps rows in their place, by working out how many were lost or gained at each error.
//!
//! The evidence is the EOLs there, the bits there beside the length of the rows around, and in MR
//! the period of the 1-D rows. What then separates the total from the stated height is put
//! wherever it costs least.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::lengths::{MAX_ROWS, RowLengths};
use super::path::PathRow;
use super::score::{BIT, Score, cost_of};
use crate::codec::eol::{EOL_ZEROS, eols_from};
use crate::codec::{Format, Segment, bit_length};

const IMPOSSIBLE: Score = 64 * BIT;
/// The cost of a 1-D row out of turn, or of a stated height that is wrong.
const BROKEN_RULE: Score = 24 * BIT;
/// The cost of an EOL that noise has made, and of one that it has destroyed, as any burst will.
const FALSE_EOL: Score = 5 * BIT;
const LOST_EOL: Score = BIT / 4;
/// Each lost EOL takes an error of its own, up to so many; more are taken for one burst.
const BURST_EOLS: i64 = 3;
/// The cost of a miscount at a row with one correction, unless the height can settle it. It halves
/// with each further correction.
const MISCOUNT: Score = 32 * BIT;
/// The place of rows is uncertain if it costs less than this to move them.
const CERTAIN: Score = 8 * BIT;
/// Without EOLs, the length of a row is the mean of so many above and below.
const NEAR_ROWS: usize = 8;
const MAX_MOVES: usize = 200;

/// A place where rows may have been lost or gained.
pub(super) struct Slip {
    pub(super) kind: Kind,
    /// The number of decoded rows above it.
    pub(super) index: usize,
    /// The rows to insert there or, if negative, to leave out above it.
    pub(super) rows: i64,
    /// The rows from here to the next slip may be too high or too low.
    pub(super) is_uncertain: bool,
    /// The gap, or the corrected row.
    pub(super) bits: Range<u64>,
    evidence: Evidence,
    /// In MR: K, and by how many rows the 1-D rows below would be late if none were inserted.
    period: Option<(i64, i64)>,
}

enum Evidence {
    /// The EOLs that are left, the cost of 1, 2 ... rows by their length, and that of losing EOLs.
    Eols { count: i64, by_length: [u16; MAX_ROWS], loss: Score },
    /// There are no EOLs, and the rows nearby would fill the bits so many times.
    Length(i64),
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Gap,
    /// Below a corrected row, with the cost of its being more rows or none.
    Correction(Score),
    /// With the cost of rows missing there.
    Foot(Score),
}

/// The decoded rows of a segment, and what they were read from.
struct Rows<'a> {
    rows: &'a [&'a PathRow],
    lengths: RowLengths,
    /// The cost of taking an error for a burst. Among many errors, most are single bits.
    doubt: Score,
    data: &'a [u8],
    format: Format,
}

impl Rows<'_> {
    /// The slip at `bits`, which lie above the row `next` or are that row.
    fn slip(&self, kind: Kind, bits: Range<u64>, next: usize) -> Slip {
        let Self { rows, data, format, .. } = *self;
        let decoded = usize::from(matches!(kind, Kind::Correction(_)));
        let (index, length) = (next + decoded, bits.end - bits.start);
        let evidence = if format.eol {
            let data = &data[..data.len().min(((bits.end + EOL_ZEROS) / 8) as usize + 1)];
            let eols =
                eols_from(data, bits.start).take_while(|&eol| eol + EOL_ZEROS / 2 < bits.end);
            let count = eols.count().max(decoded) as i64;
            let by_length = self.lengths.costs(length, next, index, count as usize);
            Evidence::Eols { count, by_length, loss: self.doubt }
        } else {
            let near = &rows[next.saturating_sub(NEAR_ROWS)..rows.len().min(next + NEAR_ROWS)];
            let near_bits: u64 = near.iter().map(|row| row.bits.end - row.bits.start).sum();
            Evidence::Length((length * near.len() as u64 / near_bits.max(1)) as i64)
        };
        // A 2-D row below a gap counts on from the row above it, which may be the last of its period.
        let last_phase = format.k.map_or(i64::MAX, |k| i64::from(k) - 1);
        let phase = |row: &&PathRow| i64::from(row.totals.rows_in_2d).min(last_phase);
        let late = rows.get(next).map(|row| rows[..next].last().map_or(-1, phase) + 1 - phase(row));
        let period = format.k.map(i64::from).zip(late);
        Slip { kind, index, rows: 0, is_uncertain: false, bits, evidence, period }
    }
}

impl Slip {
    fn cost(&self, rows: i64) -> Score {
        let (count, miscount) = match self.kind {
            Kind::Gap => (rows, 0),
            Kind::Correction(_) if rows == 0 => (1, 0),
            // An EOL within the row speaks against its corrections.
            Kind::Correction(cost) => match self.evidence {
                Evidence::Eols { count, .. } if count == rows + 1 => (count, cost / 2),
                _ => (rows + 1, cost),
            },
            Kind::Foot(cost) if rows > 0 => return cost,
            Kind::Foot(_) => return Score::from(rows < 0) * BROKEN_RULE - rows * BIT,
        };
        let bits = (self.bits.end - self.bits.start) as i64;
        let by_evidence = match self.evidence {
            // Noise can pass for any number of rows, and length says little. Even a gap of
            // thousands of rows must cost less than rows missing after an end mark.
            Evidence::Length(likely) => {
                let (part, whole) = (count.min(likely).max(0) + 1, count.max(likely) + 1);
                cost_of(part as u64, whole as u64) + rows.abs() / 8 - count.min(0) * BIT
            }
            Evidence::Eols { .. } if count < 0 || (count - 1) * (EOL_ZEROS as i64 + 2) > bits => {
                IMPOSSIBLE - count.min(0) * BIT
            }
            Evidence::Eols { count: eols, by_length, loss } => {
                let by_length = match count {
                    0 => BIT * bits.min(32) / 4,
                    _ => by_length[(count as usize).min(MAX_ROWS) - 1].into(),
                };
                by_length
                    + match count - eols {
                        lost @ 1.. => lost.min(BURST_EOLS) * loss + lost * LOST_EOL,
                        lost => -lost * FALSE_EOL,
                    }
            }
        };
        let is_off_period = self.period.is_some_and(|(k, late)| (late + rows) % k != 0);
        miscount + by_evidence + Score::from(is_off_period) * BROKEN_RULE
    }

    fn cost_of_move(&self, by: i64) -> Score {
        self.cost(self.rows + by) - self.cost(self.rows)
    }

    /// Takes the likeliest number of rows.
    fn estimated(self) -> Self {
        let near = match self.evidence {
            Evidence::Eols { count: eols, .. } => eols - 3..eols + MAX_ROWS as i64,
            Evidence::Length(likely) => likely..likely + 1,
        };
        let counts = [0].into_iter().chain(near);
        Self { rows: counts.min_by_key(|&rows| self.cost(rows)).unwrap_or(0), ..self }
    }
}

/// The slips among the decoded `rows` of a segment, from the top down. The last is the foot.
/// `format` has a K only if the sender keeps to it.
pub(super) fn slips(
    rows: &[&PathRow],
    is_complete: bool,
    segment: &Segment<'_>,
    format: Format,
) -> Vec<Slip> {
    let errors = rows.iter().filter(|row| row.corrections() > 0 || row.is_below_gap()).count();
    let (lengths, doubt) = (RowLengths::new(rows, errors), cost_of(4, errors.max(4) as u64));
    let page = Rows { rows, lengths, doubt, data: segment.data, format };
    // A burst can pass for a few flips. The more rows are corrected, the less likely that is.
    let miscount = if segment.rows.is_some() && format.eol {
        3 * cost_of(1, errors as u64 + 1)
    } else {
        MISCOUNT
    };
    let gap = |next: usize, end: u64| {
        let start = rows[..next].last().map_or(0, |above| above.bits.end);
        let gap = page.slip(Kind::Gap, start..end.max(start), next);
        // What comes before the first row or after the last may be no part of the page.
        match (next == rows.len() || next == 0 && segment.rows.is_none(), &gap.evidence) {
            (true, &Evidence::Eols { count: eols @ 1.., .. }) => Slip { rows: eols, ..gap },
            (true, _) => Slip { rows: 1, ..gap },
            (false, _) => gap.estimated(),
        }
    };
    let mut slips = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        if row.is_below_gap() {
            slips.push(gap(index, row.bits.start));
        }
        if let errors @ 1.. = row.corrections() {
            let mut correction = page.slip(
                Kind::Correction(miscount >> (errors - 1).min(8)),
                row.bits.clone(),
                index,
            );
            correction.period.take_if(|_| row.is_below_gap());
            slips.push(if format.eol { correction.estimated() } else { correction });
        }
    }
    let end = bit_length(segment.data);
    slips.extend((!is_complete).then(|| gap(rows.len(), end)));
    slips.push(page.slip(Kind::Foot(Score::from(is_complete) * BROKEN_RULE), end..end, rows.len()));
    if let Some(height) = segment.rows {
        let step = format.k.unwrap_or(2).into();
        distribute(&mut slips, i64::from(height) - rows.len() as i64, step);
        mark_uncertain(&mut slips, step);
        // The count is off, and nothing says where.
        if is_complete && slips.last().is_some_and(|foot| foot.rows != 0) {
            slips.iter_mut().for_each(|slip| slip.is_uncertain = true);
        }
    }
    slips
}

/// Changes the slips' rows until they add up to `total`, by the moves that cost least for each row.
fn distribute(slips: &mut [Slip], total: i64, step: i64) {
    let mut left = total - slips.iter().map(|slip| slip.rows).sum::<i64>();
    for _ in 0..MAX_MOVES {
        let sizes = [1, step, left.abs() / 8, left.abs() / 2, left.abs()]
            .into_iter()
            .filter(|&size| (1..=left.abs()).contains(&size));
        let moves =
            sizes.flat_map(|size| (0..slips.len()).map(move |index| (index, size * left.signum())));
        let cheapest =
            moves.min_by_key(|&(index, by)| slips[index].cost_of_move(by) * 1024 / by.abs());
        let Some((index, by)) = cheapest else { return };
        slips[index].rows += by;
        left -= by;
    }
    if let Some(foot) = slips.last_mut() {
        foot.rows += left;
    }
}

/// Marks the rows that could be moved at little cost, by taking rows from a slip above them and
/// giving them to one below, or the other way round.
fn mark_uncertain(slips: &mut [Slip], step: i64) {
    for by in [1, -1, step, -step] {
        let mut below = vec![Score::MAX / 2; slips.len()];
        for index in (1..slips.len()).rev() {
            below[index - 1] = below[index].min(slips[index].cost_of_move(-by));
        }
        let mut above = Score::MAX / 2;
        for (slip, below) in slips.iter_mut().zip(below) {
            above = above.min(slip.cost_of_move(by));
            slip.is_uncertain |= above + below < CERTAIN;
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;

    use super::super::context::Line;
    use super::super::path::Totals;
    use super::*;
    use crate::codec::Coding;

    /// The rows that each slip gets, for rows of 100 bits with these phases, of which the one at
    /// index 4 lies below a gap of `gap_bits`.
    fn inserted(format: Format, phases: &[u8], gap_bits: u64, height: u32) -> Vec<i64> {
        let white = || Line::from_changes(&[], 8);
        let (mut above, mut bit, mut rows) = (PathRow::top(8), 0, Vec::<Rc<PathRow>>::new());
        for (index, &rows_in_2d) in phases.iter().enumerate() {
            if index == 4 {
                (above, bit) = (above.then_gap(white()), bit + gap_bits);
            }
            above = above.then_row(
                white(),
                bit..bit + 100,
                Totals { rows_in_2d, ..above.totals },
                None,
            );
            bit += 100;
            rows.push(above.clone());
        }
        let segment =
            Segment { data: &vec![0xFF; bit as usize / 8], rows: Some(height), first_bit: 0 };
        let rows: Vec<&PathRow> = rows.iter().map(Rc::as_ref).collect();
        let slips = slips(&rows, true, &segment, format);
        let gap = &slips[0];
        assert!(
            gap.period.is_none_or(|(k, late)| (late + gap.rows) % k == 0),
            "the gap is off MR's period"
        );
        slips.iter().map(|slip| slip.rows).collect()
    }

    #[test]
    fn a_2d_row_below_a_gap_keeps_to_the_period() {
        let mr = Format::new(Coding::Mr).with_k(4);
        assert_eq!(inserted(mr, &[0, 1, 2, 3, 4, 0, 1, 2, 3], 300, 12), [3, 0]);
    }

    /// How `total` rows are shared among slips on a noisy page. Each has so many EOLs, and these
    /// costs of 1 to 5 rows by length.
    fn shared(slips: [(Kind, i64, [u16; 5]); 2], total: i64) -> [i64; 2] {
        let mut slips = slips.map(|(kind, count, costs)| {
            let by_length = core::array::from_fn(|n| costs.get(n).unwrap_or(&16) * BIT as u16);
            let evidence = Evidence::Eols { count, by_length, loss: 8 * BIT };
            let (bits, period) = (0..1000, None);
            Slip { kind, index: 0, rows: 0, is_uncertain: false, bits, evidence, period }
                .estimated()
        });
        distribute(&mut slips, total, 2);
        slips.map(|slip| slip.rows)
    }

    #[test]
    fn among_scattered_errors_rows_go_where_the_eols_are() {
        let hidden_eol = (Kind::Correction(15 * BIT), 2, [2, 0, 1, 5, 8]);
        assert_eq!(shared([hidden_eol, (Kind::Gap, 4, [13, 5, 3, 2, 0])], 5), [1, 4]);
        let no_eol = (Kind::Gap, 0, [0, 1, 0, 0, 2]);
        assert_eq!(shared([no_eol, (Kind::Correction(0), 2, [0, 2, 4, 9, 11])], 1), [0, 1]);
        let gaps = [(Kind::Gap, 1, [2, 0, 0, 4, 7]), (Kind::Gap, 4, [15, 10, 4, 1, 0])];
        assert_eq!(shared(gaps, 7), [2, 5]);
    }

    #[test]
    fn many_lost_rows_go_in_the_gap_and_not_after_the_end_mark() {
        assert_eq!(inserted(Coding::Mmr.into(), &[1; 8], 8000, 1008), [1000, 0]);
    }
}
