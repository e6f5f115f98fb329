//! Where a program's instructions are written.

use alloc::vec::Vec;

use crate::{Code, Name};

/// A program with all that an error or a debugger says about it. The interpreter runs one.
#[derive(Default)]
pub struct Listing {
    /// What it does.
    pub code: Code,
    /// The source file's name, as errors show it.
    pub file: Name,
    /// One for each instruction.
    pub lines: Vec<Line>,
    /// The included files and the uses of macros. They count from 1: 0 is the program's own file.
    pub origins: Vec<Origin>,
}

/// An instruction in its source.
pub struct Line {
    /// Its line and its column, from 1.
    pub position: (u32, u32),
    /// The number of its origin.
    pub origin: u32,
    /// How messages show it.
    pub words: Name,
}

/// Text that an `include` or a use of a macro has brought into the program.
#[derive(Default)]
pub struct Origin {
    /// The file in which the text stands.
    pub file: Name,
    /// What brought it in, in words.
    pub how: Name,
    /// The number of that word's own origin.
    pub outer: u32,
    /// That word's line. Only the tools need it, so generated Rust leaves it 0.
    pub line: u32,
    /// Whether that word is an `include`, and not a macro. Generated Rust leaves this out too.
    pub is_include: bool,
}

impl Listing {
    /// The file in which text of an origin stands.
    pub fn file_of(&self, origin: u32) -> &Name {
        self.origin(origin).map_or(&self.file, |origin| &origin.file)
    }

    /// Each use of a macro and each `include` that led to text of an origin, innermost first.
    pub fn steps(&self, origin: u32) -> impl Iterator<Item = &Origin> {
        core::iter::successors(self.origin(origin), |step| self.origin(step.outer))
    }

    fn origin(&self, number: u32) -> Option<&Origin> {
        self.origins.get((number as usize).checked_sub(1)?)
    }
}
