//! Finds the assembly files that are not open, and may use a name.
//!
//! It reads those of the workspace and of `include`. For a file outside those, it reads the file's
//! repository, or else its folder and the files just above that.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use ws_tools::outline::is_assembly;

/// A home folder may be the workspace, and the editor waits for its answer.
pub const MOST_ENTRIES: usize = 20_000;

#[derive(Default)]
pub struct Search {
    /// By their real paths.
    pub files: BTreeSet<PathBuf>,
    entries: usize,
    entered: BTreeSet<PathBuf>,
}

impl Search {
    /// Looks in the `roots`, and around those of the `known` files that lie outside them: in a
    /// file's repository, or else in its folder and just above that. All are real paths.
    pub fn new(roots: &[PathBuf], known: &[PathBuf]) -> Self {
        let mut search = Self::default();
        // The nearest come first, in case the search is cut short.
        let mut folders: VecDeque<PathBuf> =
            known.iter().filter_map(|file| Some(file.parent()?.to_owned())).collect();
        folders.extend(roots.iter().cloned());
        let mut above = Vec::new();
        for file in known.iter().filter(|file| !roots.iter().any(|root| file.starts_with(root))) {
            match file.ancestors().find(|folder| folder.join(".git").exists()) {
                Some(repository) => folders.push_back(repository.to_owned()),
                None => above.extend(file.ancestors().nth(2)),
            }
        }
        while let Some(folder) = folders.pop_front() {
            folders.extend(search.enter(&folder));
        }
        for folder in above {
            search.enter(folder);
        }
        search
    }

    pub fn is_whole(&self) -> bool {
        self.entries <= MOST_ENTRIES
    }

    /// Takes the files of a folder, once, and gives the folders in it.
    fn enter(&mut self, folder: &Path) -> Vec<PathBuf> {
        let mut folders = Vec::new();
        if !self.is_whole() || !self.entered.insert(folder.to_owned()) {
            return folders;
        }
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        for entry in entries.take(MOST_ENTRIES + 1 - self.entries) {
            self.entries += 1;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                if !(name.starts_with('.') || name == "target" || name == "node_modules") {
                    folders.push(path);
                }
            } else if is_assembly(&path) && path.is_file() {
                self.files.extend(fs::canonicalize(path));
            }
        }
        folders
    }
}
