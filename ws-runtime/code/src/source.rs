//! This crate's own source, which the `ws2rs` command carries.

/// Pairs each path, from the folder of the file that uses this, with its text.
#[macro_export]
macro_rules! source_files {
    ($($path:literal),* $(,)?) => {
        &[$(($path, include_str!($path))),*]
    };
}

/// The path under `src` and the text of every file but this one.
pub static FILES: &[(&str, &str)] = source_files![
    "code.rs",
    "conventions.rs",
    "instruction.rs",
    "lib.rs",
    "listing.rs",
    "sizes.rs",
    "tape.rs",
];
