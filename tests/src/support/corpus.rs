//! Published programs, in the folder that `WS_CORPUS` names. They are not ours to copy.

use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, fs};

/// A program and what it must do.
pub struct Published {
    /// The stem of its files.
    pub name: String,
    /// `ok`, or the name of the kind of error.
    pub ending: String,
    /// Its source file.
    pub path: PathBuf,
}

/// The folder, if it is set. A relative one starts at the root of the workspace.
pub fn folder() -> Option<PathBuf> {
    let folder = env::var_os("WS_CORPUS").filter(|folder| !folder.is_empty())?;
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..");
    Some(root.join(folder).canonicalize().expect("`WS_CORPUS` names a folder"))
}

/// Every program in the folder's `cases.tsv`, if it is set.
pub fn programs() -> Option<Vec<Published>> {
    let folder = folder()?;
    let table = fs::read_to_string(folder.join("cases.tsv")).expect("`WS_CORPUS` has a cases.tsv");
    let rows = table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    let program = |row: Vec<&str>| Published {
        name: row[0].into(),
        ending: row[1].into(),
        path: folder.join(format!("{}.ws", row[0])),
    };
    Some(rows.map(program).collect())
}

/// Like [`programs`], but says so when `test` is skipped.
pub fn programs_for(test: &str) -> Option<Vec<Published>> {
    programs().or_else(|| {
        // Written directly, as the test harness would hide `eprintln!`.
        let _ = writeln!(io::stderr(), "SKIPPED {test}: WS_CORPUS is not set");
        None
    })
}

impl Published {
    /// The file beside it with this extension, or nothing if there is none.
    pub fn file(&self, extension: &str) -> Vec<u8> {
        fs::read(self.path.with_extension(extension)).unwrap_or_default()
    }
}
