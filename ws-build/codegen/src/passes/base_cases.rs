//! Tests for the base case of a recursive function before calling it.
//!
//! Where a function calls itself twice, that saves half of all calls.

use super::edit::Inliner;
use super::tidy;
use crate::id::Id;
use crate::ir::{Block, BlockId, Context, Edge, Exit, Function, Inst, Module, Op, values};
use crate::tuning::Threshold;

/// The test and the base case may have this weight.
const MOST_WEIGHT: Threshold = Threshold::new(8, 4);
/// The program may have this many calls changed.
const MOST_CALLS: Threshold = Threshold::new(24, 2);

pub fn run(module: &mut Module) -> bool {
    let most_calls = module.context.tuning.of(MOST_CALLS);
    let mut allowance = most_calls;
    for (id, function) in module.functions.enumerated_mut() {
        let is_own = |inst: &Inst| inst.op.callee() == Some(id);
        let calls = function.insts().filter(|inst| is_own(inst)).count();
        if !(2..=allowance).contains(&calls) || !Inliner::may_copy(function, &module.context) {
            continue;
        }
        let Some(shortcut) = shortcut(function, &module.context) else { continue };
        allowance -= calls;
        for block in function.blocks.ids() {
            for index in (0..function.blocks[block].insts.len()).rev() {
                if is_own(&function.blocks[block].insts[index]) {
                    let mut inliner = Inliner::new(function, block, index, &mut module.context);
                    function.blocks[block].edges = vec![inliner.copy(function, &shortcut)];
                    // The copy's last block stands for the other cases, which are called as before.
                    let results = function.new_vars(inliner.call.results.len());
                    let edge = Edge::new(inliner.rest, values(&results));
                    function.blocks.pop();
                    function
                        .blocks
                        .push(Block::jumping(vec![Inst { results, ..inliner.call }], edge));
                }
            }
        }
        tidy::run(function, &mut module.context);
    }
    allowance < most_calls
}

/// The test at the start of a function, its base case, and an empty block for the other cases.
fn shortcut(function: &Function, context: &Context) -> Option<Function> {
    let entry = &function.blocks[BlockId::ENTRY];
    // The callee will do these again.
    let is_repeatable = |inst: &Inst| {
        inst.is_removable() || matches!(inst.op, Op::Poll { is_entry: true } | Op::MayEnd)
    };
    if !matches!(entry.exit, Exit::Branch(_)) || !entry.insts.iter().all(is_repeatable) {
        return None;
    }
    entry.edges.iter().enumerate().find_map(|(way, edge)| {
        let mut base = function.blocks[edge.target].clone();
        let returns_at_once =
            base.exit == Exit::Return && !base.insts.iter().any(|inst| inst.op.may_pause());
        (returns_at_once && entry.weight() + base.weight() <= context.tuning.of(MOST_WEIGHT))
            .then_some(())?;
        base.fuel += entry.fuel;
        let mut test = Block { fuel: 0, ..entry.clone() };
        test.edges[way].target = BlockId::new(1);
        test.edges[1 - way] = Edge::new(BlockId::new(2), Vec::new());
        Some(Function {
            blocks: vec![test, base, Block::default()].into(),
            label: None,
            ..*function
        })
    })
}
