//! Drops the instructions and block parameters whose values nothing needs.

use std::mem;

use crate::id;
use crate::id::IdVec;
use crate::ir::{BlockId, Context, Function, Op, Value, Var};

id!(
    /// That one variable is made from another.
    LinkId, "l"
);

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
    let mut is_needed = function.var_table(false);
    let mut pending: Vec<Var> = Vec::new();
    let mut need = |var: Var, pending: &mut Vec<Var>| {
        if !mem::replace(&mut is_needed[var], true) {
            pending.push(var);
        }
    };
    // A list, for each variable, of what it is made from: the last link, and each one's earlier.
    let mut last: IdVec<Var, Option<LinkId>> = function.var_table(None);
    let mut links: IdVec<LinkId, (Var, Option<LinkId>)> = IdVec::default();
    let mut link = |var: Var, source: Value| {
        if let Value::Var(source) = source {
            links.push((source, last[var].replace(links.next_id())));
        }
    };
    for block in &function.blocks {
        for inst in &block.insts {
            if inst.is_removable() {
                inst.args.iter().for_each(|&arg| link(inst.results[0], arg));
            } else {
                vars(&inst.args).for_each(|var| need(var, &mut pending));
            }
        }
        vars(&block.operands).for_each(|var| need(var, &mut pending));
        for edge in &block.edges {
            function.blocks[edge.target]
                .params
                .iter()
                .zip(&edge.args)
                .for_each(|(&param, &arg)| link(param, arg));
        }
    }
    while let Some(var) = pending.pop() {
        let mut next = last[var];
        while let Some((source, earlier)) = next.map(|id| links[id]) {
            need(source, &mut pending);
            next = earlier;
        }
    }
    is_needed
}

fn vars(values: &[Value]) -> impl Iterator<Item = Var> {
    values.iter().filter_map(|value| value.var())
}
