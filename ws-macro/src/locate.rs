//! Finds the file that `include_str!` would read.
//!
//! That is beside the outermost macro call. A procedural macro learns only where its own tokens
//! are written, which may be in another crate's `macro_rules`, and an editor may not tell even that.

use std::collections::{BTreeSet, VecDeque};
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use proc_macro2::Span;

/// A search gives up after this many folders.
const MOST_FOLDERS: usize = 2000;

pub enum Location {
    /// No other file could be meant. It may be missing.
    Sole(PathBuf),
    /// It is the right one if the outermost call is in `caller`, which is named as by `file!()`.
    Likely {
        file: PathBuf,
        caller: String,
    },
    Unknown,
}

/// `span` is where the path was written.
pub fn locate(path: &Path, span: Span) -> Location {
    if path.is_absolute() {
        return Location::Sole(path.to_owned());
    }
    let beside = |span: Span| {
        let file = path::absolute(span.unwrap().local_file()?.parent()?.join(path)).ok()?;
        Some((file, span.unwrap().file()))
    };
    let written: Vec<(PathBuf, String)> =
        [span, Span::call_site()].into_iter().filter_map(beside).collect();
    let package = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let mut candidates =
        package.iter().flat_map(|root| search(root, path)).collect::<BTreeSet<_>>();
    candidates.extend(written.iter().flat_map(|(file, _)| fs::canonicalize(file)));

    if let Some((file, caller)) = written.iter().find(|(file, _)| file.exists()).cloned() {
        let is_sole = candidates.len() <= 1;
        return if is_sole { Location::Sole(file) } else { Location::Likely { file, caller } };
    }
    let missing = written.into_iter().next().map(|(file, _)| file);
    match (missing, candidates.pop_first()) {
        (Some(missing), None) => Location::Sole(missing),
        (_, Some(file)) if candidates.is_empty() => {
            Location::Likely { file, caller: String::new() }
        }
        _ => Location::Unknown,
    }
}

/// The real path of each file that `path` names from some folder of the package.
fn search(root: &Path, path: &Path) -> Vec<PathBuf> {
    let (mut folders, mut found) = (VecDeque::from([root.to_owned()]), Vec::new());
    for _ in 0..MOST_FOLDERS {
        let Some(folder) = folders.pop_front() else { break };
        let mut has_rust = false;
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            let name = entry.file_name();
            let name = name.as_encoded_bytes();
            has_rust |= name.ends_with(b".rs");
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            if is_folder && name != b"target" && !name.starts_with(b".") {
                folders.push_back(entry.path());
            }
        }
        found.extend(fs::canonicalize(folder.join(path)).into_iter().filter(|_| has_rust));
    }
    found
}
