//! A writer to a file that takes its name only when it is whole.

use std::fs::File;
use std::io::{self, BufWriter, Seek};
use std::path::Path;

use super::format::FileFormat;
use super::options::WriteOptions;
use super::prepared::OutputPage;
use super::staged::StagedFile;
use super::writer::Writer;
use crate::decode::DecodeOptions;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::tiff::{self, Profile};

/// Writes prepared pages to a temporary file, which [`StagedFile::commit`] gives its name.
///
/// A TIFF that passes 4 GiB becomes BigTIFF, unless a fax profile forbids that.
#[derive(Debug)]
pub struct FileWriter {
    /// `None` after a failed change to BigTIFF.
    writer: Option<Writer<BufWriter<File>>>,
    can_become_bigtiff: bool,
    staged: StagedFile,
}

impl FileWriter {
    /// Starts a file on its way to `path`.
    ///
    /// # Errors
    /// If no file can be made there, or as for [`Writer::new`].
    pub fn create(path: impl AsRef<Path>, options: &WriteOptions) -> Result<Self> {
        Self::start(Some(path.as_ref()), options)
    }

    /// Starts a file that is copied to standard output when it is committed.
    ///
    /// # Errors
    /// As for [`create`](Self::create).
    pub fn stdout(options: &WriteOptions) -> Result<Self> {
        Self::start(None, options)
    }

    fn start(path: Option<&Path>, options: &WriteOptions) -> Result<Self> {
        let (file, staged) = StagedFile::create(path, options.force)?;
        let writer = Some(Writer::new(BufWriter::new(file), options)?);
        let can_become_bigtiff = options.format == FileFormat::Tiff
            && !options.bigtiff
            && options.profile == Profile::Archive;
        Ok(Self { writer, can_become_bigtiff, staged })
    }

    /// Where the pages go meanwhile, for a signal handler to remove.
    pub fn temporary_path(&self) -> &Path {
        self.staged.temporary_path()
    }

    /// Adds a page.
    ///
    /// # Errors
    /// As for [`Writer::write_page`].
    pub fn write_page(&mut self, page: &OutputPage) -> Result<()> {
        if let Some(input) = &page.input {
            self.staged.inputs.add(input);
        }
        match self.writer.as_mut().ok_or_else(incomplete)?.write_page(page) {
            Err(error) if error.kind() == ErrorKind::OutputTooLarge && self.can_become_bigtiff => {
                self.become_bigtiff()?;
                self.write_page(page)
            }
            outcome => outcome,
        }
    }

    /// Writes the pages so far again, as BigTIFF. No input could be known in advance to need it.
    fn become_bigtiff(&mut self) -> Result<()> {
        self.can_become_bigtiff = false;
        let mut sink = self.writer.take().ok_or_else(incomplete)?.finish()?;
        let mut classic = tempfile::tempfile_in(self.temporary_path().with_file_name(""))?;
        sink.rewind()?;
        io::copy(sink.get_mut(), &mut classic)?;
        classic.rewind()?;
        sink.rewind()?;
        sink.get_ref().set_len(0)?;

        let unlimited = DecodeOptions::new().with_limits(Limits::NONE);
        let mut classic = tiff::Reader::with_options(classic, &unlimited)?;
        let options = WriteOptions { bigtiff: true, ..WriteOptions::new(FileFormat::Tiff) };
        let mut big = Writer::new(sink, &options)?;
        for index in 0..classic.page_count() {
            big.write_page(&classic.coded_page(index)?.into())?;
        }
        self.writer = Some(big);
        Ok(())
    }

    /// Ends the file. It still has its temporary name.
    ///
    /// # Errors
    /// As for [`Writer::finish`].
    pub fn finish(self) -> Result<StagedFile> {
        self.writer.ok_or_else(incomplete)?.finish_with_page_count()?;
        Ok(self.staged)
    }
}

fn incomplete() -> Error {
    io::Error::other("the file is incomplete: an earlier write failed").into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bitmap, Page, Resolution, Tag};

    #[test]
    fn the_change_to_bigtiff_keeps_the_pages_so_far() {
        let folder = tempfile::tempdir().unwrap();
        let (path, options) = (folder.path().join("out.tif"), WriteOptions::new(FileFormat::Tiff));
        let mut pages = [3, 5].map(|step| {
            let bitmap = Bitmap::from_fn(50, 9, |x, y| x % step == y).unwrap();
            Page::new(bitmap).with_resolution(Resolution::FINE)
        });
        pages[0].info.metadata.set_text(Tag::PageName, "first").unwrap();
        let [first, second] = pages.clone().map(|page| options.prepare(page).unwrap());

        let mut file = FileWriter::create(&path, &options).unwrap();
        file.write_page(&first.pages()[0]).unwrap();
        file.become_bigtiff().unwrap();
        file.write_page(&second.pages()[0]).unwrap();
        file.finish().unwrap().commit().unwrap();
        assert!(std::fs::read(&path).unwrap().starts_with(b"II+\0"));
        let read: Vec<_> = tiff::Reader::open(&path).unwrap().pages().map(Result::unwrap).collect();
        assert_eq!(read, pages);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
