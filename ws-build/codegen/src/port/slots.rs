//! Numbers the values of all functions together, for facts that cross calls.

use crate::id::{Id, IdVec};
use crate::ir::{Function, FunctionId, Var};

/// One number for each variable and each result of a module.
pub struct Slots {
    /// For each function, the number of its first variable and of its first result.
    starts: IdVec<FunctionId, (usize, usize)>,
    pub count: usize,
}

impl Slots {
    pub fn new(functions: &IdVec<FunctionId, Function>) -> Self {
        let mut count = 0;
        let starts = functions.map(|function| {
            let first = count;
            count += function.vars + function.results;
            (first, first + function.vars)
        });
        Self { starts, count }
    }

    pub fn var(&self, function: FunctionId, var: Var) -> usize {
        self.starts[function].0 + var.index()
    }

    pub fn result(&self, function: FunctionId, index: usize) -> usize {
        self.starts[function].1 + index
    }
}
