//! Finds the file that `include_str!` would read.

use std::collections::VecDeque;
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use proc_macro2::Span;

/// A search gives up after this many folders.
const MOST_FOLDERS: usize = 2000;

/// `span` is where the path was written. If nothing is found, this gives the likeliest place.
pub fn locate(path: &Path, span: Span) -> PathBuf {
    let callers = [span, Span::call_site()].map(|span| span.unwrap().local_file());
    let beside = |caller: PathBuf| path::absolute(caller.parent()?.join(path)).ok();
    let candidates: Vec<PathBuf> = callers.into_iter().flatten().filter_map(beside).collect();
    let found = candidates.iter().find(|candidate| candidate.exists()).or(candidates.first());
    found.cloned().or_else(|| search_package(path)).unwrap_or_else(|| path.to_owned())
}

/// For an editor, which may not say what file the call is in.
fn search_package(path: &Path) -> Option<PathBuf> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR")?);
    let mut folders = VecDeque::from([root.join("src"), root]);
    for _ in 0..MOST_FOLDERS {
        let folder = folders.pop_front()?;
        if folder.join(path).is_file() {
            return Some(folder.join(path));
        }
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let sources = entries.filter(|entry| {
            let name = entry.file_name();
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            name != "target" && !is_hidden && entry.path().is_dir()
        });
        folders.extend(sources.map(|entry| entry.path()));
    }
    None
}
