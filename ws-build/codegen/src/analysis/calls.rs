//! Which functions call which, and what follows from that.

use crate::id::IdVec;
use crate::ir::{Block, BlockId, Function, FunctionId, Module};
use crate::order::{Adjacency, Components};

/// For each block of a module, whether it may run many times.
pub type PerBlock = IdVec<FunctionId, IdVec<BlockId, bool>>;

pub struct CallGraph {
    /// For each function, one entry for each call in it.
    pub callees: Adjacency<FunctionId>,
    pub components: Components<FunctionId>,
}

impl CallGraph {
    pub fn new(module: &Module) -> Self {
        let of = |function: &Function| function.blocks.iter().flat_map(Block::callees).collect();
        let callees = module.functions.map(of);
        Self { components: Components::new(&callees), callees }
    }

    /// The functions, each after those that it calls, except around a cycle.
    pub fn callees_first(&self) -> impl DoubleEndedIterator<Item = FunctionId> {
        self.components.members.iter().flatten().copied()
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.components.is_on_cycle[function]
    }

    /// For each function, whether it may be called many times.
    pub fn hot_functions(&self, module: &Module) -> IdVec<FunctionId, bool> {
        let mut is_hot = self.components.is_on_cycle.clone();
        module.roots[1..].iter().for_each(|&export| is_hot[export] = true);
        for id in self.callees_first().rev().filter(|&id| !self.callees[id].is_empty()) {
            let function = &module.functions[id];
            let blocks = function.blocks.iter().zip(Self::hot_blocks(function, is_hot[id]));
            for (block, _) in blocks.filter(|&(_, is_hot)| is_hot) {
                block.callees().for_each(|callee| is_hot[callee] = true);
            }
        }
        is_hot
    }

    /// Whether each block of the module may run many times.
    pub fn repeating(&self, module: &Module) -> PerBlock {
        let functions = module.functions.iter().zip(self.hot_functions(module));
        functions.map(|(function, is_hot)| Self::hot_blocks(function, is_hot)).collect()
    }

    /// For each block, whether it may run many times.
    pub fn hot_blocks(function: &Function, is_hot: bool) -> IdVec<BlockId, bool> {
        if is_hot {
            return function.blocks.table(true);
        }
        Components::new(&function.successors()).is_on_cycle
    }
}
