//! The flags that several subcommands share.

mod cleanup;
mod coding;
mod named;
mod pages;
pub mod values;

use std::num::NonZero;
use std::path::PathBuf;

use telefax::document::ReadOptions;
use telefax::{DecodeOptions, OnDamage};

pub use cleanup::CleanupArgs;
pub use coding::CodingArgs;
pub use named::{Named, wrong_usage};
pub use pages::PageList;
use values::{bit_orders, codings, damage_actions, positive};

use crate::report::Outcome;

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
    #[arg(long, global = true, value_name = "N", help_heading = "Limits")]
    max_pixels: Option<u64>,
    /// Refuse a wider page [default: 262144]
    #[arg(long, global = true, value_name = "N", help_heading = "Limits")]
    max_width: Option<u32>,
    /// Refuse a file of more pages [default: 1000000]
    #[arg(long, global = true, value_name = "N", help_heading = "Limits")]
    max_pages: Option<usize>,
}

impl GlobalArgs {
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        self.threads.map_or_else(cores, |threads| threads as usize)
    }

    /// The options for reading, from the limits and `others`.
    pub fn read_options(&self, others: Named) -> Outcome<ReadOptions> {
        let repairing = DecodeOptions::new().with_on_damage(OnDamage::Repair);
        let mut options = ReadOptions::new().with_decoding(repairing);
        others
            .with("max-pixels", &self.max_pixels)
            .with("max-width", &self.max_width)
            .with("max-pages", &self.max_pages)
            .set_each(|name, value| options.set(name, value))?;
        Ok(options)
    }
}

/// Which files to read.
#[derive(clap::Args)]
pub struct FileArgs {
    /// Files, folders of files, or - for standard input. Formats are known by content, not by name
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Which pages, from 1, in which order: 8,2-3 or 5- or 9-1. Inputs that are merged count as one document
    #[arg(long, value_name = "LIST")]
    pub pages: Option<PageList>,
    /// Also read the folders within a folder
    #[arg(short, long, help_heading = "Reading")]
    pub recursive: bool,
}

/// What to read, and how.
#[derive(clap::Args)]
pub struct InputArgs {
    #[command(flatten)]
    pub files: FileArgs,
    /// What to do about rows that do not decode [default: repair]
    #[arg(long, value_name = "ACTION", value_parser = damage_actions(), help_heading = "Reading")]
    on_damage: Option<String>,
    /// The password of an encrypted PDF [default: $TELEFAX_PASSWORD, which other users cannot see]
    #[arg(long, help_heading = "Reading")]
    password: Option<String>,
}

impl InputArgs {
    pub fn named(&self) -> Named {
        let password = self.password.clone().or_else(|| std::env::var("TELEFAX_PASSWORD").ok());
        Named::default().with("on-damage", &self.on_damage).with("password", &password)
    }
}

/// Where to write.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// A file, a folder, or - for standard output. Put {page} or {page:03} in it for one file per page, {name} for one per input, or {path} to keep the inputs' subfolders too [default: the current folder]
    #[arg(short, long, value_name = "OUT", display_order = 0)]
    pub output: Option<PathBuf>,
    /// Replace a file even if telefax chose its name, or it is an input that holds more than the output
    #[arg(short, long)]
    pub force: bool,
    /// Leave outputs that exist as they are, so that a stopped batch goes on
    #[arg(long, conflicts_with = "force", help_heading = "Batches")]
    pub skip_existing: bool,
    /// Print a line of JSON for each input, with its outputs, status and damage
    #[arg(long, help_heading = "Batches")]
    pub json: bool,
}

/// What is known about an input that is a raw stream.
#[derive(clap::Args)]
#[command(next_help_heading = "Raw input (what is not given is detected)")]
pub struct RawArgs {
    /// Its coding
    #[arg(long, visible_alias = "input-coding", ignore_case = true, value_parser = codings())]
    coding: Option<String>,
    /// Pixels in a row
    #[arg(long, value_name = "N", value_parser = positive())]
    width: Option<u32>,
    /// The number of rows
    #[arg(long, value_name = "N", value_parser = positive())]
    height: Option<u32>,
    /// Which bit of a byte comes first
    #[arg(long, visible_alias = "input-bit-order", value_name = "ORDER", ignore_case = true, value_parser = bit_orders())]
    bit_order: Option<String>,
    /// Rows are padded to whole bytes
    #[arg(long, visible_alias = "input-byte-align")]
    byte_align: bool,
    /// For MR without EOLs or tag bits: every Kth row is one-dimensional
    #[arg(long, value_parser = positive())]
    k: Option<u32>,
}

impl RawArgs {
    pub fn named(&self) -> Named {
        Named::default()
            .with("coding", &self.coding)
            .with("width", &self.width)
            .with("height", &self.height)
            .with("bit-order", &self.bit_order)
            .with_switch("byte-align", self.byte_align)
            .with("k", &self.k)
    }
}
