//! Builds the runtime from the source that this command carries.

use std::path::Path;
use std::{fs, io};

use ws_runtime::__private::SOURCE_FILES;

use super::cache::Cache;
use super::cargo;
use super::entry::digest;
use super::progress::Progress;
use super::toolchain::Toolchain;
use crate::report::Result;

const LOCK_FILE: &str = include_str!("runtime.lock");

/// The path and the text of each file of the package, but for the lock file.
fn files() -> impl Iterator<Item = (String, &'static str)> {
    let crates = [
        (".", include_str!("runtime.toml"), SOURCE_FILES),
        ("code", include_str!("code.toml"), ws_code::source::FILES),
    ];
    crates.into_iter().flat_map(|(folder, manifest, sources)| {
        let sources =
            sources.iter().map(move |&(path, text)| (format!("{folder}/src/{path}"), text));
        sources.chain([(format!("{folder}/Cargo.toml"), manifest)])
    })
}

pub fn entry_name(toolchain: &Toolchain) -> String {
    let texts = files().map(|(_, text)| text);
    format!("runtime-{}", digest(texts.chain([LOCK_FILE, cargo::FLAGS, &toolchain.version])))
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

fn write_package(folder: &Path) -> io::Result<()> {
    for (path, text) in files() {
        let path = folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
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
