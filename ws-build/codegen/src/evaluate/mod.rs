//! Runs the IR and the tree without rustc, and breaks them on purpose. Only the tests compile this.

mod ir;
mod machine;
mod sabotage;
mod tree;

use num_bigint::BigInt;

pub use machine::{Ending, Evaluation};

use crate::inspect::{Ir, Tree};
use machine::Machine;

/// The index of an export and its arguments, for a call from Rust.
pub type Call<'a> = Option<(usize, &'a [BigInt])>;

/// Is shown a paused run. It may change the heap, and says whether to go on.
pub type Host<'a> = &'a mut dyn FnMut(Place, &mut Evaluation) -> bool;

/// Where a run has paused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The index of the next instruction.
    pub next: usize,
    /// If not, it is at a breath somewhere near that.
    pub is_exact: bool,
}

impl Ir {
    /// Runs it, and checks each claim on the way.
    pub fn evaluate(&self, input: &[u8], call: Call) -> Evaluation {
        let root = self.module.roots[call.map_or(0, |(index, _)| index + 1)];
        Machine::observe(&self.module.context, input, call, |machine| {
            ir::run(&self.module, root, machine)
        })
    }
}

impl Tree {
    /// Runs it with the pauses that `seed` chooses, and checks each claim on the way.
    pub fn evaluate(&self, input: &[u8], call: Call, seed: u64, host: Host) -> Evaluation {
        let root = self.0.roots[call.map_or(0, |(index, _)| index + 1)];
        Machine::observe(&self.0.context, input, call, |machine| {
            tree::run(&self.0, root, machine, seed, host)
        })
    }

    /// How many Rust functions it has, and how many tables.
    pub fn parts_and_tables(&self) -> (usize, usize) {
        (self.0.parts.len(), self.0.tables.len())
    }
}
