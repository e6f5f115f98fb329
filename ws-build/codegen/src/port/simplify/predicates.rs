//! Finds the functions that answer yes or no, so that they can return a `bool`.

use std::collections::HashMap;

use super::Draft;
use crate::id::IdVec;
use crate::ir::{Block, Exit, Function, FunctionId, Relation, Test, Value, Var};

/// Such a function returns 0 or one other constant, and its callers only tell the two apart.
pub fn find(draft: &mut Draft) {
    let mut yeses: IdVec<FunctionId, Option<i64>> = draft.module.functions.map(yes);
    draft.module.roots.iter().for_each(|&root| yeses[root] = None);
    let answers = draft.module.functions.map(answers);
    for (function, answers) in draft.module.functions.iter().zip(&answers) {
        let mut other_uses = function.use_counts();
        for block in &function.blocks {
            if let Some((var, _)) = tested(block, answers, &yeses) {
                other_uses[var] -= 1;
            }
        }
        for (_, &callee) in answers.iter().filter(|&(&var, _)| other_uses[var] > 0) {
            yeses[callee] = None;
        }
    }
    for (id, function) in draft.module.functions.enumerated_mut() {
        for block in &mut function.blocks {
            if let Some((var, is_taken_for_yes)) = tested(block, &answers[id], &yeses) {
                block.exit = Exit::Branch(Test::direct(Relation::Equal));
                block.operands = vec![Value::Var(var), Value::ZERO];
                block.edges.rotate_left(usize::from(is_taken_for_yes));
            } else if block.exit == Exit::Return && yeses[id].is_some() {
                block.operands[0] = Value::Small((block.operands[0] != Value::ZERO).into());
            }
        }
        function.sort();
    }
    draft.is_predicate = yeses.map(Option::is_some);
}

/// The one constant besides 0 that it returns.
fn yes(function: &Function) -> Option<i64> {
    let returns = function.blocks.iter().filter(|block| block.exit == Exit::Return);
    let mut given: Vec<&[Value]> = returns.map(|block| &block.operands[..]).collect();
    given.sort_unstable();
    given.dedup();
    match given[..] {
        [[Value::ZERO], &[Value::Small(yes)]] | [&[Value::Small(yes)], [Value::ZERO]] => Some(yes),
        _ => None,
    }
}

/// Each variable that is the only result of a call, with the callee.
fn answers(function: &Function) -> HashMap<Var, FunctionId> {
    let calls = function.insts().filter(|inst| inst.results.len() == 1);
    calls.filter_map(|inst| Some((inst.results[0], inst.op.callee()?))).collect()
}

/// The answer that a block branches on, and whether a yes takes the first edge.
fn tested(
    block: &Block,
    answers: &HashMap<Var, FunctionId>,
    yeses: &IdVec<FunctionId, Option<i64>>,
) -> Option<(Var, bool)> {
    let (Exit::Branch(test), &[Value::Var(var), Value::Small(bound)]) =
        (&block.exit, &block.operands[..])
    else {
        return None;
    };
    let holds = |answer: i64| match test.relation {
        Relation::Equal => answer == bound,
        _ => answer < bound,
    };
    let yes = yeses[*answers.get(&var)?]?;
    (holds(yes) != holds(0)).then_some((var, holds(yes)))
}
