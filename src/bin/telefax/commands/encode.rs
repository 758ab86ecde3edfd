//! `telefax encode`: pictures and PDFs to a fax.

use telefax::document::FileFormat::{Pdf, Raw, Tiff};

use crate::args::values::{fax_formats, profiles, renderings};
use crate::args::{CleanupArgs, CodingArgs, GlobalArgs, InputArgs, Named, OutputArgs};
use crate::batch::Batch;
use crate::files::destination::Writing;
use crate::files::input::Reading;
use crate::report::{Outcome, Reporter};

/// Turn pictures and PDFs into a fax TIFF, a PDF or a raw stream
///
/// Reads PNG, PBM, PGM, PPM, JPEG, WebP, BMP, GIF, TIFF and PDF, and faxes too. Black-and-white input
/// passes through exactly. The coding is MMR, or MH for the fax profiles and a name ending in .g3.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  telefax encode scan.png -o scan.tif
  telefax encode page1.png page2.jpg -o letter.pdf
  telefax encode letter.pdf --profile fax -o send.tif
  telefax encode scans/ --coding g3 --dpi 300 -o 'faxes/{name}.tif'")]
pub struct Args {
    /// The format of the output [default: by its extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = fax_formats())]
    to: Option<String>,
    /// What the output is for. The fax profiles fit each page to a fax page [default: archive]
    #[arg(long, ignore_case = true, value_parser = profiles())]
    profile: Option<String>,
    /// The resolution to record, to render a PDF at, or for the fax profiles to scale to: X, XxY, standard, fine or superfine
    #[arg(long, visible_alias = "resolution", value_name = "X[xY]")]
    dpi: Option<String>,
    /// For the fax profiles: the paper to fit to. Not every receiver takes B4 and A3
    #[arg(long, ignore_case = true, value_parser = ["a4", "letter", "legal", "b4", "a3"])]
    paper: Option<String>,
    /// How to make grey and colour black and white [default: auto]
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = renderings(), help_heading = "Black and white")]
    render: Option<String>,
    /// Make every grey level under N black, from 0 to 255
    #[arg(long, value_name = "N", conflicts_with = "render", help_heading = "Black and white")]
    threshold: Option<u8>,
    #[command(flatten)]
    cleanup: CleanupArgs,
    #[command(flatten)]
    coding: CodingArgs,
    #[command(flatten, next_help_heading = None)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    let named = Named::default()
        .with("profile", &args.profile)
        .with("dpi", &args.dpi)
        .with("paper", &args.paper)
        .with("render", &args.render)
        .with("threshold", &args.threshold)
        .and(args.coding.named())
        .and(args.cleanup.named());
    let options = args.output.options(args.to.as_deref(), &[Tiff, Pdf, Raw], Tiff)?;
    let writing = Writing::new(&args.output, options.with_recoding(true), &named)?;
    let reading = Reading::new(&args.input, Named::default(), global)?.with_pictures();
    Batch { reading, writing, reporter }.run(global.threads())
}
