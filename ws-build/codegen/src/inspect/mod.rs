//! What the tests and `--emit` use to look inside the compiler.

use std::fmt;

use crate::ir::{Module, Purpose};
use crate::layout::{self, Layout};
use crate::{lower, passes, verify};
use ws_syntax::Unit;

/// A program in the IR. It displays as text.
#[derive(Clone, PartialEq)]
pub struct Ir {
    pub(crate) module: Module,
}

/// A program as layout has arranged it. It displays as text.
pub struct Tree(pub(crate) Layout);

impl Ir {
    /// The IR before any pass.
    pub fn of(unit: &Unit) -> Self {
        Self { module: lower::lower(unit, Purpose::Speed) }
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
