//! An output that is written under a temporary name, and takes its own only when it is whole.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use super::interrupt::Watched;
use super::listing::is_standard_stream;

/// A temporary file on its way to `path`. If it is dropped, it is gone and `path` is untouched.
pub struct Staged {
    pub path: PathBuf,
    temporary: TempPath,
    _watched: Watched,
}

/// Standard output, a pipe or a device: it can be written to, but must not be replaced.
fn is_stream(path: &Path) -> bool {
    is_standard_stream(path)
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The file that a symbolic link leads to is replaced, not the link.
fn resolved(path: &Path) -> PathBuf {
    path.is_symlink()
        .then(|| fs::canonicalize(path).ok())
        .flatten()
        .unwrap_or_else(|| path.to_owned())
}

fn temporary_for(path: &Path) -> io::Result<NamedTempFile> {
    if is_stream(path) {
        return NamedTempFile::new();
    }
    // Beside its target, as a rename cannot cross file systems; and with a new file's usual mode.
    let target = resolved(path);
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create =
        |name: &Path| OpenOptions::new().read(true).write(true).create_new(true).open(name);
    let file =
        tempfile::Builder::new().prefix(".telefax-").suffix(".tmp").make_in(folder, create)?;
    if let Ok(replaced) = fs::metadata(&target).map(|found| found.permissions()) {
        file.as_file().set_permissions(replaced)?;
    }
    Ok(file)
}

impl Staged {
    pub fn create(path: &Path) -> io::Result<(File, Self)> {
        let (file, _watched) = Watched::create(|| temporary_for(path))?;
        let (file, temporary) = file.into_parts();
        Ok((file, Self { path: path.to_owned(), temporary, _watched }))
    }

    /// Waits until the data is on the disk, for when the file that it replaces is its only source.
    pub fn sync(&self) -> io::Result<()> {
        OpenOptions::new().write(true).open(&self.temporary)?.sync_all()
    }

    pub fn commit(self) -> io::Result<()> {
        if !is_stream(&self.path) {
            return Ok(self.temporary.persist(resolved(&self.path))?);
        }
        let mut whole = File::open(&self.temporary)?;
        if is_standard_stream(&self.path) {
            io::copy(&mut whole, &mut io::stdout().lock())?;
            io::Write::flush(&mut io::stdout())
        } else {
            io::copy(&mut whole, &mut OpenOptions::new().write(true).open(&self.path)?).map(drop)
        }
    }
}
