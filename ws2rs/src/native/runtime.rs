//! Builds the runtime from the source that this command carries.

use std::path::Path;
use std::{fs, io};

use include_dir::{Dir, File};

use super::cache::Cache;
use super::cargo;
use super::entry::digest;
use super::progress::Progress;
use super::toolchain::Toolchain;
use crate::report::Result;

const LOCK_FILE: &str = include_str!("runtime.lock");

/// Each crate's folder in the package, its manifest and its `src`.
static CRATES: [(&str, &str, &Dir); 2] = [
    (".", include_str!("runtime.toml"), &ws_engine::SOURCE),
    ("code", include_str!("code.toml"), &ws_code::SOURCE),
];

pub fn entry_name(toolchain: &Toolchain) -> String {
    let mut pieces = Vec::from([LOCK_FILE, cargo::FLAGS, &toolchain.version].map(str::as_bytes));
    for (_, manifest, source) in CRATES {
        pieces.push(manifest.as_bytes());
        let mut folders = vec![source];
        while let Some(folder) = folders.pop() {
            pieces.extend(folder.files().map(File::contents));
            folders.extend(folder.dirs());
        }
    }
    format!("runtime-{}", digest(pieces))
}

/// Makes sure that the entry `name` holds the libraries of the runtime and its dependencies.
pub fn provide(name: &str, cache: &Cache, toolchain: &Toolchain) -> Result {
    if cache.has(name) {
        return Ok(());
    }

    // Held throughout, so that other runs wait for this build instead of repeating it.
    let publishing = cache.lock_for_publishing()?;
    if cache.has(name) {
        return Ok(());
    }
    let _progress = Progress::start("Compiling the runtime, which happens once".to_owned());
    let package = cache.draft()?;
    cache.guard(write_package(package.path()))?;
    let draft = cache.draft()?;
    for library in cargo::build(package.path(), LOCK_FILE, toolchain)? {
        let moved = draft.path().join(library.file_name().unwrap_or_default());
        cache.guard(fs::copy(library, moved))?;
    }
    cache.publish(draft, name, &publishing)
}

fn write_package(package: &Path) -> io::Result<()> {
    for (folder, manifest, source) in CRATES {
        let folder = package.join(folder);
        fs::create_dir_all(folder.join("src"))?;
        source.extract(folder.join("src"))?;
        fs::write(folder.join("Cargo.toml"), manifest)?;
    }
    Ok(())
}

/// What links a program in a draft to the entry `name`. A library's metadata may be in a file of
/// its own, so both are named.
pub fn rustc_arguments(name: &str, cache: &Cache) -> io::Result<Vec<String>> {
    let mut arguments = vec![format!("-Ldependency=../{name}")];
    for file in fs::read_dir(cache.path(name))? {
        let file = file?.file_name().to_string_lossy().into_owned();
        if file.starts_with("libws_runtime") {
            arguments.extend(["--extern".to_owned(), format!("ws_runtime=../{name}/{file}")]);
        }
    }
    Ok(arguments)
}
