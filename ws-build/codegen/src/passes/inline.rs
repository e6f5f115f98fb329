//! Replaces a call with a copy of the callee, callees before their callers.

use super::edit::Inliner;
use super::{dead_code, fold, range_folding, tidy};
use crate::analysis::{CallGraph, MOST_PART_COST, total_cost};
use crate::id::IdVec;
use crate::ir::{Context, Exit, Function, FunctionId, Module};
use crate::tuning::Threshold;

/// A function of up to this weight is no larger than the call.
const TINY: Threshold = Threshold::new(6, 1);
/// One of up to this weight is copied to every hot call.
const SMALL: Threshold = Threshold::new(28, 4);
/// A larger one is, if its copies come to no more than this.
const MOST_COPIED: Threshold = Threshold::new(240, 8);
/// A function of up to this weight that calls itself more than once is copied into itself.
const SMALL_RECURSIVE: Threshold = Threshold::new(14, 8);
/// The program may grow by this weight, and by an eighth of its own.
const LEAST_GROWTH: Threshold = Threshold::new(1000, 16);

pub fn run(module: &mut Module) -> bool {
    let (graph, tuning) = (CallGraph::new(module), module.context.tuning);
    let is_hot = graph.hot_functions(module);
    let mut calls = module.functions.table(0);
    graph.callees.iter().flatten().for_each(|&callee| calls[callee] += 1);
    let mut growth =
        tuning.of(LEAST_GROWTH) + module.functions.iter().map(Function::weight).sum::<usize>() / 8;
    // For each function that has been visited, its weight if it may be copied.
    let mut weights: IdVec<FunctionId, Option<usize>> = module.functions.table(None);
    let mut has_changed = false;

    for id in graph.callees_first() {
        let own_calls = graph.callees[id].iter().filter(|&&callee| callee == id).count();
        let original = Some(&module.functions[id])
            .filter(|own| own_calls > 1 && own.weight() <= tuning.of(SMALL_RECURSIVE));
        let original = original.filter(|own| is_copyable(own, &module.context)).cloned();
        let mut function = std::mem::take(&mut module.functions[id]);
        let mut cost = total_cost(&function);
        // A caller grows only so far, except by tiny functions, that it stays in one part.
        let most_cost = tuning.of(MOST_PART_COST) * 3 / 4;
        let mut choose = |callee: FunctionId, is_hot: bool| {
            let size = if callee == id { original.as_ref()?.weight() } else { weights[callee]? };
            let is_worthwhile = is_hot
                && (size <= tuning.of(SMALL) || size * calls[callee] <= tuning.of(MOST_COPIED));
            let body = if callee == id { original.as_ref()? } else { &module.functions[callee] };
            (size <= tuning.of(TINY) || (is_worthwhile && cost + total_cost(body) <= most_cost))
                .then_some(())?;
            // The original is dropped once nothing calls it.
            let is_free = size <= tuning.of(TINY) || (calls[callee] == 1 && callee != id);
            growth = growth.checked_sub(if is_free { 0 } else { size })?;
            cost += total_cost(body);
            Some(body)
        };
        if !graph.callees[id].is_empty()
            && replace_calls(&mut function, is_hot[id], &mut module.context, &mut choose)
        {
            tidy::run(&mut function, &mut module.context);
            fold::run(&mut function, &mut module.context);
            has_changed = true;
        }
        // A helper that mends the sign of a remainder, say, may turn out to be tiny.
        if function.blocks.len() > 1
            && function.weight() <= tuning.of(SMALL)
            && range_folding::run(&mut function, &mut module.context)
        {
            tidy::run(&mut function, &mut module.context);
            dead_code::run(&mut function, &mut module.context);
            has_changed = true;
        }
        // A poll at the entry bounds the work or the native stack of the calls below it.
        let polls = function.polls_at_entry();
        weights[id] =
            (!polls && !graph.is_recursive(id) && is_copyable(&function, &module.context))
                .then(|| function.weight());
        module.functions[id] = function;
    }
    has_changed
}

fn is_copyable(function: &Function, context: &Context) -> bool {
    let has_tail_call = function.blocks.iter().any(|block| matches!(block.exit, Exit::TailCall(_)));
    !has_tail_call && Inliner::may_copy(function, context)
}

fn replace_calls<'a>(
    function: &mut Function,
    is_hot: bool,
    context: &mut Context,
    choose: &mut impl FnMut(FunctionId, bool) -> Option<&'a Function>,
) -> bool {
    let count = function.blocks.len();
    for (id, &is_hot) in CallGraph::hot_blocks(function, is_hot).enumerated() {
        // Last first, so that the earlier calls stay where they are.
        for index in (0..function.blocks[id].insts.len()).rev() {
            if let Some(callee) = function.blocks[id].insts[index]
                .op
                .callee()
                .and_then(|callee| choose(callee, is_hot))
            {
                let edge = Inliner::new(function, id, index, context).copy(function, callee);
                function.blocks[id].edges = vec![edge];
            }
        }
    }
    function.blocks.len() > count
}
