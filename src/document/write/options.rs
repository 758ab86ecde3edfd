//! What a caller can ask of an output.

use std::path::Path;
use std::str::FromStr;

use super::format::FileFormat;
use crate::bitmap::Orientation;
use crate::cleanup::Cleanup;
use crate::codec::{BitOrder, Coding};
use crate::document::compression::Compression;
use crate::document::values::{
    about_option, number, one_of, option_name, positive, switch, unknown_option,
};
use crate::error::{Error, Result};
use crate::page::{Paper, Resolution};
use crate::raster::{FitOptions, Rendering};
use crate::tiff::Profile;

/// What to make of pages. With nothing set, fax coded pages are copied as they are wherever the
/// format can hold them, and others become MMR at their own size.
///
/// An option that concerns coding makes all pages be coded anew, apart from the bit order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WriteOptions {
    pub(super) format: FileFormat,
    /// The coding that a name ending in `.g3` or `.g4` promises.
    pub(super) named_coding: Option<Coding>,
    pub(super) profile: Profile,
    pub(in crate::document) recodes: bool,
    pub(in crate::document) resolution: Option<Resolution>,
    pub(super) paper: Option<Paper>,
    pub(in crate::document) rendering: Rendering,
    pub(super) cleanup: Cleanup,
    pub(super) compression: Option<Compression>,
    pub(super) k: Option<u32>,
    pub(super) smallest: bool,
    pub(super) bit_order: Option<BitOrder>,
    pub(super) byte_align: bool,
    pub(super) min_row_bits: Option<u16>,
    pub(super) rows_per_strip: Option<u32>,
    pub(super) bigtiff: bool,
    pub(super) as_stored: bool,
    pub(super) marks_damage: bool,
    /// The box that a grey preview is to fit.
    pub(super) preview_size: Option<(u32, u32)>,
    /// An input may be replaced even by an output that lacks some of it.
    pub(super) force: bool,
}

impl WriteOptions {
    /// The defaults for a format.
    pub fn new(format: FileFormat) -> Self {
        Self {
            format,
            named_coding: None,
            profile: Profile::Archive,
            recodes: false,
            resolution: None,
            paper: None,
            rendering: Rendering::Auto,
            cleanup: Cleanup::new(),
            compression: None,
            k: None,
            smallest: false,
            bit_order: None,
            byte_align: false,
            min_row_bits: None,
            rows_per_strip: None,
            bigtiff: false,
            as_stored: false,
            marks_damage: false,
            preview_size: None,
            force: false,
        }
    }

    /// The defaults for the format that the extension of `path` names, if it names one. `.g3`
    /// also asks for Group 3 and `.g4` for Group 4.
    pub fn for_path(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }

    /// The format of the output.
    pub fn format(&self) -> FileFormat {
        self.format
    }

    /// What the output is for.
    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// Sets what the output is for. The fax profiles fit each page to a fax page, in MH by default.
    #[must_use]
    pub fn with_profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Treats fax coded pages as pictures: they get the profile's coding, and a resolution if they
    /// have none. This is what sets `telefax encode` apart from `telefax convert`.
    #[must_use]
    pub fn with_recoding(self, recodes: bool) -> Self {
        Self { recodes, ..self }
    }

    /// Sets the resolution to record, to render a PDF at, or for the fax profiles to scale to.
    #[must_use]
    pub fn with_resolution(self, resolution: Resolution) -> Self {
        Self { resolution: Some(resolution), ..self }
    }

    /// For the fax profiles, sets the paper to fit to.
    #[must_use]
    pub fn with_paper(self, paper: Paper) -> Self {
        Self { paper: Some(paper), ..self }
    }

    /// Sets how grey and colour become black and white.
    #[must_use]
    pub fn with_rendering(self, rendering: Rendering) -> Self {
        Self { rendering, ..self }
    }

    /// Sets the steps of clean-up. A page that they leave as it is can still be copied.
    #[must_use]
    pub fn with_cleanup(self, cleanup: Cleanup) -> Self {
        Self { cleanup, ..self }
    }

    /// Sets the coding.
    #[must_use]
    pub fn with_coding(self, coding: impl Into<Compression>) -> Self {
        Self { compression: Some(coding.into()), ..self }
    }

    /// Sets which bit of a byte comes first.
    #[must_use]
    pub fn with_bit_order(self, bit_order: BitOrder) -> Self {
        Self { bit_order: Some(bit_order), ..self }
    }

    /// Sets any option by the name and the value that it has in the command. A name may also be in
    /// snake case or camel case. A switch is `true` or `false`.
    ///
    /// | For | Names |
    /// |---|---|
    /// | any format | `profile`, `dpi`, `paper`, `render`, `threshold`, `rotate`, `deskew`, `despeckle`, `drop-blank` |
    /// | TIFF, PDF and raw streams | `coding`, `k`, `smallest`, `bit-order`, `byte-align`, `min-row-bits` |
    /// | TIFF | `rows-per-strip`, `bigtiff` |
    /// | PNG and PBM | `as-stored`, and for PNG `mark-damage` and `fit` |
    /// | a file | `force`, to replace an input even if something of it is lost |
    ///
    /// # Errors
    /// If there is no such option, or it cannot have the value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        self.set_named(&option_name(name), value).map_err(|cause| about_option(name, &cause))
    }

    fn set_named(&mut self, name: &str, value: &str) -> Result<()> {
        use Paper::{A3, A4, B4, Legal, Letter};
        use Rendering::{Auto, Photo, Text};
        let papers = [("a4", A4), ("letter", Letter), ("legal", Legal), ("b4", B4), ("a3", A3)];
        let renderings = [("auto", Auto), ("text", Text), ("photo", Photo)];
        match name {
            "profile" => self.profile = value.parse()?,
            "dpi" => self.resolution = Some(value.parse()?),
            "paper" => self.paper = Some(one_of(value, &papers)?),
            "render" => self.rendering = one_of(value, &renderings)?,
            "threshold" => self.rendering = Rendering::Threshold(number(value, 0..=u8::MAX)?),
            "rotate" => self.cleanup = self.cleanup.with_rotation(rotation(value)?),
            "deskew" => self.cleanup = self.cleanup.with_deskew(switch(value)?),
            "despeckle" => self.cleanup = self.cleanup.with_despeckle(switch(value)?),
            "drop-blank" => self.cleanup = self.cleanup.with_drop_blank(switch(value)?),
            "fit" => self.preview_size = Some(size(value)?),
            "coding" => self.compression = Some(value.parse()?),
            "k" => self.k = Some(positive(value)?),
            "smallest" => self.smallest = switch(value)?,
            "bit-order" => self.bit_order = Some(value.parse()?),
            "byte-align" => self.byte_align = switch(value)?,
            "min-row-bits" => self.min_row_bits = Some(number(value, 0..=u16::MAX)?),
            "rows-per-strip" => self.rows_per_strip = Some(positive(value)?),
            "bigtiff" => self.bigtiff = switch(value)?,
            "as-stored" => self.as_stored = switch(value)?,
            "mark-damage" => self.marks_damage = switch(value)?,
            "force" => self.force = switch(value)?,
            _ => return Err(unknown_option()),
        }
        Ok(())
    }

    /// The fax page to fit to, if the profile asks for one.
    pub(in crate::document) fn fit(&self) -> Option<FitOptions> {
        let mut fit = FitOptions::new().with_minimal(self.profile == Profile::FaxMinimal);
        fit = self.resolution.map_or(fit, |resolution| fit.with_resolution(resolution));
        fit = self.paper.map_or(fit, |paper| fit.with_paper(paper));
        (self.profile != Profile::Archive).then_some(fit)
    }
}

fn rotation(text: &str) -> Result<Orientation> {
    let rotation = text.parse().ok().and_then(Orientation::from_degrees);
    rotation.ok_or_else(|| Error::invalid_argument("expected 90, 180 or 270"))
}

fn size(text: &str) -> Result<(u32, u32)> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    let size = positive(width).ok().zip(positive(height).ok());
    size.ok_or_else(|| Error::invalid_argument("expected a size in pixels, as 200x300"))
}

/// Reads an extension, as [`for_path`](Self::for_path) does.
impl FromStr for WriteOptions {
    type Err = Error;

    fn from_str(extension: &str) -> Result<Self> {
        let named_coding = one_of(extension, &[("g3", Coding::Mh), ("g4", Coding::Mmr)]).ok();
        Ok(Self { named_coding, ..Self::new(extension.parse()?) })
    }
}

impl From<FileFormat> for WriteOptions {
    fn from(format: FileFormat) -> Self {
        Self::new(format)
    }
}
