//! Fax pages for the `image` crate.

use std::io::Seek;

use image::error::{DecodingError, ImageFormatHint, LimitError, LimitErrorKind};
use image::hooks::{self, GenericReader};
use image::{ColorType, ExtendedColorType, ImageError, ImageFormat, ImageReader, ImageResult};

use super::reader::Reader;
use crate::coded::CodedPage;
use crate::decode::DecodeOptions;
use crate::error::{Error, ErrorKind};
use crate::ifd::SIGNATURES;
use crate::row::PixelFormat;

/// Decodes a page for the `image` crate, as 8-bit grey in its stored size.
///
/// That crate has no place for a damage report. To learn of damage, decode with
/// [`OnDamage::Fail`](crate::OnDamage::Fail), or [`verify`](CodedPage::verify) the page first.
#[derive(Clone, Debug)]
pub struct ImageDecoder {
    page: CodedPage,
    options: DecodeOptions,
}

impl ImageDecoder {
    /// A decoder of a page from any source.
    pub fn new(page: CodedPage, options: &DecodeOptions) -> Self {
        Self { page, options: *options }
    }
}

impl image::ImageDecoder for ImageDecoder {
    fn dimensions(&self) -> (u32, u32) {
        (self.page.width, self.page.height)
    }

    fn color_type(&self) -> ColorType {
        ColorType::L8
    }

    fn original_color_type(&self) -> ExtendedColorType {
        ExtendedColorType::L1
    }

    fn orientation(&mut self) -> ImageResult<image::metadata::Orientation> {
        let orientation = image::metadata::Orientation::from_exif(self.page.info.orientation as u8);
        Ok(orientation.unwrap_or(image::metadata::Orientation::NoTransforms))
    }

    fn read_image(self, buffer: &mut [u8]) -> ImageResult<()> {
        let bitmap = self.page.decode(&self.options).map_err(image_error)?.bitmap;
        let mut rows = (0..).zip(buffer.chunks_mut(bitmap.width() as usize));
        rows.try_for_each(|(y, row)| bitmap.paint_row(y, row, PixelFormat::Grey))
            .map_err(image_error)
    }

    fn read_image_boxed(self: Box<Self>, buffer: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(buffer)
    }
}

fn image_error(error: Error) -> ImageError {
    match error.kind() {
        ErrorKind::Limit => {
            ImageError::Limits(LimitError::from_kind(LimitErrorKind::DimensionError))
        }
        _ => ImageError::Decoding(DecodingError::new(
            ImageFormatHint::Exact(ImageFormat::Tiff),
            error,
        )),
    }
}

/// Makes `image::open` and `image::load_from_memory` read the first page of a fax TIFF with
/// telefax. Other TIFF files still go to the `image` crate's own decoder, if it has one.
///
/// Returns false, and changes nothing, if TIFF has a hook already.
///
/// ```no_run
/// use telefax::{DecodeOptions, OnDamage};
///
/// telefax::tiff::register_image_hook(&DecodeOptions::new().with_on_damage(OnDamage::Fail));
/// let first_page = image::open("fax.tif")?;
/// # Ok::<(), image::ImageError>(())
/// ```
pub fn register_image_hook(options: &DecodeOptions) -> bool {
    const EXTENSIONS: [&str; 2] = ["tif", "tiff"];
    if EXTENSIONS.iter().any(|extension| hooks::decoding_hook_registered(extension.as_ref())) {
        return false;
    }
    let options = *options;
    for extension in EXTENSIONS {
        hooks::register_decoding_hook(
            extension.into(),
            Box::new(move |file| decoder_for(file, &options)),
        );
    }
    for (signature, ..) in SIGNATURES {
        hooks::register_format_detection_hook(EXTENSIONS[0].into(), signature, None);
    }
    true
}

fn decoder_for<'a>(
    mut file: GenericReader<'a>,
    options: &DecodeOptions,
) -> ImageResult<Box<dyn image::ImageDecoder + 'a>> {
    match Reader::with_options(&mut file, options).and_then(|mut reader| reader.coded_page(0)) {
        Ok(page) => Ok(Box::new(ImageDecoder::new(page, options))),
        Err(error) if error.kind() == ErrorKind::Unsupported => {
            file.rewind()?;
            // A format that is given, and not found from a name, passes the hooks by.
            Ok(Box::new(ImageReader::with_format(file, ImageFormat::Tiff).into_decoder()?))
        }
        Err(error) => Err(image_error(error)),
    }
}
