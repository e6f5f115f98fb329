//! What a build script tells Cargo.
//!
//! The lines have one colon: two are an error in a package whose `rust-version` is below 1.77.

use std::path::Path;

use crate::report::Diagnostic;

pub fn watch(path: &Path) {
    // A line feed would start an instruction of the name's own, so watch a folder above it.
    let nameable = |path: &&str| !path.contains(['\n', '\r']) && path.trim() == *path;
    let watched = path.ancestors().filter_map(Path::to_str).find(nameable);
    println!("cargo:rerun-if-changed={}", watched.filter(|path| !path.is_empty()).unwrap_or("."));
}

pub fn warn(warning: &Diagnostic) {
    for line in warning.without_severity().lines() {
        println!("cargo:warning={line}");
    }
}
