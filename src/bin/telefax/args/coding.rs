//! The flags that say how `encode` and `convert` code their pages.

use super::named::Named;
use super::values::{bit_orders, codings, positive};

#[derive(clap::Args)]
#[command(next_help_heading = "Details of the coding")]
pub struct CodingArgs {
    /// The coding of the output
    #[arg(long, ignore_case = true, value_parser = codings(), help_heading = None)]
    coding: Option<String>,
    /// For MR: make at least every Kth row one-dimensional [default: by the resolution]
    #[arg(long, value_parser = positive())]
    k: Option<u32>,
    /// For MR: choose the one-dimensional rows that make the page shortest
    #[arg(long)]
    smallest: bool,
    /// Which bit of a byte comes first
    #[arg(long, value_name = "ORDER", ignore_case = true, value_parser = bit_orders())]
    bit_order: Option<String>,
    /// Pad each row to a whole byte, with fill before its EOL
    #[arg(long, visible_alias = "fill")]
    byte_align: bool,
    /// For MH and MR: add fill so that each row takes at least so many bits
    #[arg(long, value_name = "N")]
    min_row_bits: Option<u16>,
    /// For TIFF: cut each page into strips of so many rows [default: one strip]
    #[arg(long, value_name = "N", value_parser = positive())]
    rows_per_strip: Option<u32>,
    /// Write BigTIFF from the start, and not only when the file passes 4 GiB
    #[arg(long)]
    bigtiff: bool,
}

impl CodingArgs {
    pub fn named(&self) -> Named {
        Named::default()
            .with("coding", &self.coding)
            .with("k", &self.k)
            .with_switch("smallest", self.smallest)
            .with("bit-order", &self.bit_order)
            .with_switch("byte-align", self.byte_align)
            .with("min-row-bits", &self.min_row_bits)
            .with("rows-per-strip", &self.rows_per_strip)
            .with_switch("bigtiff", self.bigtiff)
    }
}
