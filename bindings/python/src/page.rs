//! A page as it is stored, and a page's pixels.

use std::collections::BTreeMap;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use telefax::cleanup::Cleanup;
use telefax::document::{self, Compression};
use telefax::raster::Picture;
use telefax::{Bitmap, CodedPage, DecodeOptions, Orientation, Page, PixelFormat, Resolution};

use crate::buffer::Bytes;
use crate::call::{Notes, Spans, detached, notes, spans};

#[pyclass(frozen, module = "telefax._native")]
pub struct Content {
    pub content: document::Content,
    pub decoding: DecodeOptions,
}

impl Content {
    fn coded(&self) -> Option<&CodedPage> {
        let document::Content::Coded(page) = &self.content else { return None };
        Some(page)
    }
}

#[pymethods]
impl Content {
    /// With 0 channels, the samples are bytes that are 0 for black and 255 for white.
    #[staticmethod]
    fn from_samples(
        py: Python<'_>,
        size: (u32, u32),
        channels: u8,
        samples: Bytes,
        dpi: Option<(f64, f64)>,
    ) -> PyResult<Self> {
        let ((width, height), samples) = (size, samples.as_ref());
        detached(py, || {
            let mut picture = match channels {
                0 => Page::new(Bitmap::from_pixels(
                    width,
                    height,
                    samples,
                    width as usize,
                    PixelFormat::Grey,
                )?)
                .into(),
                _ => Picture::from_samples(width, height, channels, samples.to_vec())?,
            };
            picture.info_mut().resolution = dpi.and_then(|(x, y)| Resolution::from_dpi(x, y));
            Ok(Self { content: picture.into(), decoding: DecodeOptions::new() })
        })
    }

    fn width(&self) -> u32 {
        self.content.size().0
    }

    /// `None` if only decoding tells.
    fn height(&self) -> Option<u32> {
        self.coded().is_none_or(CodedPage::is_height_stated).then(|| self.content.size().1)
    }

    fn dpi(&self) -> Option<(f64, f64)> {
        let resolution = self.content.info().resolution.filter(Resolution::has_unit)?;
        Some((resolution.x_dpi(), resolution.y_dpi()))
    }

    fn orientation(&self) -> u8 {
        self.content.info().orientation as u8
    }

    fn coding(&self) -> Option<String> {
        self.coded().map(|page| Compression::of(page.format()).to_string())
    }

    fn tags(&self) -> BTreeMap<String, String> {
        let tags = self.content.info().metadata.iter();
        tags.map(|(tag, text)| (format!("{tag:?}"), text.into())).collect()
    }

    fn decode(&self, py: Python<'_>) -> PyResult<Pixels> {
        detached(py, || self.content.clone().into_page(&self.decoding).map(Pixels))
    }
}

#[pyclass(frozen, module = "telefax._native")]
pub struct Pixels(Page);

impl Pixels {
    fn changed(
        &self,
        py: Python<'_>,
        change: impl FnOnce(Page) -> telefax::Result<Option<Page>> + Send,
    ) -> PyResult<Option<Content>> {
        let page = detached(py, || change(self.0.clone()))?;
        Ok(page.map(|page| Content { content: page.into(), decoding: DecodeOptions::new() }))
    }
}

#[pymethods]
impl Pixels {
    fn height(&self) -> u32 {
        self.0.bitmap.height()
    }

    fn damage(&self) -> Spans {
        spans(&self.0.info.damage)
    }

    fn notes(&self) -> Notes {
        notes(&self.0.info.notes)
    }

    fn packed<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.0.bitmap.as_bytes())
    }

    /// So many rows from `top` on, with a byte a pixel: 0 for black and 255 for white.
    fn grey<'py>(&self, py: Python<'py>, top: u32, count: usize) -> PyResult<Bound<'py, PyBytes>> {
        let (bitmap, width) = (&self.0.bitmap, self.0.bitmap.width() as usize);
        PyBytes::new_with(py, width * count, |bytes| {
            let mut rows = (top..).zip(bytes.chunks_exact_mut(width));
            detached(py, move || {
                rows.try_for_each(|(y, row)| bitmap.paint_row(y, row, PixelFormat::Grey))
            })
        })
    }

    fn for_display(&self, py: Python<'_>) -> PyResult<Option<Content>> {
        self.changed(py, |page| page.for_display().map(Some))
    }

    fn cleaned(
        &self,
        py: Python<'_>,
        degrees: i32,
        deskew: bool,
        despeckle: bool,
        drop_blank: bool,
    ) -> PyResult<Option<Content>> {
        let rotation = Orientation::from_degrees(degrees).unwrap_or_default();
        let steps = Cleanup::new().with_rotation(rotation).with_deskew(deskew);
        self.changed(py, |page| {
            steps.with_despeckle(despeckle).with_drop_blank(drop_blank).apply(page)
        })
    }
}
