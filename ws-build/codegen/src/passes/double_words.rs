//! Gives a stretch of arithmetic a second copy that works in two words, where it has a long constant
//! or reduces a product at once.
//!
//! Only what the stretch leaves behind is then boxed. `fast_loops` does the same for a whole loop.

use std::ops::Range;

use super::speculation::{self, Region, double_stretches};
use crate::analysis::{CallGraph, fixed_cells};
use crate::ir::{Block, Module, Op, Operator};
use crate::tuning::Threshold;

/// The most that copies add to the cost of a function. They may make it so large that it is cut into
/// parts, as they save far more than a jump between two of those costs.
const MOST_ADDED: Threshold = Threshold::new(4000, 400);
/// A longer stretch is copied in pieces, so that a part can hold each.
const LONGEST_STRETCH: Threshold = Threshold::new(96, 6);

pub fn run(module: &mut Module) -> bool {
    let repeats = CallGraph::new(module).repeating(module);
    let fixed = fixed_cells(module, &repeats);
    let Module { functions, context, .. } = module;
    let [allowance, longest] = [MOST_ADDED, LONGEST_STRETCH].map(|size| context.tuning.of(size));
    let mut has_changed = false;
    for (function, repeats) in functions.iter_mut().zip(&repeats) {
        let mut stretches = Vec::new();
        for (id, block) in function.blocks.enumerated().filter(|&(id, _)| repeats[id]) {
            let found = double_stretches(block, &context.constants, fixed);
            let pieces = found.into_iter().flat_map(|stretch| pieces(block, stretch, longest));
            // Last first, so that cutting one out leaves the others where they are.
            stretches.extend(pieces.rev().map(|stretch| (id, stretch)));
        }
        if !stretches.is_empty() {
            has_changed |= speculation::copy(function, context, fixed, allowance, |function, _| {
                let region = |(id, stretch)| Region::of_stretch(function, id, stretch);
                stretches.into_iter().map(region).collect()
            });
        }
    }
    has_changed
}

/// Cuts after a remainder where it can, as a value is shortest there.
fn pieces(block: &Block, mut rest: Range<usize>, longest: usize) -> Vec<Range<usize>> {
    let follows_remainder =
        |&end: &usize| matches!(block.insts[end - 1].op, Op::Arithmetic(Operator::Mod, _));
    let mut pieces = Vec::new();
    while rest.len() > longest {
        let latest = rest.start + longest;
        let end = (latest - longest / 2..=latest).rfind(follows_remainder).unwrap_or(latest);
        pieces.push(rest.start..end);
        rest.start = end;
    }
    pieces.push(rest);
    pieces
}
