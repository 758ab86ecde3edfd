//! The values that flags take.

use clap::ValueEnum;
use clap::builder::RangedI64ValueParser;
use telefax::tiff::Profile;
use telefax::{Alignment, BitOrder, Coding, Format, Resolution};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CodingName {
    /// Group 3, one-dimensional (also g3)
    #[value(aliases = ["g3", "g3-1d"])]
    Mh,
    /// Group 3, two-dimensional (also g3-2d)
    #[value(alias = "g3-2d")]
    Mr,
    /// Group 4, the smallest (also g4)
    #[value(alias = "g4")]
    Mmr,
    /// MH rows on bytes, without EOLs: TIFF Compression 2
    Rle,
}

impl CodingName {
    pub fn of(format: Format) -> Self {
        match format.coding() {
            Coding::Mh if !format.has_eol() && format.alignment() != Alignment::None => Self::Rle,
            Coding::Mh => Self::Mh,
            Coding::Mr => Self::Mr,
            _ => Self::Mmr,
        }
    }

    pub fn coding(self) -> Coding {
        match self {
            Self::Mh | Self::Rle => Coding::Mh,
            Self::Mr => Coding::Mr,
            Self::Mmr => Coding::Mmr,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum BitOrderName {
    /// The high bit, as in PDF and most TIFF files
    Msb,
    /// The low bit, as modems deliver it
    Lsb,
}

impl From<BitOrderName> for BitOrder {
    fn from(name: BitOrderName) -> Self {
        match name {
            BitOrderName::Msb => Self::MsbFirst,
            BitOrderName::Lsb => Self::LsbFirst,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ProfileName {
    /// To file: the picture's own size and resolution
    Archive,
    /// To send: RFC 3949 Profile F
    Fax,
    /// To send to anything: RFC 3949 Profile S
    FaxMinimal,
}

impl From<ProfileName> for Profile {
    fn from(name: ProfileName) -> Self {
        match name {
            ProfileName::Archive => Self::Archive,
            ProfileName::Fax => Self::Fax,
            ProfileName::FaxMinimal => Self::FaxMinimal,
        }
    }
}

pub fn positive() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..)
}

pub fn parse_dpi(text: &str) -> Result<Resolution, &'static str> {
    let numbers = |text: &str| {
        let (x, y) = text.split_once(['x', '×']).unwrap_or((text, text));
        Resolution::from_dpi(x.trim().parse().ok()?, y.trim().parse().ok()?)
    };
    match text.to_lowercase().as_str() {
        "standard" => Ok(Resolution::STANDARD),
        "fine" => Ok(Resolution::FINE),
        "superfine" => Ok(Resolution::SUPERFINE),
        text => numbers(text)
            .ok_or("expected pixels per inch, as 300 or 204x196, or standard, fine or superfine"),
    }
}
