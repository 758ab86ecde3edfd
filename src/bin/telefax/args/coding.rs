//! The flags that say how `encode` and `convert` code their pages.

use telefax::{Alignment, BitOrder, Container, EncodeOptions, Format};

use super::values::{BitOrderName, CodingName, ProfileName, positive};
use crate::report::{Failure, Outcome};

#[derive(clap::Args)]
#[command(next_help_heading = "Coding of the output")]
pub struct CodingArgs {
    /// The coding
    #[arg(long, ignore_case = true)]
    pub coding: Option<CodingName>,
    /// For MR: make at least every Kth row one-dimensional [default: by the resolution]
    #[arg(long, value_parser = positive())]
    k: Option<u32>,
    /// For MR: choose the one-dimensional rows that make the page shortest
    #[arg(long)]
    smallest: bool,
    /// Which bit of a byte comes first
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    pub bit_order: Option<BitOrderName>,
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
    pub bigtiff: bool,
}

impl CodingArgs {
    /// Whether any flag asks for what only new code words can give.
    pub fn needs_recoding(&self) -> bool {
        self.coding.is_some()
            || self.k.is_some()
            || self.smallest
            || self.byte_align
            || self.min_row_bits.is_some()
            || self.rows_per_strip.is_some()
    }

    /// The options for a page, with what no flag gives taken from `defaults`.
    pub fn options(&self, defaults: Format, container: Container) -> EncodeOptions {
        let name = self.coding.unwrap_or(CodingName::of(defaults));
        let mut format = match (name, container) {
            (CodingName::Rle, _) => Format::rle(),
            (_, Container::Tiff) => Format::tiff(name.coding()),
            _ => Format::new(name.coding()),
        };
        format = format.with_bit_order(self.bit_order.map_or(defaults.bit_order(), BitOrder::from));
        // TIFF has no flag for MMR rows that start on bytes.
        let can_align = name != CodingName::Mmr || container != Container::Tiff;
        let had_fill =
            format.has_eol() && defaults.has_eol() && defaults.alignment() == Alignment::Byte;
        if (self.byte_align || had_fill) && can_align {
            format = format.with_alignment(Alignment::Byte);
        }
        format = self.k.map_or(format, |k| format.with_k(k));
        let options = EncodeOptions::new(format.with_min_row_bits(self.min_row_bits.unwrap_or(0)));
        match self.rows_per_strip.filter(|_| container == Container::Tiff) {
            Some(rows) => options.with_rows_per_strip(rows).with_smallest(self.smallest),
            None => options.with_smallest(self.smallest),
        }
    }

    /// Refuses flags that the output cannot honour. `coding` is that of all pages, if it is known.
    pub fn check(
        &self,
        coding: Option<CodingName>,
        container: Container,
        profile: ProfileName,
    ) -> Outcome {
        use CodingName::{Mh, Mmr, Mr, Rle};
        let (is_tiff, minimal) = (container == Container::Tiff, profile == ProfileName::FaxMinimal);
        let is_fax = profile != ProfileName::Archive;
        let conflicts = [
            (
                self.k.is_some() && coding.is_some_and(|coding| coding != Mr),
                "--k needs --coding mr",
            ),
            (
                self.min_row_bits.is_some() && matches!(coding, Some(Mmr | Rle)),
                "--min-row-bits needs --coding mh or mr",
            ),
            (
                self.byte_align && is_tiff && coding == Some(Mmr),
                "in TIFF, --byte-align needs --coding mh or mr",
            ),
            (
                (self.rows_per_strip.is_some() || self.bigtiff) && !is_tiff,
                "--rows-per-strip and --bigtiff need a TIFF as output",
            ),
            (
                self.bit_order == Some(BitOrderName::Lsb) && container == Container::Pdf,
                "PDF cannot hold --bit-order lsb",
            ),
            (is_fax && coding == Some(Rle), "the fax profiles do not allow --coding rle"),
            (is_fax && self.bigtiff, "the fax profiles do not allow --bigtiff"),
            (minimal && coding != Some(Mh), "--profile fax-minimal allows only --coding mh"),
            (
                minimal && self.bit_order == Some(BitOrderName::Msb),
                "--profile fax-minimal allows only --bit-order lsb",
            ),
            (
                minimal && self.rows_per_strip.is_some(),
                "--profile fax-minimal allows only one strip a page",
            ),
        ];
        match conflicts.into_iter().find(|(applies, _)| *applies) {
            Some((_, message)) => Err(Failure::Usage(message.into())),
            None => Ok(()),
        }
    }
}
