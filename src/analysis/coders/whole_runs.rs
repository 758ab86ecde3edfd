//! A word for each length of run: the code that T.4 "modifies" with make-up codes, to keep its
//! table small.

use std::io;

use super::stream::{Input, Output, longest_run, read_codes};
use crate::analysis::sample::{Run, Sample, read_runs};

pub(super) fn encode(sample: &Sample, out: &mut Output) -> io::Result<()> {
    let codes = out.huffman_codes(sample.counts_by(|run| run))?;
    sample
        .runs()
        .try_for_each(|(colour, run)| codes[colour as usize].write_symbol(&mut out.bits, &run))
}

pub(super) fn decode(input: &mut Input<'_>, pages: &[(u32, u32)]) -> io::Result<Vec<Run>> {
    let tables = read_codes(input, longest_run(pages) as usize + 1)?;
    read_runs(pages, |colour, _| tables[colour as usize].read_symbol(input).copied())
}
