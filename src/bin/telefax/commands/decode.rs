//! `telefax decode`: a fax to pictures.

use telefax::document::FileFormat::{Pbm, Png};

use crate::args::{CleanupArgs, GlobalArgs, InputArgs, Named, OutputArgs, RawArgs};
use crate::batch::Batch;
use crate::files::destination::Writing;
use crate::files::input::Reading;
use crate::report::{Outcome, Reporter};

/// Turn a fax TIFF, a PDF or a raw stream into PNG or PBM
///
/// A PBM holds all pages end to end. Several pages to one PNG name are numbered: out-1.png, out-2.png.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  telefax decode fax.tif -o page.png
  telefax decode inbox/ -o 'png/{name}-{page}.png'
  telefax decode fax.tif --pages 1 --fit 200x300 -o thumbnail.png
  telefax decode noisy.tif --mark-damage -o check.png
  telefax decode image.ccitt --coding g4 --width 2480 -o - | pamfile")]
pub struct Args {
    /// The format of the output [default: by its extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = ["png", "pbm"])]
    to: Option<String>,
    /// Give the exact stored pixels, without turning the page upright or repeating rows where pixels are 2:1
    #[arg(long)]
    as_stored: bool,
    /// Write a PNG with the repaired, concealed and missing rows tinted
    #[arg(long)]
    mark_damage: bool,
    /// Take the fax to have this resolution, or render a PDF at it: X, XxY, standard, fine or superfine
    #[arg(long, visible_alias = "resolution", value_name = "X[xY]")]
    dpi: Option<String>,
    /// Write a grey PNG that just fits a box of this size, each pixel the average of its area
    #[arg(long, value_name = "WxH")]
    fit: Option<String>,
    #[command(flatten)]
    cleanup: CleanupArgs,
    #[command(flatten)]
    raw: RawArgs,
    #[command(flatten, next_help_heading = None)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    let writes = if args.mark_damage || args.fit.is_some() { [Png, Pbm] } else { [Pbm, Png] };
    let options = args.output.options(args.to.as_deref(), &writes, Png)?;
    let named = Named::default()
        .with_switch("as-stored", args.as_stored)
        .with_switch("mark-damage", args.mark_damage)
        .with("dpi", &args.dpi)
        .with("fit", &args.fit)
        .and(args.cleanup.named());
    let writing = Writing::new(&args.output, options, &named)?;
    let reading = Reading::new(&args.input, args.raw.named(), global)?;
    Batch { reading, writing, reporter }.run(global.threads())
}
