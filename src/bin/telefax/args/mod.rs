//! The flags that several subcommands share.

mod coding;
mod pages;
mod values;

use std::num::NonZero;
use std::path::PathBuf;

use clap::ValueEnum;
use telefax::raw::Hints;
use telefax::{Alignment, DecodeOptions, Limits, OnDamage};

pub use coding::CodingArgs;
pub use pages::PageList;
pub use values::{BitOrderName, CodingName, ProfileName, parse_dpi, positive};

#[derive(clap::Args)]
#[command(next_help_heading = "General")]
pub struct GlobalArgs {
    /// How many threads to use; the output does not depend on it [default: every core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1024))]
    threads: Option<u32>,
    /// Show no progress bar and no notices, only errors and damage
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Refuse a page of more pixels [default: 2147483648]
    #[arg(long, global = true, value_name = "N")]
    max_pixels: Option<u64>,
    /// Refuse a wider page [default: 262144]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1 << 24))]
    max_width: Option<u32>,
    /// Refuse a file of more pages [default: 1000000]
    #[arg(long, global = true, value_name = "N")]
    max_pages: Option<usize>,
}

impl GlobalArgs {
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        self.threads.map_or_else(cores, |threads| threads as usize)
    }

    pub fn limits(&self) -> Limits {
        let limits = Limits::default();
        let limits = self.max_pixels.map_or(limits, |pixels| limits.with_max_pixels(pixels));
        let limits = self.max_width.map_or(limits, |width| limits.with_max_width(width));
        self.max_pages.map_or(limits, |pages| limits.with_max_pages(pages))
    }
}

/// What to read.
#[derive(clap::Args)]
pub struct InputArgs {
    /// Files, folders of files, or - for standard input. They are known by their content
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Which pages, from 1, in which order: 8,2-3 or 5- or 9-1. Inputs that are merged count as one document
    #[arg(long, value_name = "LIST")]
    pub pages: Option<PageList>,
    /// What to do about rows that do not decode [default: repair]
    #[arg(long, value_name = "ACTION")]
    pub on_damage: Option<DamageAction>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DamageAction {
    /// Search for what was sent, and conceal the rest
    Repair,
    /// Fill bad rows in from their neighbours
    Conceal,
    /// Stop at the first error
    Fail,
}

impl InputArgs {
    /// Whether any damage is to be a failure.
    pub fn is_strict(&self) -> bool {
        self.on_damage == Some(DamageAction::Fail)
    }

    pub fn decoding(&self, global: &GlobalArgs) -> DecodeOptions {
        DecodeOptions::new().with_limits(global.limits()).with_on_damage(match self.on_damage {
            None | Some(DamageAction::Repair) => OnDamage::Repair,
            Some(DamageAction::Conceal) => OnDamage::Conceal,
            Some(DamageAction::Fail) => OnDamage::Fail,
        })
    }
}

/// Where to write.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// A file, a folder, or - for standard output. {name} makes a file an input, {page} or {page:03} a file a page [default: the current folder]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Replace files even if telefax chose their names
    #[arg(short, long)]
    pub force: bool,
}

/// What is known about an input that is a raw stream.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Raw input (what is not given is detected)")]
pub struct RawArgs {
    /// Its coding
    #[arg(long, visible_alias = "input-coding", ignore_case = true)]
    pub coding: Option<CodingName>,
    /// Pixels in a row
    #[arg(long, value_name = "N", value_parser = positive())]
    pub width: Option<u32>,
    /// The number of rows
    #[arg(long, value_name = "N", value_parser = positive())]
    pub height: Option<u32>,
    /// Which bit of a byte comes first
    #[arg(long, visible_alias = "input-bit-order", value_name = "ORDER", ignore_case = true)]
    pub bit_order: Option<BitOrderName>,
    /// Rows are padded to whole bytes
    #[arg(long, visible_alias = "input-byte-align")]
    pub byte_align: bool,
    /// For MR without EOLs or tag bits: every Kth row is one-dimensional
    #[arg(long, value_parser = positive())]
    pub k: Option<u32>,
}

impl RawArgs {
    pub fn hints(&self) -> Hints {
        let mut hints = match self.coding {
            Some(CodingName::Rle) => Hints::default()
                .with_coding(CodingName::Rle.coding())
                .with_eol(false)
                .with_alignment(Alignment::Byte),
            Some(name) => Hints::default().with_coding(name.coding()),
            None => Hints::default(),
        };
        hints = self.width.map_or(hints, |width| hints.with_width(width));
        hints = self.height.map_or(hints, |height| hints.with_height(height));
        hints = self.bit_order.map_or(hints, |order| hints.with_bit_order(order.into()));
        hints = self.k.map_or(hints, |k| hints.with_k(k));
        if self.byte_align { hints.with_alignment(Alignment::Byte) } else { hints }
    }
}
