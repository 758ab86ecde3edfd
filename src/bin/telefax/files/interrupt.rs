//! Removing the temporary files when the command is interrupted.

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;
use std::sync::Mutex;

use tempfile::NamedTempFile;

use crate::parallel::lock;

static TEMPORARY_FILES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// While it lives, an interrupt removes its file.
pub struct Watched(PathBuf);

impl Watched {
    pub fn create(
        create: impl FnOnce() -> io::Result<NamedTempFile>,
    ) -> io::Result<(NamedTempFile, Self)> {
        #[cfg(unix)]
        {
            static LISTENER: std::sync::Once = std::sync::Once::new();
            // Without a listener the files are only left behind, which is no reason to stop.
            LISTENER.call_once(|| drop(listen()));
        }
        // The lock is held throughout, so that no file is made after the others are removed.
        let mut files = lock(&TEMPORARY_FILES);
        let file = create()?;
        let path = file.path().to_owned();
        files.insert(path.clone());
        Ok((file, Self(path)))
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        lock(&TEMPORARY_FILES).remove(&self.0);
    }
}

#[cfg(unix)]
fn listen() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let clean_up = move || {
        if let Some(signal) = signals.forever().next() {
            let files = lock(&TEMPORARY_FILES);
            files.iter().for_each(|file| drop(std::fs::remove_file(file)));
            // Ending by the signal itself tells a shell to stop its loop too.
            drop(signal_hook::low_level::emulate_default_handler(signal));
        }
    };
    std::thread::Builder::new().stack_size(1 << 16).spawn(clean_up).map(drop)
}
