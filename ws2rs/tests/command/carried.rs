//! The runtime that the command carries is the one in this repository.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use ws_runtime::__private::SOURCE_FILES;

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

#[test]
fn every_source_file_is_listed() {
    is_listed(in_repository("ws-runtime/src"), SOURCE_FILES);
    is_listed(in_repository("ws-runtime/code/src"), ws_code::source::FILES);
}

fn is_listed(root: PathBuf, files: &[(&str, &str)]) {
    let (mut pending, mut found) = (vec![root.clone()], BTreeSet::new());
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(files) => pending.extend(files.map(|file| file.unwrap().path())),
            Err(_) => _ = found.insert(path),
        }
    }
    let listed = files.iter().map(|&(path, _)| path).chain(["source.rs"]);
    assert_eq!(listed.map(|path| root.join(path)).collect::<BTreeSet<_>>(), found);
}

#[test]
fn its_dependencies_are_locked_at_the_versions_that_are_tested() {
    let [tested, carried] = ["Cargo.lock", "ws2rs/src/native/runtime.lock"]
        .map(|path| fs::read_to_string(in_repository(path)).unwrap());
    let checksums: Vec<&str> =
        carried.lines().filter(|line| line.starts_with("checksum")).collect();
    assert!(!checksums.is_empty());
    for checksum in checksums {
        assert!(tested.contains(checksum), "runtime.lock is out of date: {checksum}");
    }
}
