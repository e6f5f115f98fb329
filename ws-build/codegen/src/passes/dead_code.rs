//! Drops the instructions and block parameters whose values nothing needs.

use crate::id::IdVec;
use crate::ir::{BlockId, Context, Function, Op, Value, Var};

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let is_needed = needed(function);
    let mut has_changed = false;
    let params = function.blocks.map(|block| block.params.clone());
    for (id, block) in function.blocks.enumerated_mut() {
        let before = block.insts.len() + block.params.len();
        block.insts.retain_mut(|inst| match inst.op {
            Op::Pop => {
                if !inst.results.iter().any(|&var| is_needed[var]) {
                    inst.op = Op::Discard(inst.results.drain(..).count() as i64);
                    has_changed = true;
                }
                true
            }
            _ => !inst.is_removable() || is_needed[inst.results[0]],
        });
        block.params.retain(|&param| id == BlockId::ENTRY || is_needed[param]);
        has_changed |= block.insts.len() + block.params.len() < before;
        for edge in &mut block.edges {
            let mut params = params[edge.target].iter();
            edge.args.retain(|_| params.next().is_some_and(|&param| is_needed[param]));
        }
    }
    has_changed
}

fn needed(function: &Function) -> IdVec<Var, bool> {
    let mut pending: Vec<Value> = Vec::new();
    // A list, for each variable, of what it is made from: the last link, and each one's earlier.
    let mut last: IdVec<Var, Option<usize>> = function.var_table(None);
    let mut links: Vec<(Value, Option<usize>)> = Vec::new();
    let mut link = |var: Var, source: Value| {
        if let Value::Var(_) = source {
            links.push((source, last[var].replace(links.len())));
        }
    };
    for block in &function.blocks {
        for inst in &block.insts {
            if inst.is_removable() {
                inst.args.iter().for_each(|&arg| link(inst.results[0], arg));
            } else {
                pending.extend_from_slice(&inst.args);
            }
        }
        pending.extend_from_slice(&block.operands);
        for edge in &block.edges {
            function.blocks[edge.target]
                .params
                .iter()
                .zip(&edge.args)
                .for_each(|(&param, &arg)| link(param, arg));
        }
    }
    let mut is_needed = function.var_table(false);
    while let Some(value) = pending.pop() {
        if let Value::Var(var) = value {
            is_needed[var] = true;
            let mut next = last[var].take();
            while let Some(index) = next {
                pending.push(links[index].0);
                next = links[index].1;
            }
        }
    }
    is_needed
}
