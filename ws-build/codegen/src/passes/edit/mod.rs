//! Changes that several passes make.

mod copying;
mod narrowing;
mod repair;

pub use copying::{Inliner, split_block};
pub use narrowing::narrow_operands;
pub use repair::{live_in, repair};

use crate::id::IdVec;
use crate::ir::{Block, Function, Value, Var};

/// Changes each use of a value in a block.
pub fn map_uses(block: &mut Block, mut change: impl FnMut(Value) -> Value) {
    for inst in &mut block.insts {
        for value in &mut inst.args {
            *value = change(*value);
        }
    }
    map_exit_uses(block, change);
}

pub fn map_exit_uses(block: &mut Block, mut change: impl FnMut(Value) -> Value) {
    for value in &mut block.operands {
        *value = change(*value);
    }
    for edge in &mut block.edges {
        for value in &mut edge.args {
            *value = change(*value);
        }
    }
}

/// Values that stand for variables.
pub struct Substitution(IdVec<Var, Option<Value>>);

impl Substitution {
    pub fn new(function: &Function) -> Self {
        Self(function.var_table(None))
    }

    pub fn insert(&mut self, var: Var, value: Value) {
        let value = self.resolve(value);
        self.0[var] = Some(value).filter(|&value| value != Value::Var(var));
    }

    pub fn resolve(&mut self, value: Value) -> Value {
        let Value::Var(first) = value else { return value };
        let mut found = value;
        while let Value::Var(var) = found
            && let Some(&Some(next)) = self.0.get(var)
        {
            found = next;
        }
        if found != value {
            self.0[first] = Some(found);
        }
        found
    }

    pub fn resolve_all(&mut self, values: &mut [Value]) {
        for value in values {
            *value = self.resolve(*value);
        }
    }

    pub fn apply(&mut self, function: &mut Function) {
        for block in &mut function.blocks {
            map_uses(block, |value| self.resolve(value));
        }
    }
}
