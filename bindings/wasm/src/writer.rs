//! A file that is being written. Each `add` method gives the notes on what it added.

use std::io::Cursor;

use telefax::document::{self, Prepared, WriteOptions};
use telefax::raster::Picture;
use telefax::{Bitmap, Page};
use wasm_bindgen::prelude::*;

use crate::js::{self, Result};
use crate::reader::Reader;
use crate::report;

#[wasm_bindgen]
pub struct Writer {
    document: document::Writer<Cursor<Vec<u8>>>,
    options: WriteOptions,
    page_count: usize,
}

#[wasm_bindgen]
impl Writer {
    #[wasm_bindgen(constructor)]
    pub fn new(format: &str, named: Vec<String>) -> Result<Self> {
        let mut options: WriteOptions = format.parse()?;
        js::pairs(&named).try_for_each(|(name, value)| options.set(name, value))?;
        let document = document::Writer::new(Cursor::default(), &options)?;
        Ok(Self { document, options, page_count: 0 })
    }

    /// The notes on a file as a whole that matter for this output.
    pub fn notes_on(&self, reader: &Reader) -> JsValue {
        report::notes(reader.document.notes_for(&self.options))
    }

    pub fn add_page(&mut self, reader: &Reader, index: usize) -> Result<JsValue> {
        self.write(&reader.document.prepare(index, &self.options)?)
    }

    pub fn add_bits(
        &mut self,
        width: u32,
        height: u32,
        bits: Vec<u8>,
        dpi: Option<String>,
    ) -> Result<JsValue> {
        self.add_picture(Page::new(Bitmap::from_bytes(width, height, bits)?).into(), dpi)
    }

    pub fn add_samples(
        &mut self,
        width: u32,
        height: u32,
        channels: u8,
        samples: Vec<u8>,
        dpi: Option<String>,
    ) -> Result<JsValue> {
        self.add_picture(Picture::from_samples(width, height, channels, samples)?, dpi)
    }

    pub fn finish(self) -> Result<JsValue> {
        let file = self.document.finish_with_page_count()?;
        Ok(js::object([
            ("bytes", js::bytes(file.get_ref())?),
            ("pageCount", self.page_count.into()),
        ]))
    }
}

impl Writer {
    fn add_picture(&mut self, mut picture: Picture, dpi: Option<String>) -> Result<JsValue> {
        picture.info_mut().resolution = dpi.map(|text| text.parse()).transpose()?;
        self.write(&self.options.prepare(picture)?)
    }

    fn write(&mut self, prepared: &Prepared) -> Result<JsValue> {
        prepared.pages().iter().try_for_each(|page| self.document.write_page(page))?;
        self.page_count += prepared.pages().len();
        Ok(report::notes(prepared.notes()))
    }
}
