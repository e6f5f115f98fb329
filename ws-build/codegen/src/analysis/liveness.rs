//! Which variables are still needed where. It holds outside SSA too.

use crate::id::{Id, IdVec};
use crate::ir::Var;
use crate::order::Adjacency;

/// Is told of each use and definition in a graph, node by node and in the order of execution.
pub struct Liveness<I> {
    /// Each variable with the nodes that define it, and with those that use it before that.
    defined: Vec<(Var, I)>,
    exposed: Vec<(Var, I)>,
    last_defined_in: IdVec<Var, Option<I>>,
}

impl<I: Id> Liveness<I> {
    pub fn new(vars: usize) -> Self {
        Self {
            defined: Vec::new(),
            exposed: Vec::new(),
            last_defined_in: IdVec::filled(None, vars),
        }
    }

    pub fn note_use(&mut self, node: I, var: Var) {
        if self.last_defined_in[var] != Some(node) {
            self.exposed.push((var, node));
        }
    }

    pub fn note_definition(&mut self, node: I, var: Var) {
        if self.last_defined_in[var].replace(node) != Some(node) {
            self.defined.push((var, node));
        }
    }

    /// For each node, the variables that it needs from before it, in rising order.
    pub fn live_in(mut self, predecessors: &Adjacency<I>) -> IdVec<I, Vec<Var>> {
        let mut live: IdVec<I, Vec<Var>> = predecessors.table(Vec::new());
        self.defined.sort_unstable();
        self.exposed.sort_unstable();
        let mut pending = Vec::new();
        for (var, user) in self.exposed {
            pending.push(user);
            while let Some(node) = pending.pop() {
                if live[node].last() != Some(&var) {
                    live[node].push(var);
                    let passes_it_on =
                        |&&earlier: &&I| self.defined.binary_search(&(var, earlier)).is_err();
                    pending.extend(predecessors[node].iter().filter(passes_it_on));
                }
            }
        }
        live
    }
}
