//! A file system that has only some folders.

use alloc::vec::Vec;
use std::fs;
use std::path::{Path, PathBuf};

use ws_syntax::FileSystem;

/// Their real paths.
#[derive(Debug)]
pub struct Folders(Vec<PathBuf>);

impl Folders {
    pub fn new(folders: &[PathBuf]) -> Self {
        // Joined, because the empty path stands for the current folder.
        let real = |folder: &PathBuf| fs::canonicalize(folder.join(".")).ok();
        Self(folders.iter().filter_map(real).collect())
    }
}

impl FileSystem for Folders {
    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        let real = fs::canonicalize(path).ok()?;
        self.0.iter().any(|folder| real.starts_with(folder)).then_some(real)
    }
}
