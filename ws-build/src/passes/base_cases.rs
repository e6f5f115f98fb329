//! Tests for the base case of a recursive function before calling it.
//!
//! Where a function calls itself twice, that saves half of all calls.

use super::edit::Inliner;
use super::tidy;
use crate::ir::{Block, Edge, Exit, Function, Inst, Module, Op, values};

/// The test and the base case may have this weight.
const MOST_WEIGHT: usize = 8;
/// The program may have this many calls changed.
const MOST_CALLS: usize = 24;

pub fn run(module: &mut Module) -> bool {
    let mut allowance = MOST_CALLS;
    for (id, function) in module.functions.iter_mut().enumerate() {
        let is_own = |inst: &Inst| inst.op.callee() == Some(id);
        let calls = function.insts().filter(|inst| is_own(inst)).count();
        if !(2..=allowance).contains(&calls) || !Inliner::may_copy(function, &module.context) {
            continue;
        }
        let Some(shortcut) = shortcut(function) else { continue };
        allowance -= calls;
        for block in 0..function.blocks.len() {
            for index in (0..function.blocks[block].insts.len()).rev() {
                if is_own(&function.blocks[block].insts[index]) {
                    let mut inliner = Inliner::new(function, block, index, &mut module.context);
                    function.blocks[block].edges = vec![inliner.copy(function, &shortcut)];
                    // The copy's last block stands for the other cases, which are called as before.
                    let results = function.new_vars(inliner.call.results.len());
                    let edge = Edge::new(inliner.rest, values(&results));
                    function.blocks.pop();
                    function
                        .add_block(Block::jumping(vec![Inst { results, ..inliner.call }], edge));
                }
            }
        }
        tidy::run(function, &mut module.context);
    }
    allowance < MOST_CALLS
}

/// The test at the start of a function, its base case, and an empty block for the other cases.
fn shortcut(function: &Function) -> Option<Function> {
    let entry = &function.blocks[0];
    // The callee will do these again.
    let is_repeatable =
        |inst: &Inst| inst.is_removable() || matches!(inst.op, Op::Poll { is_entry: true, .. });
    if !matches!(entry.exit, Exit::Branch(_)) || !entry.insts.iter().all(is_repeatable) {
        return None;
    }
    entry.edges.iter().enumerate().find_map(|(way, edge)| {
        let mut base = function.blocks[edge.target].clone();
        let returns_at_once =
            base.exit == Exit::Return && !base.insts.iter().any(|inst| inst.op.may_pause());
        (returns_at_once && entry.weight() + base.weight() <= MOST_WEIGHT).then_some(())?;
        base.fuel += entry.fuel;
        let mut test = Block { fuel: 0, ..entry.clone() };
        test.edges[way].target = 1;
        test.edges[1 - way] = Edge::new(2, Vec::new());
        Some(Function { blocks: vec![test, base, Block::default()], label: None, ..*function })
    })
}
