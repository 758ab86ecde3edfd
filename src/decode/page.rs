//! The rows of a whole page, in order.
//!
//! A page is first decoded strictly, and a clean one is then done. If that fails, other readings
//! of the flags are tried, and only if they fail too is the page damaged.

use super::options::{DecodeOptions, OnDamage};
use super::strict::{self, Failure, StreamInfo};
use crate::codec::{Discard, Format, Output, Source};
use crate::damage::Damage;
use crate::error::Result;
use crate::limits::{Limits, check_width};
use crate::recover;
use crate::row::RowSink;

/// How the decoding of a page went.
pub(crate) struct Outcome {
    pub(crate) rows: u32,
    pub(crate) damage: Damage,
    /// Present if there is no damage.
    pub(crate) stream_info: Option<StreamInfo>,
}

/// Decodes a page into `sink`. After an error, the sink holds the rows before it.
pub(crate) fn decode_page(
    source: Source<'_>,
    options: &DecodeOptions,
    sink: &mut dyn RowSink,
) -> Result<Outcome> {
    let limits = options.limits;
    check_width(source.width)?;
    limits.check_size(source.width, source.height.unwrap_or(0))?;
    let failure = match decode_strictly(source, source.format, limits, sink)? {
        Ok(outcome) if options.on_damage == OnDamage::Repair => {
            return repair_if_overlong(source, outcome, limits, sink);
        }
        Ok(outcome) => return Ok(outcome),
        Err(failure) => failure,
    };
    for format in recover::alternative_formats(source.format) {
        if let Ok(Ok(trial)) = decode_strictly(source, format, limits, &mut Discard)
            && trial.stream_info.is_some_and(|stream_info| stream_info.is_tight)
            && let Ok(outcome) = decode_strictly(source, format, limits, sink)?
        {
            return Ok(outcome);
        }
    }
    let error = failure.kind.error(failure.row, failure.bit);
    if options.on_damage == OnDamage::Fail {
        return Err(error);
    }

    let data = source.format.bit_order.to_msb_first(source.data);
    let mut source = Source { data: &data, ..source };
    source.format = recover::likely_format(source);
    let mut output = Output::new(sink, &source, limits);
    if options.on_damage == OnDamage::Repair {
        recover::repair_page(source, &mut output)?;
    } else {
        recover::conceal_page(source, &mut output)?;
    }
    if output.rows == 0 {
        return Err(error);
    }
    Ok(Outcome { rows: output.rows, damage: output.damage, stream_info: None })
}

/// In MMR a flipped bit can leave a valid stream with too many rows. Gives the repair of a page that
/// has decoded as `outcome`, if there is one.
fn repair_if_overlong(
    source: Source<'_>,
    outcome: Outcome,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<Outcome> {
    if outcome.stream_info.as_ref().is_some_and(|stream_info| !stream_info.is_tight) {
        let data = source.format.bit_order.to_msb_first(source.data);
        let source = Source { data: &data, ..source };
        if source.segments().any(|segment| recover::is_overlong(&segment, &source)) {
            let mut output = Output::new(sink, &source, limits);
            recover::repair_page(source, &mut output)?;
            if !output.damage.is_empty() {
                return Ok(Outcome { rows: output.rows, damage: output.damage, stream_info: None });
            }
        }
    }
    Ok(outcome)
}

fn decode_strictly(
    source: Source<'_>,
    format: Format,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<core::result::Result<Outcome, Failure>> {
    let data = format.bit_order.to_msb_first(source.data);
    let mut output = Output::new(sink, &source, limits);
    let stream_info = strict::decode(Source { data: &data, format, ..source }, &mut output)?;
    Ok(stream_info.map(|stream_info| Outcome {
        rows: output.rows,
        damage: Damage::default(),
        stream_info: Some(stream_info),
    }))
}
