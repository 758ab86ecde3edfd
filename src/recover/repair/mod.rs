//! Searches a damaged page for what was sent.
//!
//! This is sequential decoding with the picture's own redundancy in place of an error-correcting
//! code. A *candidate* is one reading of the stream, with some bits flipped and some skipped. Its
//! *score* is Fano's metric: the bits that it has read, less the information in its picture and in
//! its errors. True rows gain and noise loses, so candidates can be compared wherever they stand.
//!
//! | Step | Files |
//! |---|---|
//! | Learn a cost model from the rows that decode | `model`, `picture`, `context`, `score` |
//! | Decode and score one candidate, a code word at a time | `candidate`, `word_decoder`, `path` |
//! | Keep the best candidates, and more of them around an error | `beam`, `search`, `budget` |
//! | Guess the reference line after a gap in MMR | `reference` |
//! | Count the rows lost or gained at each error | `place`, `lengths` |
//! | Fill the gaps, and report every guess | `assemble` |

mod assemble;
mod beam;
mod budget;
mod candidate;
mod context;
mod lengths;
mod model;
mod path;
mod picture;
mod place;
mod reference;
mod score;
mod search;
mod word_decoder;

use alloc::vec::Vec;

use super::conceal::{Concealer, Progress, conceal_page};
use crate::codec::{Coding, Format, Input, Output, RowDecoder, Segment, Source, Step, bit_length};
use crate::error::Result;
use budget::Budget;
use model::Model;
use path::PathRow;
use search::{Reading, search};
use word_decoder::WordDecoder;

/// Decodes a damaged page, whose data must have the high bit first.
pub(crate) fn repair_page(source: Source<'_>, output: &mut Output<'_>) -> Result<()> {
    let mut concealer = Concealer::new(source.format, source.width, None);
    let mut model = Model::train(&mut concealer, source.segments());
    if model.has_uncompressed_mode {
        return conceal_page(source, output);
    }
    let format = Format {
        k: model.period().filter(|_| source.format.coding == Coding::Mr),
        ..source.format
    };
    let mut budget = Budget::new(bit_length(source.data));
    for segment in source.segments() {
        let has_fault = has_fault(&mut concealer, &segment);
        let reading = (has_fault || is_overlong(&segment, &source)).then(|| {
            search(WordDecoder::new(&segment, format, &mut model), source.width, &mut budget)
        });
        // The stated height may be what is wrong, so one flip must account for all of the surplus.
        let explains_surplus = |reading: &Reading| {
            let totals = reading.last.totals;
            reading.is_complete
                && (Some(totals.rows), totals.corrections, totals.has_gap)
                    == (segment.rows, 1, false)
        };
        if let Some(reading) = reading.flatten().filter(|r| has_fault || explains_surplus(r)) {
            let is_decoded = |row: &&PathRow| row.above.is_some() && !row.is_gap;
            let mut rows: Vec<_> =
                reading.last.upwards().map(|row| &**row).filter(is_decoded).collect();
            rows.reverse();
            let slips = place::slips(&rows, reading.is_complete, &segment, format);
            assemble::assemble(&rows, &slips, &segment, &mut concealer, output)?;
        } else {
            concealer.decode_segment(&segment, output)?;
        }
        budget.finish_segment(bit_length(segment.data));
    }
    Ok(())
}

/// Whether an MMR segment decodes up to its end mark, but to more rows than are stated. A flip
/// seldom adds more than a few, and never as many again.
pub(crate) fn is_overlong(segment: &Segment<'_>, source: &Source<'_>) -> bool {
    let Some(stated) = segment.rows.filter(|_| source.format.coding == Coding::Mmr) else {
        return false;
    };
    let mut decoder = RowDecoder::new(source.format, source.width, Some(stated.saturating_mul(2)));
    while let Step::Row = decoder.step(segment.data, Input::Whole) {}
    decoder.cursor().seen.end_mark && decoder.cursor().rows > stated
}

fn has_fault(concealer: &mut Concealer, segment: &Segment<'_>) -> bool {
    concealer.restart(segment.rows);
    loop {
        match concealer.step(segment.data, Input::Whole) {
            Progress::Row(None) => {}
            Progress::Row(Some(_)) => return !segment.data.is_empty(),
            Progress::End | Progress::NeedMore => return false,
        }
    }
}
