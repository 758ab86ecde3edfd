//! A page that is still coded: what readers give, writers take, and threads pass between them.

mod container;
mod decode;
mod encode;
mod extra_rows;

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use core::time::Duration;

pub use container::Container;
pub use encode::{EncodeOptions, encode};

use crate::codec::{BitOrder, Format};
use crate::error::{Error, Result};
use crate::limits::check_width;
use crate::page::PageInfo;

/// How a page is cut into segments, each of which is coded on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Strips {
        rows: u32,
    },
    /// Left to right, then top to bottom. Those at the edges overhang the page.
    #[cfg_attr(not(feature = "tiff"), expect(dead_code, reason = "only TIFF has tiles"))]
    Tiles {
        width: u32,
        height: u32,
    },
}

/// A page as a file holds it: its coded data, and all that is needed to decode it.
///
/// It can be copied from file to file as it is, recoded without touching pixels, or decoded.
///
/// ```
/// use telefax::{Bitmap, CodedPage, Coding, DecodeOptions, Page};
///
/// let page = Page::new(Bitmap::from_fn(1728, 100, |x, y| x / 50 == y / 3)?);
/// let group3 = CodedPage::encode(&page, Coding::Mh)?;
/// let group4 = group3.recode(Coding::Mmr, &DecodeOptions::new())?;
/// assert!(group4.data().len() < group3.data().len());
/// assert_eq!(group4.decode(&DecodeOptions::new())?, page);
/// # Ok::<(), telefax::Error>(())
/// ```
#[derive(Clone)]
pub struct CodedPage {
    pub(crate) format: Format,
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// False if the height was only found by counting rows, which damage makes uncertain.
    pub(crate) height_is_stated: bool,
    pub(crate) layout: Layout,
    pub(crate) data: Vec<u8>,
    pub(crate) segments: Vec<Range<usize>>,
    /// White runs stand for black.
    pub(crate) inverted: bool,
    /// The data may use uncompressed mode, which a TIFF must announce.
    pub(crate) has_uncompressed_mode: bool,
    /// The page's place in its file, for error messages.
    pub(crate) index: Option<usize>,
    /// False if so many pages share the data that damage in it is an error.
    pub(crate) may_recover: bool,
    pub(crate) info: PageInfo,
    pub(crate) condition: Condition,
}

/// What is known about the soundness of the coded data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Unknown,
    /// It decodes without error.
    Sound,
    /// It is sound, it is just as its format says, and any decoder reads it.
    Plain,
    /// It holds the errors that the damage report lists.
    Damaged,
}

impl CodedPage {
    /// A page of one stream whose format and size are known, such as an image in a PDF.
    ///
    /// # Errors
    /// If the width or the height is 0, or the width is over 16,777,216.
    pub fn from_stream(
        data: impl Into<Vec<u8>>,
        format: impl Into<Format>,
        width: u32,
        height: u32,
    ) -> Result<Self> {
        check_width(width)?;
        if height == 0 {
            return Err(Error::no_rows());
        }
        let data = data.into();
        let segments = core::iter::once(0..data.len()).collect();
        Ok(Self { data, segments, ..Self::empty(format.into(), width, height) })
    }

    /// A page of one strip that has no data yet.
    pub(crate) fn empty(format: Format, width: u32, height: u32) -> Self {
        Self {
            format,
            width,
            height,
            height_is_stated: true,
            layout: Layout::Strips { rows: height },
            data: Vec::new(),
            segments: Vec::new(),
            inverted: false,
            has_uncompressed_mode: false,
            index: None,
            may_recover: true,
            info: PageInfo::default(),
            condition: Condition::Unknown,
        }
    }

    /// Pixels in a row.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows. Unless it [is stated](Self::is_height_stated), a damaged page may
    /// decode to another.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// False for a page of a raw stream whose rows were only counted. Damage is concealed for
    /// that count, and a repair may find more rows or fewer. [`verify`](Self::verify) counts anew.
    pub fn is_height_stated(&self) -> bool {
        self.height_is_stated
    }

    /// The coding and framing of the data.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The coded data, with its strips or tiles end to end. Each is a stream of its own, and may
    /// lack an end mark; [`prepare_for`](Self::prepare_for) [`Container::Raw`] makes one whole stream.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// The data of each strip or tile.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.segments.iter().map(|range| &self.data[range.clone()])
    }

    /// The width and height of each strip or tile. The last strip may have fewer rows, and the
    /// tiles at the right and the foot may overhang the page.
    pub fn segment_size(&self) -> (u32, u32) {
        let (width, _, height) = self.layout.as_column(self.width, self.height);
        (width, height)
    }

    /// Whether the page is cut into tiles and not strips.
    pub fn is_tiled(&self) -> bool {
        matches!(self.layout, Layout::Tiles { .. })
    }

    /// Whether the data is a negative, in which white runs stand for black. Decoding undoes that.
    pub fn is_inverted(&self) -> bool {
        self.inverted
    }

    /// How long the coded data takes on a line of this speed, such as 14,400. The handshakes of
    /// the call, and any fill that a slow receiver asks for, come on top.
    pub fn line_time(&self, bits_per_second: u32) -> Duration {
        let bytes: usize = self.segments().map(<[u8]>::len).sum();
        Duration::from_secs(bytes as u64 * 8) / bits_per_second.max(1)
    }

    /// Resolution, orientation and tags; and, after [`verify`](Self::verify) or a recoding, damage.
    pub fn info(&self) -> &PageInfo {
        &self.info
    }

    /// The same, to change.
    pub fn info_mut(&mut self) -> &mut PageInfo {
        &mut self.info
    }

    /// Changes the order of the bits in each byte of the data.
    pub fn set_bit_order(&mut self, bit_order: BitOrder) {
        if self.format.bit_order != bit_order {
            crate::bits::reverse_each_byte(&mut self.data);
            self.format.bit_order = bit_order;
        }
    }
}

impl fmt::Debug for CodedPage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CodedPage")
            .field("width", &self.width)
            .field("height", &self.height)
            .field("format", &self.format)
            .field("bytes", &self.data.len())
            .field("info", &self.info)
            .finish_non_exhaustive()
    }
}
