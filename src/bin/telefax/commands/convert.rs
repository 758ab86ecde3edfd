//! `telefax convert`: faxes to faxes, without loss.

use telefax::document::FileFormat::{Pdf, Raw, Tiff};

use crate::args::values::{bit_orders, codings, fax_formats, positive};
use crate::args::{CleanupArgs, CodingArgs, GlobalArgs, InputArgs, Named, OutputArgs};
use crate::batch::Batch;
use crate::files::destination::Writing;
use crate::files::input::Reading;
use crate::report::{Outcome, Reporter};

/// Merge, split, pick and recode faxes, or move them between TIFF, PDF and raw streams
///
/// Unless a flag asks for another coding, the coded data is copied as it is wherever the output can
/// hold it. Resolution, orientation and tags are kept. A page of a PDF that is more than a scan is
/// rendered. From TIFF to TIFF even damaged rows are copied, unless --on-damage is given. The output
/// may be an input.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  telefax convert a.tif b.tif -o both.tif             merge
  telefax convert all.tif -o 'page-{page:03}.tif'     split
  telefax convert all.tif --pages 8,2-3 -o some.pdf   pick, as PDF
  telefax convert fax.tif --coding g4 -o fax.tif      recode in place
  telefax convert modem.g3 --dpi standard -o fax.tif  a raw stream")]
pub struct Args {
    /// The format of the output [default: by its extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = fax_formats())]
    to: Option<String>,
    /// The resolution to record, or to render a PDF at: X, XxY, standard, fine or superfine
    #[arg(long, visible_alias = "resolution", value_name = "X[xY]")]
    dpi: Option<String>,
    #[command(flatten)]
    cleanup: CleanupArgs,
    #[command(flatten)]
    coding: CodingArgs,
    #[command(flatten)]
    raw: RawInputArgs,
    #[command(flatten, next_help_heading = None)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// As `RawArgs`, under names that the output's flags do not have.
#[derive(clap::Args)]
#[command(next_help_heading = "Raw input (what is not given is detected)")]
struct RawInputArgs {
    /// Its coding
    #[arg(long, value_name = "CODING", ignore_case = true, value_parser = codings())]
    input_coding: Option<String>,
    /// Pixels in a row
    #[arg(long, value_name = "N", value_parser = positive())]
    width: Option<u32>,
    /// The number of rows
    #[arg(long, value_name = "N", value_parser = positive())]
    height: Option<u32>,
    /// Which bit of a byte comes first
    #[arg(long, value_name = "ORDER", ignore_case = true, value_parser = bit_orders())]
    input_bit_order: Option<String>,
    /// Rows are padded to whole bytes
    #[arg(long)]
    input_byte_align: bool,
}

pub fn run(args: &Args, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    let options = args.output.options(args.to.as_deref(), &[Tiff, Pdf, Raw], Tiff)?;
    let named = args.coding.named().and(args.cleanup.named()).with("dpi", &args.dpi);
    let writing = Writing::new(&args.output, options, &named)?;
    let raw = Named::default()
        .with("coding", &args.raw.input_coding)
        .with("width", &args.raw.width)
        .with("height", &args.raw.height)
        .with("bit-order", &args.raw.input_bit_order)
        .with_switch("byte-align", args.raw.input_byte_align);
    let reading = Reading::new(&args.input, raw, global)?;
    Batch { reading, writing, reporter }.run(global.threads())
}
