//! Keeps `OUT_DIR` as a clean checkout would have it, although Cargo never empties it.
//!
//! No `Build` knows whether it is the script's last. So the first sets aside all that the previous
//! run wrote, and each takes back what it would write again, with its time unchanged.

use std::env;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use ws_syntax::Diagnostic;

/// For each output, a digest of its text, a space, its path in `OUT_DIR` and a NUL.
const LEDGER: &str = ".ws-build-outputs";

/// Does so once in a process.
pub fn set_earlier_aside() -> Result<(), Diagnostic> {
    static DONE: OnceLock<io::Result<()>> = OnceLock::new();
    let Some(folder) = script_folder() else { return Ok(()) };
    let done = DONE.get_or_init(|| {
        let ledger = fs::read_to_string(folder.join(LEDGER)).unwrap_or_default();
        for (written, name) in ledger.split('\0').filter_map(|entry| entry.split_once(' ')) {
            let path = folder.join(name);
            // With other text, the file is now someone else's.
            if fs::read_to_string(&path).is_ok_and(|text| digest(&text) == written) {
                fs::rename(&path, aside(&path))?;
            }
        }
        if ledger.is_empty() { Ok(()) } else { fs::remove_file(folder.join(LEDGER)) }
    });
    done.as_ref().copied().map_err(|cause| Diagnostic::io("write", &folder, cause))
}

pub fn write(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let written = record(path, text).and_then(|()| {
        if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        fs::write(path, text)
    });
    written.map_err(|cause| Diagnostic::io("write", path, &cause))
}

/// If the output is in `OUT_DIR`, notes it for the next run, and takes back the previous run's.
fn record(path: &Path, text: &str) -> io::Result<()> {
    let Some(folder) = script_folder() else { return Ok(()) };
    let Some(name) = path.strip_prefix(&folder).ok().and_then(Path::to_str) else { return Ok(()) };
    let mut ledger = File::options().create(true).append(true).open(folder.join(LEDGER))?;
    ledger.write_all(format!("{} {name}\0", digest(text)).as_bytes())?;
    if aside(path).exists() { fs::rename(aside(path), path) } else { Ok(()) }
}

/// Cargo sets `OUT_DIR` for tests too, but describes the target only to a build script.
pub fn script_folder() -> Option<PathBuf> {
    env::var_os("CARGO_CFG_TARGET_OS").and(env::var_os("OUT_DIR")).map(PathBuf::from)
}

fn aside(path: &Path) -> PathBuf {
    path.with_extension("stale")
}

fn digest(text: &str) -> String {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish().to_string()
}
