//! A folder of files that lists their checksums, so that a damaged or partial one is never used.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::SystemTime;

use sha2::{Digest, Sha256};

const SEAL: &str = "checksums";

/// 128 bits of a hash of the pieces, in hexadecimal.
pub fn digest(pieces: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hash = Sha256::new();
    for piece in pieces {
        hash.update((piece.as_ref().len() as u64).to_le_bytes());
        hash.update(piece);
    }
    hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Records the files of `draft`, which will be the entry called `name`.
pub fn seal(draft: &Path, name: &str) -> io::Result<()> {
    fs::write(draft.join(SEAL), inventory(draft, name)?)
}

pub fn is_whole(entry: &Path, name: &str) -> bool {
    let (sealed, found) = (fs::read_to_string(entry.join(SEAL)), inventory(entry, name));
    matches!((sealed, found), (Ok(sealed), Ok(found)) if sealed == found)
}

pub fn mark_used(entry: &Path) {
    let seal = File::options().write(true).open(entry.join(SEAL));
    // At worst the entry is removed sooner.
    let _ = seal.and_then(|seal| seal.set_modified(SystemTime::now()));
}

/// `None` for what is not an entry, such as the remains of a build that was killed.
pub fn last_used(entry: &Path) -> Option<SystemTime> {
    fs::metadata(entry.join(SEAL)).and_then(|seal| seal.modified()).ok()
}

pub fn size(entry: &Path) -> u64 {
    let files = fs::read_dir(entry).into_iter().flatten().flatten();
    files.filter_map(|file| file.metadata().ok()).map(|file| file.len()).sum()
}

#[cfg(unix)]
pub fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0)
}

#[cfg(not(unix))]
pub fn is_executable(path: &Path) -> bool {
    path.is_file()
}

fn inventory(folder: &Path, name: &str) -> io::Result<String> {
    let mut lines = vec![format!("{name}\n")];
    for file in fs::read_dir(folder)? {
        let file = file?;
        if file.file_name() != SEAL {
            let (sum, runs) = (digest([fs::read(file.path())?]), is_executable(&file.path()));
            lines.push(format!("{} {sum} {runs}\n", file.file_name().display()));
        }
    }
    lines[1..].sort();
    Ok(lines.concat())
}
