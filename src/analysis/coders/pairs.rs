//! An extended code: one word for a white run and the black run after it.
//!
//! It rounds to whole bits half as often, and it learns how the two runs depend on each other. It
//! pays with a far longer prelude.

use std::collections::BTreeMap;
use std::{io, iter};

use bitstream_io::BitRead;

use super::stream::{Input, Output, longest_run};
use crate::analysis::runs::Colour;
use crate::analysis::sample::{Run, Sample, damaged, read_runs};
use crate::huffman::CanonicalTable;

/// A pair is numbered `black * stride + white`.
fn stride(pages: &[(u32, u32)]) -> u64 {
    u64::from(longest_run(pages)) + 1
}

/// A white run that ends its row is paired with a black run of 0.
fn pairs(sample: &Sample) -> impl Iterator<Item = u64> {
    let (mut runs, stride) = (sample.runs().peekable(), stride(&sample.pages));
    iter::from_fn(move || {
        let (_, white) = runs.next()?;
        let black = runs.next_if(|run| run.0 == Colour::Black).map_or(0, |run| run.1);
        Some(u64::from(black) * stride + u64::from(white))
    })
}

pub(super) fn encode(sample: &Sample, out: &mut Output) -> io::Result<()> {
    let mut counts = BTreeMap::new();
    pairs(sample).for_each(|pair| *counts.entry(pair).or_default() += 1);
    let codes = out.huffman_codes([counts])?;
    pairs(sample).try_for_each(|pair| codes[0].write_symbol(&mut out.bits, &pair))
}

pub(super) fn decode(input: &mut Input<'_>, pages: &[(u32, u32)]) -> io::Result<Vec<Run>> {
    let stride = stride(pages);
    let possible_pairs = usize::try_from(stride * stride).unwrap_or(usize::MAX);
    let table = CanonicalTable::<u64>::read_prelude(input, possible_pairs)?;
    input.byte_align();
    let mut pair = 0;
    read_runs(pages, |colour, _| {
        let run = match colour {
            Colour::White => {
                pair = *table.read_symbol(input)?;
                pair % stride
            }
            Colour::Black => pair / stride,
        };
        u32::try_from(run).map_err(|_| damaged())
    })
}
