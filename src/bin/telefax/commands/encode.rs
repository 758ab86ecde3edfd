//! `telefax encode`: pictures to a fax.

use clap::ValueEnum;
use telefax::document::{Content, Kind};
use telefax::raster::{FitOptions, Picture, Rendering};
use telefax::raw::Hints;
use telefax::{BitOrder, Format, Limits, Page, Paper, Resolution};

use super::fax_output::{FaxFormat, FaxOutput, assumed_resolution};
use crate::args::{
    CodingArgs, CodingName, GlobalArgs, InputArgs, OutputArgs, ProfileName, parse_dpi,
};
use crate::batch::{Batch, Made};
use crate::files::input::Reading;
use crate::report::{Failure, Outcome, Reporter};

/// Turn pictures into a fax TIFF, a PDF or a raw stream
///
/// Reads PNG, PBM, PGM, PPM, JPEG, BMP, GIF and TIFF, and faxes too. Black-and-white input passes
/// through exactly. The coding is MMR, or MH for the fax profiles and for a name ending in .g3.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  telefax encode scan.png -o scan.tif
  telefax encode page1.png page2.jpg -o letter.pdf
  telefax encode photo.jpg --profile fax -o send.tif
  telefax encode scans/ --coding g3 --dpi 300 -o 'faxes/{name}.tif'")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// The format of the output [default: by its extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<FaxFormat>,
    /// What the output is for. The fax profiles fit each picture to a fax page
    #[arg(long, default_value = "archive", ignore_case = true)]
    profile: ProfileName,
    /// The resolution to record, or for the fax profiles to scale to: X, XxY, standard, fine or superfine
    #[arg(long, visible_alias = "resolution", value_name = "X[xY]", value_parser = parse_dpi)]
    dpi: Option<Resolution>,
    /// For the fax profiles: the paper to fit to. Not every receiver takes B4 and A3
    #[arg(long, ignore_case = true)]
    paper: Option<PaperName>,
    /// How to make grey and colour black and white
    #[arg(long, value_name = "KIND", default_value = "auto", ignore_case = true)]
    render: RenderingName,
    /// Make every grey level under N black, from 0 to 255
    #[arg(long, value_name = "N", conflicts_with = "render")]
    threshold: Option<u8>,
    #[command(flatten)]
    coding: CodingArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum PaperName {
    A4,
    Letter,
    Legal,
    B4,
    A3,
}

#[derive(Clone, Copy, ValueEnum)]
enum RenderingName {
    /// Text by a local threshold, photographs dithered
    Auto,
    /// A local threshold everywhere
    Text,
    /// Dither everything
    Photo,
}

impl Args {
    fn rendering(&self) -> Rendering {
        match (self.threshold, self.render) {
            (Some(level), _) => Rendering::Threshold(level),
            (None, RenderingName::Auto) => Rendering::Auto,
            (None, RenderingName::Text) => Rendering::Text,
            (None, RenderingName::Photo) => Rendering::Photo,
        }
    }

    fn fit(&self) -> Outcome<Option<FitOptions>> {
        if self.profile == ProfileName::Archive {
            return match self.paper {
                Some(_) => Err(Failure::Usage("--paper needs --profile fax or fax-minimal".into())),
                None => Ok(None),
            };
        }
        let paper = self.paper.map(|name| match name {
            PaperName::A4 => Paper::A4,
            PaperName::Letter => Paper::Letter,
            PaperName::Legal => Paper::Legal,
            PaperName::B4 => Paper::B4,
            PaperName::A3 => Paper::A3,
        });
        let mut fit = FitOptions::new().with_minimal(self.profile == ProfileName::FaxMinimal);
        fit = self.dpi.map_or(fit, |resolution| fit.with_resolution(resolution));
        fit = paper.map_or(fit, |paper| fit.with_paper(paper));
        fit.check().map_err(|error| Failure::Usage(error.to_string()))?;
        Ok(Some(fit))
    }
}

pub fn run(args: &Args, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    let decoding = args.input.decoding(global);
    let (output, writing) = FaxOutput::new(&args.output, args.to, &args.coding, decoding)?;
    let of_profile =
        if args.profile == ProfileName::Archive { CodingName::Mmr } else { CodingName::Mh };
    let coding = args.coding.coding.or(output.named_coding).unwrap_or(of_profile);
    args.coding.check(Some(coding), output.container, args.profile)?;
    let bit_order = if args.profile == ProfileName::FaxMinimal {
        BitOrder::LsbFirst
    } else {
        BitOrder::MsbFirst
    };

    let defaults = Format::new(coding.coding()).with_bit_order(bit_order);
    let encoder = PageEncoder { args, output, defaults, fit: args.fit()?, limits: global.limits() };
    let reading = Reading {
        limits: global.limits(),
        hints: Hints::default(),
        pages: args.input.pages.as_ref(),
        takes_pictures: true,
    };
    let make = |content: Content, _: Kind, made: &mut Made| encoder.make(content, made);
    Batch { input: &args.input, reading, writing, make: &make, reporter }.run(global)
}

struct PageEncoder<'a> {
    args: &'a Args,
    output: FaxOutput<'a>,
    defaults: Format,
    fit: Option<FitOptions>,
    limits: Limits,
}

impl PageEncoder<'_> {
    fn make(&self, content: Content, made: &mut Made) -> telefax::Result<()> {
        let picture: Picture = content.into_picture(&self.output.decoding)?;
        made.note_damage(&picture.info().damage);
        made.is_lossy |= !picture.is_black_and_white();
        let pages = match &self.fit {
            Some(fit) => picture.into_fax_pages(fit, self.args.rendering(), self.limits)?,
            None => {
                let mut page = picture.into_page(self.args.rendering())?;
                page.info.resolution = self.args.dpi.or_else(|| resolution_with_unit(&page));
                vec![page]
            }
        };
        if pages.len() > 1 {
            made.notices.push(format!("it is too long for one page, and takes {}", pages.len()));
        }
        for page in pages {
            made.products.push(self.output.encode(&page, self.defaults)?);
        }
        Ok(())
    }
}

/// The page's resolution, or else an assumed one. Without a unit, only the pixels' shape is kept.
fn resolution_with_unit(page: &Page) -> Option<Resolution> {
    let assumed = assumed_resolution(page.bitmap.width())?;
    match page.info.resolution {
        Some(known) if known.has_unit() => Some(known),
        Some(shape) => {
            Resolution::from_dpi(assumed.x_dpi(), assumed.x_dpi() * shape.y_dpi() / shape.x_dpi())
                .or(Some(assumed))
        }
        None => Some(assumed),
    }
}
