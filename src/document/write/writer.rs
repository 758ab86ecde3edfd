//! Storing prepared pages in any format.

use std::fmt;
use std::io::{Seek, Write};

use super::format::FileFormat;
use super::options::WriteOptions;
use super::prepared::{OutputPage, Stored};
use crate::document::compression::Compression;
use crate::error::{Error, Result};
use crate::{raster, tiff};

/// Writes prepared pages, one at a time. The output is whole only after [`finish`](Self::finish).
pub struct Writer<W: Write> {
    container: Container<W>,
    pages: usize,
}

enum Container<W: Write> {
    Tiff(tiff::Writer<W>),
    #[cfg(feature = "pdf")]
    Pdf(crate::pdf::Writer<W>),
    /// With the coding and the width of the last page.
    Raw(W, Option<(Compression, u32)>),
    Pbm(W),
    Png(W),
}

impl<W: Write> Writer<W> {
    /// A writer to `sink`, in the format of `options`.
    ///
    /// # Errors
    /// If the options [conflict](WriteOptions::check), or the format's feature is not built.
    pub fn new(sink: W, options: &WriteOptions) -> Result<Self> {
        options.check()?;
        let container = match options.format {
            FileFormat::Tiff if options.bigtiff => Container::Tiff(tiff::Writer::new_big(sink)),
            FileFormat::Tiff => Container::Tiff(tiff::Writer::new(sink)),
            #[cfg(feature = "pdf")]
            FileFormat::Pdf => Container::Pdf(crate::pdf::Writer::new(sink)),
            #[cfg(not(feature = "pdf"))]
            FileFormat::Pdf => return Err(crate::document::source::lacks_feature("a PDF", "pdf")),
            FileFormat::Raw => Container::Raw(sink, None),
            FileFormat::Pbm => Container::Pbm(sink),
            FileFormat::Png => Container::Png(sink),
        };
        Ok(Self { container, pages: 0 })
    }

    /// For TIFF, as [`tiff::Writer::with_page_count`].
    #[must_use]
    pub fn with_page_count(mut self, pages: usize) -> Self {
        if let Container::Tiff(writer) = self.container {
            self.container = Container::Tiff(writer.with_page_count(pages));
        }
        self
    }

    /// Adds a page.
    ///
    /// # Errors
    /// If writing fails, the page was prepared for another format, or the format cannot hold it
    /// after the pages before it.
    pub fn write_page(&mut self, page: &OutputPage) -> Result<()> {
        match (&mut self.container, &page.stored) {
            (Container::Tiff(writer), Stored::Coded(page)) => writer.write_page(page)?,
            #[cfg(feature = "pdf")]
            (Container::Pdf(writer), Stored::Coded(page)) => writer.write_page(page)?,
            (Container::Raw(sink, last), Stored::Coded(page)) => {
                // A reader could not find where such a page starts, or how to decode it.
                let this = (Compression::of(page.format), page.width);
                if last.is_some_and(|last| last != this || last.0 == Compression::Rle) {
                    return Err(Error::invalid_argument(
                        "one raw stream cannot hold pages that differ in width or coding, or have no end mark",
                    ));
                }
                sink.write_all(page.held_by(crate::coded::Container::Raw)?.data())?;
                *last = Some(this);
            }
            (Container::Pbm(sink), Stored::Pbm(bitmap)) => raster::write_pbm(sink, bitmap)?,
            (Container::Png(_), Stored::Png(_)) if self.pages > 0 => {
                return Err(Error::invalid_argument("a PNG holds one page"));
            }
            (Container::Png(sink), Stored::Png(bytes)) => sink.write_all(bytes)?,
            _ => return Err(Error::invalid_argument("the page was prepared for another format")),
        }
        self.pages += 1;
        Ok(())
    }

    /// Ends the output, and gives the sink back.
    ///
    /// # Errors
    /// If writing fails, or there was no page.
    pub fn finish(self) -> Result<W> {
        match self.container {
            Container::Tiff(writer) => writer.finish(),
            #[cfg(feature = "pdf")]
            Container::Pdf(writer) => writer.finish(),
            _ if self.pages == 0 => Err(Error::invalid_argument("there is no page to write")),
            Container::Raw(mut sink, _) | Container::Pbm(mut sink) | Container::Png(mut sink) => {
                sink.flush()?;
                Ok(sink)
            }
        }
    }
}

impl<W: Write + Seek> Writer<W> {
    /// As [`finish`](Self::finish), and in a TIFF goes back to give each page the number of pages.
    ///
    /// # Errors
    /// As for `finish`.
    pub fn finish_with_page_count(self) -> Result<W> {
        match self.container {
            Container::Tiff(writer) => writer.finish_with_page_count(),
            _ => self.finish(),
        }
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("pages", &self.pages).finish_non_exhaustive()
    }
}
