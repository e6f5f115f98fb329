//! Looks for a bound on all that a program stores. A program that wraps its arithmetic has one, as
//! the output of a compiler does, and then what it reads from a cell needs no check either.
//!
//! A host can store anything. If it does, the run goes on in the runtime's interpreter.

use super::breaths;
use crate::analysis::{Interval, Ranges};
use crate::ir::{Module, Op};
use crate::tuning::Threshold;

/// With fewer reads than this, a bound is not worth a copy of the instructions.
const LEAST_READS: Threshold = Threshold::new(12, 1);
const MOST_ROUNDS: usize = 4;

pub fn run(module: &mut Module) -> bool {
    let insts = module.functions.iter().flat_map(|function| function.insts());
    let reads = insts.filter(|inst| matches!(inst.op, Op::Get { .. })).count();

    // An export takes any arguments, the listing for the interpreter has no host calls, and a host
    // of either is likely to store things too.
    let has_host_calls = module
        .functions
        .iter()
        .flat_map(|function| function.insts())
        .any(|inst| matches!(inst.op, Op::CallHost { .. }));
    if has_host_calls
        || module.roots.len() > 1
        || reads < module.context.tuning.of(LEAST_READS)
        || module.context.cell_bounds.is_some()
    {
        return false;
    }
    // Assume bounds, and widen them until the program keeps to what it is given.
    (module.context.cell_bounds, module.context.passed_bounds) = (Some((0, 0)), Some((0, 0)));
    for round in 1..=MOST_ROUNDS {
        let assumed = [module.context.cell_bounds, module.context.passed_bounds];
        let [mut stored, mut passed] = assumed.map(Interval::of_bounds);
        for function in &module.functions {
            let ranges = Ranges::new(function, &module.context);
            (stored, passed) = (stored.union(ranges.stored), passed.union(ranges.passed));
        }
        if Interval::of_bounds(assumed[0]).contains(stored)
            && Interval::of_bounds(assumed[1]).contains(passed)
        {
            // The interpreter could not take over at a breath.
            if breaths::are_needed(module) {
                break;
            }
            return true;
        }
        let Some(cells) = rounded(stored) else { break };
        module.context.cell_bounds = Some(cells);
        // The cells may have a bound though the stack has none.
        module.context.passed_bounds =
            rounded(passed).filter(|&bounds| round < MOST_ROUNDS - 1 || Some(bounds) == assumed[1]);
    }
    (module.context.cell_bounds, module.context.passed_bounds) = (None, None);
    false
}

/// The bounds out to powers of two, if they are well inside a word.
fn rounded(bounds: Interval) -> Option<(i64, i64)> {
    let power = |magnitude: i128| (magnitude as u64).next_power_of_two() as i64;
    bounds
        .is_within(60)
        .then(|| (if bounds.low < 0 { -power(-bounds.low) } else { 0 }, power(bounds.high + 1) - 1))
}
