//! Where included files come from.

use std::fmt::Debug;
use std::fs;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};

use super::{Source, Unreadable};

/// All the I/O that reading a program needs. An editor answers with its unsaved texts.
pub trait FileSystem: Debug + Send + Sync + RefUnwindSafe {
    /// The path without links and detours, if anything is there.
    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        fs::canonicalize(path).ok()
    }

    /// Whether a real path is that of a regular file.
    fn is_regular(&self, real_path: &Path) -> bool {
        real_path.is_file()
    }

    /// Reads a file of at most `limit` bytes, which messages are to call `name`.
    fn open(&self, path: &Path, name: &Path, limit: u64) -> Result<Source, Unreadable> {
        Source::open_as(path, name, limit)
    }
}

/// The machine's own files.
#[derive(Debug)]
pub struct Disk;

impl FileSystem for Disk {}
