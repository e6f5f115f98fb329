//! What the tests and `--emit` use to look inside the compiler.

mod ir;
mod machine;
mod sabotage;
mod tree;

use std::fmt;

use num_bigint::BigInt;

pub use machine::{Ending, Evaluation};

use crate::ir::Module;
use crate::layout::{self, Layout};
use crate::{lower, passes, verify};
use machine::Machine;
use ws_syntax::Unit;

/// A program in the IR. It displays as text.
#[derive(Clone, PartialEq)]
pub struct Ir {
    module: Module,
}

/// A program as layout has arranged it. It displays as text.
pub struct Tree(Layout);

/// The index of an export and its arguments, for a call from Rust.
pub type Call<'a> = Option<(usize, &'a [BigInt])>;

impl Ir {
    /// The IR before any pass.
    pub fn of(unit: &Unit) -> Self {
        Self { module: lower::lower(unit) }
    }

    /// The names of the passes, in the order in which they run. Some run more than once.
    pub fn order() -> impl Iterator<Item = &'static str> {
        passes::ORDER.iter().map(|pass| pass.name)
    }

    /// Runs a pass, and says whether it changed anything.
    ///
    /// # Panics
    ///
    /// If there is no such pass.
    pub fn apply(&mut self, name: &str) -> bool {
        let pass = passes::ORDER.iter().find(|pass| pass.name == name);
        pass.expect("the name of a pass").run(&mut self.module)
    }

    /// Checks every invariant of the IR.
    pub fn verify(&self) -> Result<(), String> {
        verify::module(&self.module)
    }

    /// Runs it, and checks each claim on the way.
    pub fn evaluate(&self, input: &[u8], call: Call) -> Evaluation {
        let root = self.module.roots[call.map_or(0, |(index, _)| index + 1)];
        Machine::observe(&self.module.context, input, call, |machine| {
            ir::run(&self.module, root, machine)
        })
    }

    /// Lays it out.
    pub fn arrange(self) -> Tree {
        Tree(layout::arrange(self.module))
    }
}

impl Tree {
    /// Checks every invariant of the tree.
    pub fn verify(&self) -> Result<(), String> {
        verify::layout(&self.0)
    }

    /// Runs it with the pauses that `seed` chooses, and checks each claim on the way.
    pub fn evaluate(&self, input: &[u8], call: Call, seed: u64) -> Evaluation {
        let root = self.0.roots[call.map_or(0, |(index, _)| index + 1)];
        Machine::observe(&self.0.context, input, call, |machine| {
            tree::run(&self.0, root, machine, seed)
        })
    }

    /// How many Rust functions it has, and how many tables.
    pub fn parts_and_tables(&self) -> (usize, usize) {
        (self.0.parts.len(), self.0.tables.len())
    }
}

impl fmt::Display for Ir {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.module.fmt(f)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
