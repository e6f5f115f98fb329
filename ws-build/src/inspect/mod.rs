//! What the tests use to look inside the optimiser.

mod evaluate;
mod verify;

use std::fmt;

pub use evaluate::{Ending, Evaluation};

use crate::ir::Module;
use crate::passes;
use crate::pipeline::Program;

/// A program in the optimiser's form. It displays as text.
#[derive(Clone, PartialEq)]
pub struct Form(Module);

impl Form {
    /// The form before any pass.
    pub fn of(program: &Program) -> Self {
        Self(crate::lower::lower(&program.program, program.options))
    }

    /// The names of the optimiser's passes, in the order in which it runs them.
    pub fn order() -> impl Iterator<Item = &'static str> {
        passes::FULL.iter().map(|pass| pass.name)
    }

    /// Runs a pass, and says whether it changed anything.
    ///
    /// # Panics
    ///
    /// If there is no such pass.
    pub fn apply(&mut self, name: &str) -> bool {
        let pass = passes::FULL.iter().chain(passes::MINIMAL).find(|pass| pass.name == name);
        pass.expect("the name of a pass").run(&mut self.0)
    }

    /// Checks every invariant of the form.
    pub fn verify(&self) -> Result<(), String> {
        verify::module(&self.0)
    }

    /// Runs the form from its start, or from the export of that index with these arguments.
    pub fn evaluate(
        &self,
        input: &[u8],
        export: Option<(usize, &[num_bigint::BigInt])>,
    ) -> Evaluation {
        evaluate::run(&self.0, input, export)
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
