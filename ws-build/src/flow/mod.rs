//! Instructions to blocks that are ready to be written as Rust, in three steps.
//!
//! 1. [`blocks`]: basic blocks of instructions, and the passes that reshape their graph.
//! 2. [`values`]: the stack turned into named values, and the passes that simplify them.
//! 3. [`layout`]: the blocks arranged into functions, states and loops.
//!
//! No pass may change what a program prints or where it fails, and none recurses on the program.

pub mod blocks;
pub mod layout;
mod order;
pub mod values;

use crate::check::Checked;
use crate::options::Options;

/// An index into the blocks of a program.
pub type BlockId = usize;

/// The runtime hands this many slots from one function to the next.
const MOST_SLOTS: usize = 8;

/// An instruction, as one copy of it in the compiled program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    /// An index into the listing. The one after the last stands for the ending.
    pub instruction: usize,
    /// An index into the program's inlined calls: the one that made this copy.
    pub inlined_at: Option<usize>,
}

/// An error that needs no value to happen.
#[derive(Clone, Copy)]
pub enum Failure {
    MissingEnd,
    Malformed,
    UndefinedLabel,
}

pub fn compile(program: &Checked, options: &Options) -> layout::Layout {
    let mut graph = blocks::split(program, options);
    let frames = if options.optimizes() { graph.optimize() } else { graph.plain_frames() };
    let mut code = values::lower(&graph, &frames, options.trace);
    if options.optimizes() {
        code.optimize(options);
    }
    code.gather_tables(options);
    layout::arrange(code, options)
}
