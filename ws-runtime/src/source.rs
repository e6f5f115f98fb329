//! This crate's own source, which the `ws2rs` command compiles programs against.

macro_rules! files {
    ($($path:literal),* $(,)?) => {
        &[$(($path, include_str!($path))),*]
    };
}

/// The path under `src` and the text of every file but this one.
pub static SOURCE_FILES: &[(&str, &str)] = files![
    "cancel.rs",
    "error/fault.rs",
    "error/mod.rs",
    "fuel.rs",
    "integer/arena.rs",
    "integer/big_dashu.rs",
    "integer/big_num.rs",
    "integer/mod.rs",
    "integer/operator.rs",
    "integer/parse.rs",
    "integer/wide.rs",
    "integer/word.rs",
    "io/input.rs",
    "io/mod.rs",
    "io/output.rs",
    "io/stdin.rs",
    "lib.rs",
    "limits.rs",
    "machine.rs",
    "memory/budget.rs",
    "memory/heap.rs",
    "memory/mod.rs",
    "memory/sparse.rs",
    "program.rs",
    "v1/arithmetic.rs",
    "v1/cells.rs",
    "v1/compact.rs",
    "v1/control.rs",
    "v1/cpu.rs",
    "v1/host.rs",
    "v1/image.rs",
    "v1/lanes.rs",
    "v1/mod.rs",
    "v1/print.rs",
    "v1/read.rs",
    "v1/stack.rs",
    "v1/standalone.rs",
    "v1/tape.rs",
];
