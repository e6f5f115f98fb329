//! Builds the runtime from the source that this command carries.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::Value;
use ws_runtime::__private::SOURCE_FILES;

use super::cache::Cache;
use super::entry::digest;
use super::progress::Progress;
use super::toolchain::{Toolchain, output};
use crate::report::Result;

const MANIFEST: &str = include_str!("runtime.toml");
const LOCK_FILE: &str = include_str!("runtime.lock");

pub fn entry_name(toolchain: &Toolchain) -> String {
    let sources = SOURCE_FILES.iter().flat_map(|&(path, text)| [path, text]);
    format!("runtime-{}", digest(sources.chain([MANIFEST, LOCK_FILE, &toolchain.version])))
}

/// Makes sure that the entry `name` holds the libraries of the runtime and its dependencies.
pub fn provide(name: &str, cache: &Cache, toolchain: &Toolchain) -> Result {
    if cache.has(name) {
        return Ok(());
    }
    let _progress = Progress::start("Compiling the runtime, which happens once".to_owned());
    // Held throughout, so that other runs wait for this build instead of repeating it.
    let publishing = cache.lock_for_publishing()?;
    if cache.has(name) {
        return Ok(());
    }
    let package = cache.draft()?;
    cache.guard(write_package(package.path()))?;
    let draft = cache.draft()?;
    for library in build(package.path(), toolchain)? {
        let moved = draft.path().join(library.file_name().unwrap_or_default());
        cache.guard(fs::copy(library, moved))?;
    }
    cache.publish(draft, name, &publishing)
}

fn write_package(folder: &Path) -> io::Result<()> {
    for (path, text) in SOURCE_FILES {
        let path = folder.join("src").join(path);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    fs::write(folder.join("Cargo.toml"), MANIFEST)?;
    fs::write(folder.join("Cargo.lock"), LOCK_FILE)
}

/// Gives the paths of the libraries.
fn build(package: &Path, toolchain: &Toolchain) -> Result<Vec<PathBuf>> {
    let cargo = |arguments: &[&str], failure: &str| {
        let common = ["--locked", "--target", toolchain.host()];
        output(toolchain.cargo(package)?.args(arguments).args(common), failure)
    };
    let offline = "cannot download the runtime's dependencies; \
                   the first build needs the network, and this machine seems to be offline";
    cargo(&["fetch", "--offline"], offline).or_else(|_| cargo(&["fetch"], offline))?;
    let arguments =
        ["build", "--offline", "--profile=ws2rs", "--message-format=json-render-diagnostics"];
    let messages = cargo(&arguments, "Cargo could not compile the runtime")?;

    let messages: Vec<Value> = messages.lines().flat_map(serde_json::from_str).collect();
    let files = messages.iter().filter_map(|message| message["filenames"].as_array()).flatten();
    let libraries = files.filter_map(Value::as_str).filter(|file| file.ends_with(".rlib"));
    Ok(libraries.map(PathBuf::from).collect())
}
