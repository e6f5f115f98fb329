//! What a build script tells Cargo.
//!
//! The lines have one colon: two are an error in a package whose `rust-version` is below 1.77.

use std::path::Path;
use std::{fs, io};

use ws_syntax::Diagnostic;

pub fn watch(path: &Path) {
    // A line feed would start an instruction of the name's own, so watch a folder above it.
    let nameable = |path: &&str| !path.contains(['\n', '\r']) && path.trim() == *path;
    let watched = path.ancestors().filter_map(Path::to_str).find(nameable);
    println!("cargo:rerun-if-changed={}", watched.filter(|path| !path.is_empty()).unwrap_or("."));
}

/// Watches a place where there is no file yet. Told of that place itself, Cargo would run the script
/// at every build. But it passes over a dangling link in a folder that it watches.
pub fn watch_for_arrival(path: &Path, out_dir: Option<&Path>) {
    let Some(out_dir) = out_dir else { return };
    let links = out_dir.join(".ws-build-missed");
    if link(path, &links).is_ok() {
        return watch(&links);
    }
    // Without links, the nearest folder will do, unless the build itself writes below it.
    let folder = path
        .ancestors()
        .skip(1)
        .find_map(|folder| fs::canonicalize(Path::new(".").join(folder)).ok());
    let out_dir = fs::canonicalize(out_dir).unwrap_or_default();
    folder
        .filter(|folder| !out_dir.starts_with(folder))
        .into_iter()
        .for_each(|folder| watch(&folder));
}

#[cfg(unix)]
fn link(path: &Path, links: &Path) -> io::Result<()> {
    use std::sync::atomic::{AtomicUsize, Ordering};
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let number = COUNT.fetch_add(1, Ordering::Relaxed);
    if number == 0 && links.exists() {
        fs::remove_dir_all(links)?;
    }
    fs::create_dir_all(links)?;
    std::os::unix::fs::symlink(std::path::absolute(path)?, links.join(number.to_string()))?;
    // The folder itself must not seem to have changed since the script began.
    fs::File::open(links)?.set_modified(std::time::UNIX_EPOCH)
}

#[cfg(not(unix))]
fn link(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn warn(warning: &Diagnostic) {
    for line in warning.without_severity().lines() {
        println!("cargo:warning={line}");
    }
}
