//! The formats that can be written, and their extensions.

use std::str::FromStr;

use crate::coded::Container;
use crate::document::values::one_of;
use crate::error::{Error, Result};
use crate::page::{Note, NoteKind};

/// The formats that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileFormat {
    /// Fax coded TIFF.
    Tiff,
    /// PDF of fax coded images, with the `pdf` feature.
    Pdf,
    /// Coded rows and their end mark, with pages end to end.
    Raw,
    /// PNG, which holds one page.
    Png,
    /// Binary PBM, with pages end to end.
    Pbm,
}

impl FileFormat {
    /// The extensions of its files, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Tiff => &["tif", "tiff"],
            Self::Pdf => &["pdf"],
            Self::Raw => &["fax", "g3", "g4", "raw", "ccitt", "bin"],
            Self::Png => &["png"],
            Self::Pbm => &["pbm", "pnm"],
        }
    }

    /// `None` for the formats that hold pixels.
    pub(super) fn container(self) -> Option<Container> {
        match self {
            Self::Tiff => Some(Container::Tiff),
            Self::Pdf => Some(Container::Pdf),
            Self::Raw => Some(Container::Raw),
            Self::Png | Self::Pbm => None,
        }
    }

    /// Nobody expects a PNG or a PBM to hold more than pixels.
    pub(super) fn is_worth_telling(self, note: &Note) -> bool {
        note.kind() != NoteKind::Dropped || self.container().is_some()
    }
}

/// Reads any of the [`extensions`](Self::extensions).
impl FromStr for FileFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = |format: Self| format.extensions().iter().map(move |name| (*name, format));
        let all = [Self::Tiff, Self::Pdf, Self::Raw, Self::Png, Self::Pbm];
        one_of(text, &all.into_iter().flat_map(named).collect::<Vec<_>>())
    }
}
