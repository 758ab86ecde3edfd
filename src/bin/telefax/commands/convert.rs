//! `telefax convert`: faxes to faxes, without loss.

use telefax::document::{Content, Kind};
use telefax::raster::Rendering;
use telefax::{CodedPage, Coding, Container, Format, OnDamage, Resolution};

use super::fax_output::{FaxFormat, FaxOutput, assumed_resolution};
use crate::args::{
    BitOrderName, CodingArgs, CodingName, GlobalArgs, InputArgs, OutputArgs, ProfileName, RawArgs,
    parse_dpi, positive,
};
use crate::batch::{Batch, Made};
use crate::files::input::Reading;
use crate::files::sink::Product;
use crate::report::{Failure, Outcome, Reporter, counted};

/// Merge, split, pick and recode faxes, or move them between TIFF, PDF and raw streams
///
/// Unless a flag asks for another coding, the coded data is copied as it is wherever the output can
/// hold it. Resolution, orientation and descriptive tags are kept. The output may be an input.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  telefax convert a.tif b.tif -o both.tif             merge
  telefax convert all.tif -o 'page-{page:03}.tif'     split
  telefax convert all.tif --pages 8,2-3 -o some.pdf   pick, as PDF
  telefax convert fax.tif --coding g4 -o fax.tif      recode in place
  telefax convert modem.g3 --dpi standard -o fax.tif  a raw stream")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// The format of the output [default: by its extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<FaxFormat>,
    /// The resolution to record: X, XxY, standard, fine or superfine
    #[arg(long, visible_alias = "resolution", value_name = "X[xY]", value_parser = parse_dpi)]
    dpi: Option<Resolution>,
    #[command(flatten)]
    coding: CodingArgs,
    #[command(flatten)]
    raw: RawInputArgs,
}

/// As [`RawArgs`], under names that the output's flags do not have.
#[derive(clap::Args)]
#[command(next_help_heading = "Raw input (what is not given is detected)")]
struct RawInputArgs {
    /// Its coding
    #[arg(long, value_name = "CODING", ignore_case = true)]
    input_coding: Option<CodingName>,
    /// Pixels in a row
    #[arg(long, value_name = "N", value_parser = positive())]
    width: Option<u32>,
    /// The number of rows
    #[arg(long, value_name = "N", value_parser = positive())]
    height: Option<u32>,
    /// Which bit of a byte comes first
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    input_bit_order: Option<BitOrderName>,
    /// Rows are padded to whole bytes
    #[arg(long)]
    input_byte_align: bool,
}

pub fn run(args: &Args, global: &GlobalArgs, reporter: &Reporter) -> Outcome {
    let decoding = args.input.decoding(global);
    let (output, writing) = FaxOutput::new(&args.output, args.to, &args.coding, decoding)?;
    args.coding.check(args.coding.coding, output.container, ProfileName::Archive)?;
    let RawInputArgs {
        input_coding: coding,
        width,
        height,
        input_bit_order: bit_order,
        input_byte_align: byte_align,
    } = args.raw;
    let hints = RawArgs { coding, width, height, bit_order, byte_align, k: None }.hints();

    let converter = PageConverter { args, output };
    let reading = Reading {
        limits: global.limits(),
        hints,
        pages: args.input.pages.as_ref(),
        takes_pictures: false,
    };
    let make = |content: Content, kind: Kind, made: &mut Made| converter.make(content, kind, made);
    Batch { input: &args.input, reading, writing, make: &make, reporter }.run(global)
}

struct PageConverter<'a> {
    args: &'a Args,
    output: FaxOutput<'a>,
}

impl PageConverter<'_> {
    fn make(&self, content: Content, kind: Kind, made: &mut Made) -> telefax::Result<()> {
        let product = match content {
            Content::Coded(mut page) => {
                let assumed = assumed_resolution(page.width()).filter(|_| kind == Kind::Raw);
                page.info_mut().resolution = self.args.dpi.or(page.info().resolution).or(assumed);
                self.convert(page, kind, made)?
            }
            other => {
                let picture = other.into_picture(&self.output.decoding)?;
                made.note_colour(&picture);
                let mut page = picture.into_page(Rendering::Auto)?;
                page.info.resolution = self.args.dpi.or(page.info.resolution);
                let coding = self.output.named_coding.map_or(Coding::Mmr, CodingName::coding);
                self.output.encode(&page, coding.into())?
            }
        };
        made.products.push(product);
        Ok(())
    }

    fn convert(
        &self,
        mut page: CodedPage,
        kind: Kind,
        made: &mut Made,
    ) -> telefax::Result<Product> {
        let flags = &self.args.coding;
        let is_group_4 = |coding: Coding| coding == Coding::Mmr;
        let own = CodingName::of(page.format());
        let renamed = self.output.named_coding.map(CodingName::coding).filter(|&named| {
            is_group_4(named) != is_group_4(own.coding()) || own == CodingName::Rle
        });
        if let Some(coding) = flags.coding.map(CodingName::coding).or(renamed) {
            return self.recoded(&page, coding.into(), made);
        }
        if flags.needs_recoding() {
            if let Err(Failure::Usage(why)) =
                flags.check(Some(own), self.output.container, ProfileName::Archive)
            {
                made.notices.push(format!("it is {}, and {why}", own.coding()));
            }
            return self.recoded(&page, page.format(), made);
        }

        // A copy only has to know whether there is damage, so it does not search for a repair.
        let is_strict = self.args.input.is_strict();
        let cheaply = self.output.decoding.with_on_damage(if is_strict {
            OnDamage::Fail
        } else {
            OnDamage::Conceal
        });
        page.verify(&cheaply)?;
        if let Some((first, _)) = page.info().damage.spans().next() {
            let keeps_container = kind == Kind::Tiff && self.output.container == Container::Tiff;
            if !keeps_container || self.args.input.on_damage.is_some() {
                return self.recoded(&page, page.format(), made);
            }
            made.damage.push(format!(
                "{} from row {} on, copied as they are; --on-damage repair mends them",
                counted(page.info().damage.row_count() as usize, "damaged row"),
                first.start
            ));
        }
        if let Some(order) = flags.bit_order {
            page.set_bit_order(order.into());
        }
        page.prepare_for(self.output.container, &cheaply).map(Product::Coded)
    }

    fn recoded(
        &self,
        page: &CodedPage,
        defaults: Format,
        made: &mut Made,
    ) -> telefax::Result<Product> {
        let page = self.output.recode(page, defaults)?;
        made.note_damage(&page.info().damage);
        self.output.product(page)
    }
}
