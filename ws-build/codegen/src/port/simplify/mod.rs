//! The IR of a port: the passes that only simplify, and a few that only a reader needs.
//!
//! Those drop polls and idle arguments and results, make variables of cells, find predicates, and
//! cut very large functions.

mod cells;
mod circles;
mod endings;
mod outlining;
mod predicates;
mod signatures;
mod strip;

use std::collections::BTreeMap;

use num_bigint::BigInt;
use ws_syntax::Options;

use super::meaning::{Hints, Remarks};
use crate::analysis::CallGraph;
use crate::id::IdVec;
use crate::ir::{Block, Exit, Function, FunctionId, Module, Value, Var};
use crate::order;
use crate::passes::{self, FOLD, JUMP_THREADING, Pass, STACK_FORWARDING, TIDY};

const SIMPLIFYING: [Pass; 6] = [TIDY, FOLD, JUMP_THREADING, STACK_FORWARDING, FOLD, TIDY];

/// Each change of a signature can leave less to do in a caller, or in a callee.
const MOST_ROUNDS: usize = 6;

/// A program on its way to a port. Its IR has no polls, no tail calls and no items.
///
/// Two operations differ from the usual. A read with an argument gives that at the end of the
/// input. `StoreInput` only checks the address of such a read, for the strict heap.
pub struct Draft {
    pub module: Module,
    /// For each function, whether a run can get to it. One that it cannot is empty.
    pub is_used: IdVec<FunctionId, bool>,
    /// For each function, whether it can return. A call of one that cannot ends its block.
    pub returns: IdVec<FunctionId, bool>,
    /// For each function, whether its result is 0 or 1 and is only ever compared with 0.
    pub is_predicate: IdVec<FunctionId, bool>,
    /// If no address is computed: the cells that are not variables, each with its name in assembly.
    pub fields: Option<BTreeMap<BigInt, Option<String>>>,
    pub hints: IdVec<FunctionId, Hints>,
}

pub fn run(mut module: Module, options: &Options, remarks: &Remarks) -> Draft {
    circles::merge(&mut module);
    strip::bookkeeping(&mut module, options);
    endings::return_from_roots(&mut module);
    TIDY.run(&mut module);
    outlining::run(&mut module);
    let mut draft = Draft {
        is_used: module.functions.table(true),
        returns: module.functions.table(true),
        is_predicate: module.functions.table(false),
        fields: None,
        hints: module.functions.table(Hints::default()),
        module,
    };
    remarks.note_quotes(&mut draft);
    draft.tidy();
    remarks.name_items(&mut draft);
    draft.settle(|_| false);
    endings::loop_instead_of_recursing(&mut draft);
    draft.settle(|draft| !options.strict_heap && cells::run(draft));
    if !options.strict_heap {
        draft.fields = cells::fields(&draft.module);
    }
    endings::return_at_once(&mut draft.module);
    predicates::find(&mut draft);
    passes::SWITCHES.run(&mut draft.module);
    draft
}

/// Renames every variable that a block defines or uses.
fn rename(block: &mut Block, name: &mut impl FnMut(Var) -> Var) {
    passes::edit::map_uses(block, |value| value.var().map(&mut *name).map_or(value, Value::Var));
    let results = block.insts.iter_mut().flat_map(|inst| &mut inst.results);
    block.params.iter_mut().chain(results).for_each(|var| *var = name(*var));
}

impl Draft {
    /// Simplifies until nothing changes. `also` is a further step, which says whether it did anything.
    fn settle(&mut self, also: impl Fn(&mut Self) -> bool) {
        for _ in 0..MOST_ROUNDS {
            let has_changed = signatures::pass_by(self)
                | signatures::trim(self)
                | strip::unread_stack(&mut self.module)
                | strip::idle_stores(&mut self.module)
                | also(self);
            if !has_changed {
                break;
            }
            self.tidy();
        }
    }

    fn tidy(&mut self) {
        SIMPLIFYING.iter().for_each(|pass| _ = pass.run(&mut self.module));
        endings::cut_after_last_calls(self);
        self.empty_unused();
    }

    /// The functions keep their numbers, and so the tables stay true.
    fn empty_unused(&mut self) {
        let (calls, Module { functions, roots, .. }) =
            (CallGraph::new(&self.module), &mut self.module);
        let callees = |id: FunctionId| calls.callees[id].iter().copied();
        self.is_used.fill(false);
        for id in order::reverse_postorder(functions.len(), roots.iter().copied(), callees) {
            self.is_used[id] = true;
        }
        for (_, function) in functions.enumerated_mut().filter(|&(id, _)| !self.is_used[id]) {
            let blocks = vec![Block { exit: Exit::Return, ..Block::default() }].into();
            *function = Function { blocks, ..Function::default() };
        }
    }

    pub fn is_export(&self, id: FunctionId) -> bool {
        self.module.roots[1..].contains(&id)
    }

    /// Whether the block ends in a call that never returns, and so never gets to its exit.
    pub fn ends_in_last_call(&self, block: &Block) -> bool {
        block.insts.last().and_then(|last| last.op.callee()).is_some_and(|id| !self.returns[id])
    }
}
