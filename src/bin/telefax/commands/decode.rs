//! `telefax decode`: a fax to pictures.

use clap::ValueEnum;
use telefax::Resolution;
use telefax::document::{Content, Kind};
use telefax::raster::{self, Rendering};

use crate::args::{GlobalArgs, InputArgs, OutputArgs, RawArgs, parse_dpi};
use crate::batch::{Batch, Made};
use crate::files::destination::Writing;
use crate::files::input::Reading;
use crate::files::naming::FileFormat;
use crate::files::sink::Product;
use crate::report::{Failure, Outcome, Reporter};

/// Turn a fax TIFF, a scanned PDF or a raw stream into PNG or PBM
///
/// A PBM holds all pages end to end. Several pages to one PNG name are numbered: out-1.png, out-2.png.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  telefax decode fax.tif -o page.png
  telefax decode inbox/ -o 'png/{name}-{page}.png'
  telefax decode noisy.tif --mark-damage -o check.png
  telefax decode image.ccitt --coding g4 --width 2480 -o - | pamfile")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// The format of the output [default: by its extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<PictureFormat>,
    /// Give the exact stored pixels: do not turn the page upright, or repeat rows where pixels are 2:1
    #[arg(long)]
    as_stored: bool,
    /// Write a PNG with the repaired, concealed and missing rows tinted
    #[arg(long)]
    mark_damage: bool,
    /// Take the fax to have this resolution: X, XxY, standard, fine or superfine
    #[arg(long, visible_alias = "resolution", value_name = "X[xY]", value_parser = parse_dpi)]
    dpi: Option<Resolution>,
    #[command(flatten)]
    raw: RawArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum PictureFormat {
    Png,
    Pbm,
}

pub fn run(args: &Args, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    use FileFormat::{Pbm, Png};
    let writes = if args.mark_damage { [Png, Pbm] } else { [Pbm, Png] };
    let format = match args.to {
        Some(PictureFormat::Png) => Png,
        Some(PictureFormat::Pbm) => Pbm,
        None => FileFormat::named_by(args.output.output.as_deref(), &writes, Png)?,
    };
    if args.mark_damage && format != Png {
        return Err(Failure::Usage("--mark-damage needs a PNG as output".into()));
    }
    let decoding = args.input.decoding(global);

    let make = |content: Content, _: Kind, made: &mut Made| {
        let picture = content.into_picture(&decoding)?;
        made.note_colour(&picture);
        let mut page = picture.into_page(Rendering::Auto)?;
        page.info.resolution = args.dpi.or(page.info.resolution);
        made.note_damage(&page.info.damage);
        let mut png = Vec::new();
        if args.mark_damage && args.as_stored {
            raster::write_marked_png(&mut png, &page)?;
        } else if args.mark_damage {
            raster::write_marked_png_for_display(&mut png, &page)?;
        } else {
            let page = if args.as_stored { page } else { page.for_display()? };
            if format == Pbm {
                made.products.push(Product::Bitmap(page.bitmap));
                return Ok(());
            }
            raster::write_png(&mut png, &page)?;
        }
        made.products.push(Product::Png(png));
        Ok(())
    };
    let reading = Reading {
        limits: global.limits(),
        hints: args.raw.hints(),
        pages: args.input.pages.as_ref(),
        takes_pictures: false,
    };
    let writing = Writing::new(&args.output, format)?;
    Batch { input: &args.input, reading, writing, make: &make, reporter }.run(global)
}
