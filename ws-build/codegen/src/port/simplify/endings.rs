//! Gives each way out of a function the form that it will have in Rust.

use super::{Draft, strip};
use crate::analysis::CallGraph;
use crate::id::IdVec;
use crate::ir::{Block, BlockId, Exit, Function, FunctionId, Inst, Module, Op, Value, values};
use crate::passes;

/// In a root that nothing calls, to end the program is to return.
pub fn return_from_roots(module: &mut Module) {
    let mut is_called = module.functions.table(false);
    CallGraph::new(module).callees.iter().flatten().for_each(|&callee| is_called[callee] = true);
    for &root in module.roots.iter().filter(|&&root| !is_called[root]) {
        let function = &mut module.functions[root];
        // One with results has a `Halt` only where it cannot get to.
        for block in function.blocks.iter_mut().filter(|_| function.results == 0) {
            if block.exit == Exit::Halt {
                block.exit = Exit::Return;
            }
        }
    }
}

/// Finds the functions that never return, and drops what follows a call of one.
pub fn cut_after_last_calls(draft: &mut Draft) {
    let returns = returning(&draft.module);
    for (id, function) in draft.module.functions.enumerated_mut() {
        for block in &mut function.blocks {
            let is_last = |inst: &Inst| inst.op.callee().is_some_and(|callee| !returns[callee]);
            if let Some(index) = block.insts.iter().position(is_last) {
                block.insts.truncate(index + 1);
                block.insts[index].results.clear();
                (block.exit, block.operands, block.edges) = (Exit::Halt, Vec::new(), Vec::new());
            } else if matches!(block.exit, Exit::TailCall(_)) {
                let results = if returns[id] { function.results } else { 0 };
                spell_out_tail_call(block, results, &mut function.vars, &returns);
            }
        }
        function.sort();
        if !returns[id] {
            function.results = 0;
        }
    }
    draft.returns = returns;
}

fn spell_out_tail_call(
    block: &mut Block,
    results: usize,
    vars: &mut usize,
    returns: &IdVec<FunctionId, bool>,
) {
    let Exit::TailCall(function) = block.exit else { return };
    let count = if returns[function] { results } else { 0 };
    let results: Vec<_> = (*vars..*vars + count).map(crate::id::Id::new).collect();
    *vars += count;
    let args = std::mem::replace(&mut block.operands, values(&results));
    block.insts.push(Inst::new(Op::Call { function, arguments: args.len() }, args, results));
    block.exit = if returns[function] { Exit::Return } else { Exit::Halt };
}

/// For each function, whether some way leads to a return, past calls that can return.
fn returning(module: &Module) -> IdVec<FunctionId, bool> {
    let functions = &module.functions;
    let mut returns = functions.table(false);
    let mut is_reached = functions.map(|function| function.blocks.table(false));
    // The places that wait to hear that a function returns: a function, a block and an index.
    let mut waiting: IdVec<FunctionId, Vec<(FunctionId, BlockId, usize)>> =
        functions.table(Vec::new());
    let mut pending: Vec<_> = functions.ids().map(|id| (id, BlockId::ENTRY, 0)).collect();
    while let Some((id, block_id, start)) = pending.pop() {
        let block = &functions[id].blocks[block_id];
        let tail = if let Exit::TailCall(callee) = block.exit { Some(callee) } else { None };
        let callees = block.insts[start..].iter().map(|inst| inst.op.callee()).chain([tail]);
        let unknown = (start..)
            .zip(callees)
            .find_map(|(index, callee)| Some((index, callee.filter(|&callee| !returns[callee])?)));
        if let Some((index, callee)) = unknown {
            waiting[callee].push((id, block_id, index));
        } else if matches!(block.exit, Exit::Return | Exit::TailCall(_)) {
            returns[id] = true;
            pending.append(&mut waiting[id]);
        } else {
            let is_new = |&next: &BlockId| !std::mem::replace(&mut is_reached[id][next], true);
            pending.extend(block.targets().filter(is_new).map(|next| (id, next, 0)));
        }
    }
    returns
}

/// A function that calls itself last of all becomes a loop. So does one that never returns.
pub fn loop_instead_of_recursing(draft: &mut Draft) {
    for (id, function) in draft.module.functions.enumerated_mut() {
        for block in function.blocks.iter_mut().filter(|_| !draft.returns[id]) {
            if block.insts.last().is_some_and(|last| last.op.callee() == Some(id)) {
                block.exit = Exit::Return;
            }
        }
    }
    let before = draft.module.functions.map(|function| function.params().to_vec());
    passes::TAIL_CALLS.run(&mut draft.module);
    // A function that has become a loop has new parameters.
    for (id, function) in draft.module.functions.enumerated() {
        for (&old, &new) in before[id].iter().zip(function.params()) {
            draft.hints[id].share(old, new);
        }
    }
    strip::polls(&mut draft.module);
    draft.tidy();
}

/// Where several ways meet only to return a value, each returns its own.
pub fn return_at_once(module: &mut Module) {
    for function in &mut module.functions {
        // Last first, so that a way which has just become a return is passed by too.
        for id in function.blocks.ids().rev() {
            for index in 0..function.blocks[id].edges.len() {
                return_from_edge(function, id, index);
            }
        }
        function.sort();
    }
}

fn return_from_edge(function: &mut Function, id: BlockId, index: usize) {
    let edge = &function.blocks[id].edges[index];
    let target = &function.blocks[edge.target];
    if target.exit != Exit::Return || !target.insts.is_empty() || target.params.is_empty() {
        return;
    }
    let passed = |&value: &Value| {
        let position = target.params.iter().position(|&param| Value::Var(param) == value);
        position.map_or(value, |position| edge.args[position])
    };
    let operands = target.operands.iter().map(passed).collect();
    if function.blocks[id].exit == Exit::Jump {
        let block = &mut function.blocks[id];
        (block.exit, block.operands, block.edges) = (Exit::Return, operands, Vec::new());
    } else {
        let own = function.blocks.push(Block { exit: Exit::Return, operands, ..Block::default() });
        let edge = &mut function.blocks[id].edges[index];
        (edge.target, edge.args) = (own, Vec::new());
    }
}
