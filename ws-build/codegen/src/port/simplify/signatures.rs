//! Drops the arguments and results that are only there because the stack had to carry them.

use super::Draft;
use crate::id::IdVec;
use crate::ir::{BlockId, Exit, Function, FunctionId, Inst, Op, Operator, Value, Var};
use crate::order::{self, Adjacency};
use crate::port::slots::Slots;

/// Where a function gives an argument back as it got it, the caller uses its own. Says whether any
/// caller was changed.
pub fn pass_by(draft: &mut Draft) -> bool {
    let functions = &mut draft.module.functions;
    let echoes = functions.map(echoes);
    let mut has_changed = false;
    for function in functions {
        let use_counts = function.use_counts();
        for id in function.blocks.ids() {
            for mut inst in std::mem::take(&mut function.blocks[id].insts) {
                let mut copies = Vec::new();
                for &(result, argument) in inst.op.callee().map_or(&[][..], |id| &echoes[id]) {
                    if use_counts[inst.results[result]] > 0 {
                        let var = std::mem::replace(&mut inst.results[result], function.new_var());
                        copies.push(Inst::copy(var, inst.args[argument]));
                    }
                }
                has_changed |= !copies.is_empty();
                function.blocks[id].insts.extend([inst].into_iter().chain(copies));
            }
        }
    }
    has_changed
}

/// The index of each result that is always the same argument, with the index of that.
fn echoes(function: &Function) -> Vec<(usize, usize)> {
    let echo = |result: usize| {
        let returns = function.blocks.iter().filter(|block| block.exit == Exit::Return);
        let mut given = returns.map(|block| block.operands[result]);
        let first = given.next()?;
        let argument = function.params().iter().position(|&param| Value::Var(param) == first)?;
        given.all(|value| value == first).then_some((result, argument))
    };
    (0..function.results).filter_map(echo).collect()
}

/// Drops every argument, result and computation on which nothing that shows depends. An export
/// keeps its signature. Says whether there was any.
pub fn trim(draft: &mut Draft) -> bool {
    let needs = Needs::new(draft);
    let is_export: IdVec<FunctionId, bool> =
        draft.is_used.ids().map(|id| draft.is_export(id)).collect();
    let params = draft.module.functions.map(|function| function.params().to_vec());
    let mut has_changed = false;
    for (id, function) in draft.module.functions.enumerated_mut() {
        let is_needed = |var: Var| needs.is_needed[needs.slots.var(id, var)];
        let before = function.params().len() + function.results + function.weight();
        for block in &mut function.blocks {
            block.insts.retain(|inst| !only_computes(inst) || is_needed(inst.results[0]));
            for inst in &mut block.insts {
                if let Op::Call { function: callee, arguments } = &mut inst.op {
                    let takes = |index: usize| needs.slots.var(*callee, params[*callee][index]);
                    if is_export[*callee] {
                        let idle = (0..*arguments).filter(|&index| !needs.is_needed[takes(index)]);
                        idle.for_each(|index| inst.args[index] = Value::ZERO);
                    } else {
                        needs.keep(&mut inst.args, takes);
                    }
                    needs.keep(&mut inst.results, |index| needs.slots.result(*callee, index));
                    *arguments = inst.args.len();
                }
            }
            if block.exit == Exit::Return {
                needs.keep(&mut block.operands, |index| needs.slots.result(id, index));
            }
        }
        function.blocks[BlockId::ENTRY].params.retain(|&param| is_export[id] || is_needed(param));
        let results = 0..function.results;
        function.results =
            results.filter(|&at| needs.is_needed[needs.slots.result(id, at)]).count();
        has_changed |= function.params().len() + function.results + function.weight() < before;
    }
    has_changed
}

/// A port has no limit for a product to meet.
fn only_computes(inst: &Inst) -> bool {
    inst.is_removable() || matches!(inst.op, Op::Arithmetic(Operator::Mul, _))
}

struct Needs {
    slots: Slots,
    is_needed: Vec<bool>,
}

impl Needs {
    fn new(draft: &Draft) -> Self {
        let functions = &draft.module.functions;
        let slots = Slots::new(functions);
        // What each slot is made from. The one after the last stands for all that shows.
        let (shown, mut sources) = (slots.count, Adjacency::filled(Vec::new(), slots.count + 1));
        for (id, function) in functions.enumerated() {
            let own = |var: Var| slots.var(id, var);
            let slot_of = |value: &Value| value.var().map(own);
            for block in &function.blocks {
                for inst in &block.insts {
                    let Some(callee) = inst.op.callee() else {
                        let user = if only_computes(inst) { own(inst.results[0]) } else { shown };
                        sources[user].extend(inst.args.iter().filter_map(slot_of));
                        continue;
                    };
                    for (&param, arg) in functions[callee].params().iter().zip(&inst.args) {
                        sources[slots.var(callee, param)].extend(slot_of(arg));
                    }
                    for (index, &result) in inst.results.iter().enumerate() {
                        sources[own(result)].push(slots.result(callee, index));
                    }
                }
                for (index, operand) in block.operands.iter().enumerate() {
                    let is_returned = block.exit == Exit::Return;
                    let user = if is_returned { slots.result(id, index) } else { shown };
                    sources[user].extend(slot_of(operand));
                }
                for edge in &block.edges {
                    for (&param, arg) in function.blocks[edge.target].params.iter().zip(&edge.args)
                    {
                        sources[own(param)].extend(slot_of(arg));
                    }
                }
            }
        }
        for &root in &draft.module.roots {
            sources[shown].extend((0..functions[root].results).map(|at| slots.result(root, at)));
        }
        let mut is_needed = vec![false; sources.len()];
        let onward = |slot: usize| sources[slot].iter().copied();
        for slot in order::reverse_postorder(sources.len(), [shown], onward) {
            is_needed[slot] = true;
        }
        Self { slots, is_needed }
    }

    /// Keeps each item whose index leads to a slot that is needed.
    fn keep<T>(&self, items: &mut Vec<T>, slot: impl Fn(usize) -> usize) {
        let mut indices = 0..;
        items.retain(|_| indices.next().is_some_and(|index| self.is_needed[slot(index)]));
    }
}
