//! The runtime that the command carries is the one in this repository.

use std::fs;
use std::path::{Path, PathBuf};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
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
