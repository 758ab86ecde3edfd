//! The output of `encode` and `convert`: a TIFF, a PDF or a raw stream.

use std::path::Path;

use clap::ValueEnum;
use telefax::{CodedPage, Container, DecodeOptions, Format, Page, Resolution};

use crate::args::{CodingArgs, CodingName, OutputArgs};
use crate::files::destination::Writing;
use crate::files::naming::{FileFormat, extension_of};
use crate::files::sink::Product;
use crate::report::Outcome;

#[derive(Clone, Copy, ValueEnum)]
pub enum FaxFormat {
    #[value(alias = "tif")]
    Tiff,
    Pdf,
    /// The coded rows and their end mark, with no container
    Raw,
}

pub struct FaxOutput<'a> {
    pub container: Container,
    /// The coding that a name ending in `.g3` or `.g4` promises.
    pub named_coding: Option<CodingName>,
    pub coding: &'a CodingArgs,
    pub decoding: DecodeOptions,
}

impl<'a> FaxOutput<'a> {
    pub fn new(
        output: &OutputArgs,
        to: Option<FaxFormat>,
        coding: &'a CodingArgs,
        decoding: DecodeOptions,
    ) -> Outcome<(Self, Writing)> {
        use FileFormat::{Pdf, Raw, Tiff};
        let format = match to {
            Some(FaxFormat::Tiff) => Tiff,
            Some(FaxFormat::Pdf) => Pdf,
            Some(FaxFormat::Raw) => Raw,
            None => FileFormat::named_by(output.output.as_deref(), &[Tiff, Pdf, Raw], Tiff)?,
        };
        let container = match format {
            Tiff => Container::Tiff,
            Pdf => Container::Pdf,
            _ => Container::Raw,
        };
        let named_coding =
            match extension_of(output.output.as_deref().unwrap_or(Path::new(""))).as_str() {
                "g3" if format == Raw => Some(CodingName::Mh),
                "g4" if format == Raw => Some(CodingName::Mmr),
                _ => None,
            };
        let mut writing = Writing::new(output, format)?;
        writing.bigtiff = coding.bigtiff;
        Ok((Self { container, named_coding, coding, decoding }, writing))
    }

    /// Codes pixels, with what no flag gives taken from `defaults`.
    pub fn encode(&self, page: &Page, defaults: Format) -> telefax::Result<Product> {
        self.product(CodedPage::encode(page, self.coding.options(defaults, self.container))?)
    }

    /// Codes a page anew, with what no flag gives taken from `defaults`.
    pub fn recode(&self, page: &CodedPage, defaults: Format) -> telefax::Result<CodedPage> {
        page.recode(self.coding.options(defaults, self.container), &self.decoding)
    }

    /// Makes the page fit the container now, on this thread, and not while others wait to write.
    pub fn product(&self, page: CodedPage) -> telefax::Result<Product> {
        page.prepare_for(self.container, &self.decoding).map(Product::Coded)
    }
}

/// The resolution to record when the input has none: a fax's for a page of a fax's width, and
/// otherwise the nearest with square pixels.
pub fn assumed_resolution(width: u32) -> Option<Resolution> {
    match width {
        1728 | 2048 | 2432 => Some(Resolution::FINE),
        _ => Resolution::from_dpi(200.0, 200.0),
    }
}
