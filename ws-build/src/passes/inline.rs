//! Replaces a call with a copy of the callee, callees before their callers.

use super::edit::Inliner;
use super::{fold, tidy};
use crate::analysis::{CallGraph, most_part_cost, total_cost};
use crate::ir::{Context, Exit, Function, FunctionId, Module, Op};

/// A function of up to this weight is no larger than the call.
const TINY: usize = 4;
/// One of up to this weight is copied to every hot call.
const SMALL: usize = 28;
/// A larger one is, if its copies come to no more than this.
const MOST_COPIED: usize = 240;
/// A recursive function of up to this weight is copied into itself, once.
const SMALL_RECURSIVE: usize = 14;
/// The program may grow by this weight, and by an eighth of its own.
const LEAST_GROWTH: usize = 1000;

pub fn run(module: &mut Module) -> bool {
    let graph = CallGraph::new(module);
    let is_hot = graph.hot_functions(module);
    let mut calls = vec![0; module.functions.len()];
    graph.callees.iter().flatten().for_each(|&callee| calls[callee] += 1);
    let mut growth =
        LEAST_GROWTH + module.functions.iter().map(Function::weight).sum::<usize>() / 8;
    // For each function that has been visited, its weight if it may be copied.
    let mut weights: Vec<Option<usize>> = vec![None; module.functions.len()];
    let mut has_changed = false;

    for id in graph.callees_first() {
        let original = Some(&module.functions[id])
            .filter(|own| graph.callees[id].contains(&id) && own.weight() <= SMALL_RECURSIVE);
        let original = original.filter(|own| is_copyable(own, &module.context)).cloned();
        let mut function = std::mem::take(&mut module.functions[id]);
        let mut cost = total_cost(&function);
        // A caller grows only so far, except by tiny functions, that it stays in one part.
        let most_cost = most_part_cost(graph.is_recursive(id)) * 3 / 4;
        let mut choose = |callee: FunctionId, is_hot: bool| {
            let size = if callee == id { original.as_ref()?.weight() } else { weights[callee]? };
            let is_worthwhile = is_hot && (size <= SMALL || size * calls[callee] <= MOST_COPIED);
            let body = if callee == id { original.as_ref()? } else { &module.functions[callee] };
            (size <= TINY || (is_worthwhile && cost + total_cost(body) <= most_cost))
                .then_some(())?;
            // The original is dropped once nothing calls it.
            growth =
                growth.checked_sub(if calls[callee] == 1 && callee != id { 0 } else { size })?;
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
        // A poll at the entry bounds the work or the native stack of the calls below it.
        let polls = function.insts().any(|inst| matches!(inst.op, Op::Poll { is_entry: true, .. }));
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
    for (id, is_hot) in CallGraph::hot_blocks(function, is_hot).into_iter().enumerate() {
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
