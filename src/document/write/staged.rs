//! An output that is written under a temporary name, and takes its own only when it is whole.

use std::cell::LazyCell;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempPath};

use super::inputs::Inputs;
use crate::error::{Error, Result};

/// Linux follows as many symbolic links.
const MAX_LINKS: usize = 40;

/// A whole output under a temporary name. If it is dropped, it is gone and nothing is replaced.
///
/// A file that it replaces passes on its mode and, as far as the system allows, its owner. A
/// symbolic link is followed. A device, a pipe or an open descriptor is written to, not replaced.
#[derive(Debug)]
pub struct StagedFile {
    target: Target,
    temporary: TempPath,
    /// Those of a new file, if it was made private and then replaces nothing after all.
    usual_permissions: Option<fs::Permissions>,
    pub(super) inputs: Inputs,
    force: bool,
}

#[derive(Debug)]
enum Target {
    File(PathBuf),
    Stream(PathBuf),
    Stdout,
}

impl Target {
    fn of(path: &Path) -> Self {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            // Such a link leads to the file that a caller has open, which a rename would not reach.
            if is_descriptor(&path) {
                return if path.ends_with("1") { Self::Stdout } else { Self::Stream(path) };
            }
            let Ok(link) = fs::read_link(&path) else { break };
            path = folder_of(&path).join(link);
        }
        match fs::metadata(&path) {
            Ok(found) if !found.is_file() && !found.is_dir() => Self::Stream(path),
            _ => Self::File(path),
        }
    }
}

fn is_descriptor(path: &Path) -> bool {
    let is_number = path.file_name().and_then(|name| name.to_str()?.parse::<u32>().ok()).is_some();
    let real = |path: &Path| fs::canonicalize(path).ok();
    is_number && real(Path::new("/dev/fd")).is_some_and(|own| real(folder_of(path)) == Some(own))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a file beside `path`, as a rename cannot cross file systems.
fn beside<T>(
    path: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".telefax-").suffix(".tmp").make_in(folder_of(path), make)
}

impl StagedFile {
    /// `None` is standard output.
    pub(super) fn create(path: Option<&Path>, force: bool) -> io::Result<(File, Self)> {
        let target = path.map_or(Target::Stdout, Target::of);
        let create =
            |name: &Path| OpenOptions::new().read(true).write(true).create_new(true).open(name);
        let mut usual_permissions = None;
        let file = match &target {
            Target::File(path) => {
                let file = beside(path, create)?;
                // It stays private until it gets the mode of the file that it replaces.
                if cfg!(unix) && path.exists() {
                    usual_permissions = Some(file.as_file().metadata()?.permissions());
                    #[cfg(unix)]
                    file.as_file()
                        .set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
                }
                file
            }
            Target::Stream(_) | Target::Stdout => NamedTempFile::new()?,
        };
        let (file, temporary) = file.into_parts();
        Ok((file, Self { target, temporary, usual_permissions, inputs: Inputs::default(), force }))
    }

    pub(super) fn temporary_path(&self) -> &Path {
        &self.temporary
    }

    /// Gives it another name to take, on the same file system, as when the number of pages decides it.
    pub fn set_path(&mut self, path: impl AsRef<Path>) {
        self.target = Target::of(path.as_ref());
    }

    /// Gives the file its name. If it replaces a file that its pages were
    /// [prepared](crate::document::Reader::prepare) from, it is first synced to the disk.
    ///
    /// # Errors
    /// If the system refuses, or a page from the file to be replaced
    /// [is lossy](super::Prepared::is_lossy) and the option `force` is not
    /// [set](super::WriteOptions::set). What had the name is then as it was.
    pub fn commit(self) -> Result<()> {
        Self::commit_all(vec![self]).map_err(|(_, error)| error)
    }

    fn take_name(self) -> io::Result<()> {
        let copy_to = |sink: &mut dyn Write| {
            io::copy(&mut File::open(&self.temporary)?, sink)?;
            sink.flush()
        };
        match &self.target {
            Target::Stdout => copy_to(&mut io::stdout().lock()),
            Target::Stream(path) => copy_to(&mut OpenOptions::new().append(true).open(path)?),
            Target::File(path) => {
                if let Some(replaced) = fs::metadata(path).ok().filter(fs::Metadata::is_file) {
                    inherit(&self.temporary, &replaced)?;
                } else if let Some(usual) = self.usual_permissions {
                    fs::set_permissions(&self.temporary, usual)?;
                }
                Ok(self.temporary.persist(path)?)
            }
        }
    }

    /// [Commits](Self::commit) all the files or none. They count as one output of all their inputs.
    ///
    /// # Errors
    /// The index of the file that failed, and why. The files before it are put back, which needs
    /// a file system with hard links.
    pub fn commit_all(files: Vec<Self>) -> std::result::Result<(), (usize, Error)> {
        if Self::replace_an_input(&files)? {
            for (index, file) in files.iter().enumerate() {
                file.sync().map_err(|error| (index, error.into()))?;
            }
        }
        let (count, mut done) = (files.len(), Vec::new());
        for (index, file) in files.into_iter().enumerate() {
            // For a file that has the name now, a second link to it.
            let undo = match &file.target {
                Target::File(path) if index + 1 < count && path.exists() => {
                    let backup = beside(path, |name| fs::hard_link(path, name));
                    backup.ok().map(|backup| (path.clone(), Some(backup.into_temp_path())))
                }
                Target::File(path) => Some((path.clone(), None)),
                Target::Stream(_) | Target::Stdout => None,
            };
            if let Err(error) = file.take_name() {
                for (path, backup) in done {
                    // The first error is the one to tell; nothing more can be done about another.
                    let _ = match backup {
                        Some(backup) => TempPath::persist(backup, path).map_err(io::Error::from),
                        None => fs::remove_file(path),
                    };
                }
                return Err((index, error.into()));
            }
            done.extend(undo);
        }
        Ok(())
    }

    /// Whether any of the files would replace one of their inputs. A loss by that is an error.
    fn replace_an_input(files: &[Self]) -> std::result::Result<bool, (usize, Error)> {
        let inputs = LazyCell::new(|| Inputs::resolved(files.iter().map(|file| &file.inputs)));
        let mut is_any_replaced = false;
        for (index, file) in files.iter().enumerate() {
            if let Target::File(path) = &file.target
                && path.is_file()
                && let Some(&is_lossy) = fs::canonicalize(path).ok().and_then(|it| inputs.get(&it))
            {
                if is_lossy && !file.force {
                    let message = "the file is not replaced, as the new one lacks some of what it holds; write to another name, or give `force`";
                    return Err((index, Error::invalid_argument(message)));
                }
                is_any_replaced = true;
            }
        }
        Ok(is_any_replaced)
    }

    fn sync(&self) -> io::Result<()> {
        OpenOptions::new().write(true).open(&self.temporary)?.sync_all()
    }
}

fn inherit(path: &Path, replaced: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, chown};
        // Only root may give a file away; others may still set a group that they are in.
        let group = Some(replaced.gid());
        let _ = chown(path, Some(replaced.uid()), group).or_else(|_| chown(path, None, group));
    }
    fs::set_permissions(path, replaced.permissions())
}
