//! The files that an output was made from. It may replace one only if it holds all that one does.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The file that a page was read from.
#[derive(Clone)]
pub(super) struct Input {
    pub(super) path: Arc<Path>,
    /// The page lacks something that the file holds.
    pub(super) is_lossy: bool,
}

/// For each file, whether any page from it is lossy.
#[derive(Debug, Default)]
pub(super) struct Inputs(BTreeMap<Arc<Path>, bool>);

impl Inputs {
    pub(super) fn add(&mut self, input: &Input) {
        *self.0.entry(input.path.clone()).or_default() |= input.is_lossy;
    }

    /// All of them together, by their canonical paths.
    pub(super) fn resolved<'a>(all: impl Iterator<Item = &'a Self>) -> BTreeMap<PathBuf, bool> {
        let mut resolved = BTreeMap::new();
        for (path, is_lossy) in all.flat_map(|inputs| &inputs.0) {
            if let Ok(path) = fs::canonicalize(path) {
                *resolved.entry(path).or_default() |= is_lossy;
            }
        }
        resolved
    }
}
