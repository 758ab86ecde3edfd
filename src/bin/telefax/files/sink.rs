//! One output file, to which pages are added.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use telefax::{Bitmap, CodedPage, DecodeOptions, ErrorKind, Limits, pdf, raster, tiff};

use super::naming::FileFormat;
use super::staged::Staged;
use crate::args::CodingName;

/// A page that is ready to be written.
pub enum Product {
    Coded(CodedPage),
    Bitmap(Bitmap),
    Png(Vec<u8>),
}

enum Writer {
    Tiff(tiff::Writer<File>),
    Pdf(pdf::Writer<BufWriter<File>>),
    /// Pages end to end. For raw streams, with the coding and the width of the last.
    Plain(File, Option<(CodingName, u32)>),
}

pub struct Sink {
    writer: Writer,
    staged: Staged,
}

impl Sink {
    pub fn create(path: &Path, format: FileFormat, bigtiff: bool) -> telefax::Result<Self> {
        let (file, staged) = Staged::create(path)?;
        let writer = match format {
            FileFormat::Tiff if bigtiff => Writer::Tiff(tiff::Writer::new_big(file)),
            FileFormat::Tiff => Writer::Tiff(tiff::Writer::new(file)),
            FileFormat::Pdf => Writer::Pdf(pdf::Writer::new(BufWriter::new(file))),
            FileFormat::Raw | FileFormat::Png | FileFormat::Pbm => Writer::Plain(file, None),
        };
        Ok(Self { writer, staged })
    }

    /// Adds a page, which must have been made for the sink's format.
    pub fn add(mut self, product: &Product) -> telefax::Result<Self> {
        match (&mut self.writer, product) {
            (Writer::Tiff(writer), Product::Coded(page)) => match writer.write_page(page) {
                Err(error) if error.kind() == ErrorKind::OutputTooLarge => {
                    return self.into_bigtiff()?.add(product);
                }
                outcome => outcome?,
            },
            (Writer::Pdf(writer), Product::Coded(page)) => writer.write_page(page)?,
            (Writer::Plain(file, last), Product::Coded(page)) => {
                // A reader could not find where such a page starts, or how to decode it.
                let this = (CodingName::of(page.format()), page.width());
                if last.replace(this).is_some_and(|last| last != this || last.0 == CodingName::Rle)
                {
                    let why = "one raw stream cannot hold pages that differ in width or coding, or have no end mark; put {page} in the name";
                    return Err(io::Error::other(why).into());
                }
                file.write_all(page.data())?;
            }
            (Writer::Plain(file, _), Product::Bitmap(bitmap)) => raster::write_pbm(file, bitmap)?,
            (Writer::Plain(file, _), Product::Png(bytes)) => file.write_all(bytes)?,
            (Writer::Tiff(_) | Writer::Pdf(_), _) => {
                return Err(io::Error::other("the page is not coded").into());
            }
        }
        Ok(self)
    }

    /// Copies the pages so far into a BigTIFF. No input has to be read again, and none could be
    /// known in advance to need it.
    fn into_bigtiff(self) -> telefax::Result<Self> {
        let mut big = Self::create(&self.staged.path, FileFormat::Tiff, true)?;
        if let Writer::Tiff(writer) = self.writer {
            let mut classic = tiff::Reader::with_options(
                writer.finish()?,
                &DecodeOptions::new().with_limits(Limits::NONE),
            )?;
            for index in 0..classic.page_count() {
                big = big.add(&Product::Coded(classic.coded_page(index)?))?;
            }
        }
        Ok(big)
    }

    pub fn finish(self) -> telefax::Result<Staged> {
        match self.writer {
            Writer::Tiff(writer) => drop(writer.finish_with_page_count()?),
            Writer::Pdf(writer) => writer.finish()?.flush()?,
            Writer::Plain(..) => {}
        }
        Ok(self.staged)
    }
}

#[cfg(test)]
mod tests {
    use telefax::{Coding, Page, Tag};

    use super::*;

    #[test]
    fn the_change_to_bigtiff_keeps_the_pages_so_far() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.tif");
        let mut pages =
            [3, 5].map(|step| Page::new(Bitmap::from_fn(50, 9, |x, y| x % step == y).unwrap()));
        pages[0].info.metadata.set_text(Tag::PageName, "first").unwrap();
        let [first, second] = [&pages[0], &pages[1]]
            .map(|page| Product::Coded(CodedPage::encode(page, Coding::Mr).unwrap()));

        let sink = Sink::create(&path, FileFormat::Tiff, false).unwrap().add(&first).unwrap();
        sink.into_bigtiff().unwrap().add(&second).unwrap().finish().unwrap().commit().unwrap();
        assert!(std::fs::read(&path).unwrap().starts_with(b"II+\0"));
        assert_eq!(
            tiff::Reader::open(&path).unwrap().pages().map(Result::unwrap).collect::<Vec<_>>(),
            pages
        );
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
