//! A canonical code for T.4's symbols, with lengths that are chosen for the sample.

use std::io;

use super::stream::{Input, Output, read_codes};
use crate::analysis::runs::SYMBOLS;
use crate::analysis::sample::{Run, Sample, read_symbols};
use crate::huffman::{CodeError, Codebook};

pub(super) fn encode(
    sample: &Sample,
    out: &mut Output,
    lengths_for: impl Fn(&[u64]) -> Result<Vec<u8>, CodeError>,
) -> io::Result<()> {
    let counts = sample.symbol_counts();
    let codes =
        out.codes(counts.map(|counts| Codebook::from_lengths((0u8..).zip(lengths_for(&counts)?))))?;
    write_symbols(sample, out, &codes)
}

pub(super) fn write_symbols(
    sample: &Sample,
    out: &mut Output,
    codes: &[Codebook<u8>],
) -> io::Result<()> {
    sample.symbols().try_for_each(|(colour, symbol)| {
        codes[colour as usize].write_symbol(&mut out.bits, &symbol)
    })
}

pub(super) fn decode(input: &mut Input<'_>, pages: &[(u32, u32)]) -> io::Result<Vec<Run>> {
    let tables = read_codes(input, SYMBOLS)?;
    read_symbols(pages, |colour| tables[colour as usize].read_symbol(input).copied())
}
