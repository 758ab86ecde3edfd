//! What a file is, and what a page of it holds.

use std::fmt;

use crate::coded::CodedPage;
use crate::decode::DecodeOptions;
use crate::error::Result;
use crate::page::{Page, PageInfo};
#[cfg(feature = "image")]
use crate::raster::{Picture, Rendering};

/// The kinds of file. Each displays as one lower-case word, such as `tiff`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// TIFF, whose pages may be fax coded or not.
    Tiff,
    /// PDF, with the `pdf` feature.
    Pdf,
    /// PNG, JPEG, WebP, BMP, GIF, PBM, PGM or PPM, with the `image` feature.
    Picture,
    /// Coded rows with no container.
    Raw,
    /// The Structured Fax File of ISDN fax software.
    Sff,
    /// CALS Type 1.
    Cals,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What a page holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// Fax coded rows.
    Coded(CodedPage),
    /// Pixels that were stored in another way, or rendered.
    #[cfg(feature = "image")]
    Picture(Picture),
}

impl Content {
    /// The width and the height in stored pixels. For a raw stream, see [`CodedPage::height`].
    pub fn size(&self) -> (u32, u32) {
        match self {
            Self::Coded(page) => (page.width(), page.height()),
            #[cfg(feature = "image")]
            Self::Picture(picture) => (picture.width(), picture.height()),
        }
    }

    /// Resolution, orientation, tags and notes. Damage to coded rows shows only on decoding.
    pub fn info(&self) -> &PageInfo {
        match self {
            Self::Coded(page) => page.info(),
            #[cfg(feature = "image")]
            Self::Picture(picture) => picture.info(),
        }
    }

    /// The pixels, decoded if need be.
    ///
    /// # Errors
    /// As for [`CodedPage::decode`].
    #[cfg(feature = "image")]
    pub fn into_picture(self, options: &DecodeOptions) -> Result<Picture> {
        match self {
            Self::Coded(page) => page.decode(options).map(Picture::from),
            Self::Picture(picture) => Ok(picture),
        }
    }

    /// The pixels in black and white, as they are stored.
    ///
    /// # Errors
    /// As for [`CodedPage::decode`].
    pub fn into_page(self, options: &DecodeOptions) -> Result<Page> {
        match self {
            Self::Coded(page) => page.decode(options),
            #[cfg(feature = "image")]
            Self::Picture(picture) => picture.into_page(Rendering::Auto),
        }
    }
}

impl From<CodedPage> for Content {
    fn from(page: CodedPage) -> Self {
        Self::Coded(page)
    }
}

#[cfg(feature = "image")]
impl From<Picture> for Content {
    fn from(picture: Picture) -> Self {
        Self::Picture(picture)
    }
}

#[cfg(feature = "image")]
impl From<Page> for Content {
    fn from(page: Page) -> Self {
        Self::Picture(page.into())
    }
}
