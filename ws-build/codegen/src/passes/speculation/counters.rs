//! Finds the counters of a loop, whose overflow needs one test for a whole strip of rounds.
//!
//! A *strip* is the rounds that a fast loop makes before it leaves. Each pays fuel, so there are at
//! most [`MOST_SLICE_FUEL`]. A *counter* only ever takes a short constant, or another counter give
//! or take one. So no round takes any counter much further from 0 than the furthest one was.

use std::collections::HashSet;

use ws_code::sizes::MOST_SLICE_FUEL;

use super::doubles::Doubles;
use super::holder::{Holder, flows};
use super::region::{Region, Role, Roles};
use crate::ir::{Function, Inst, Mode, Op, Operator, Value};

/// A strip starts only if its counters have at most this many bits.
pub const BITS_AT_START: i64 = 58;
/// They then have at most this many throughout, so a sum of several fits a word.
pub const BITS_IN_STRIP: i64 = BITS_AT_START + 1;

/// What a strip tests at its start: the counters, and what stays the same and is added to one.
pub fn find(
    region: &Region,
    function: &Function,
    roles: Roles,
    doubles: &Doubles,
) -> HashSet<Holder> {
    if region.latch.is_none() {
        return HashSet::new();
    }
    let steps = steps(region, function, roles);
    let mut counters: HashSet<Holder> = steps.iter().map(|step| step.holder).collect();
    counters.retain(|&holder| !doubles.contains(holder));
    let is_astray = |step: &&Step, counters: &HashSet<Holder>| match step.origin {
        Origin::Constant => false,
        Origin::Near(source) => !counters.contains(&source),
        Origin::Unknown => true,
    };
    while let Some(step) =
        steps.iter().find(|step| counters.contains(&step.holder) && is_astray(step, &counters))
    {
        counters.remove(&step.holder);
    }

    // Only a counter that leads to a checked sum repays its test.
    let sums = region.insts().filter(|inst| is_checked_sum(inst));
    let terms = sums.flat_map(|inst| inst.args.iter().copied().filter_map(Holder::of));
    let mut pending: Vec<Holder> = terms.filter(|term| counters.contains(term)).collect();
    let mut tested = HashSet::new();
    while let Some(holder) = pending.pop() {
        if tested.insert(holder) {
            pending.extend(steps.iter().filter_map(|step| match step.origin {
                Origin::Near(source) if step.holder == holder => Some(source),
                _ => None,
            }));
        }
    }
    let bases = bases(region, function, roles, &tested);
    tested.extend(bases.into_iter().filter(|&base| !doubles.contains(base)));
    tested
}

/// One way in which a holder gets a value.
struct Step {
    holder: Holder,
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    Constant,
    /// The value of this, give or take a short constant.
    Near(Holder),
    Unknown,
}

/// Every way in which the rounds give a value to a variable or to a carried cell.
fn steps(region: &Region, function: &Function, roles: Roles) -> Vec<Step> {
    // Even if every instruction of every round adds this much, the sum has only `BITS_AT_START`.
    let longest = (1 << BITS_AT_START) / MOST_SLICE_FUEL / (region.insts().count() as u64 + 1);
    let origin = |value: Value| match value {
        Value::Var(var) => Origin::Near(Holder::Var(var)),
        Value::Small(constant) if constant.unsigned_abs() <= longest => Origin::Constant,
        _ => Origin::Unknown,
    };
    let passed = flows(region, function);
    let mut steps: Vec<Step> =
        passed.map(|(value, holder)| Step { holder, origin: origin(value) }).collect();
    let carried = region.carried_cells(roles);
    for inst in region.insts() {
        let cell = roles.fixed.address_of(inst).filter(|address| carried.contains(address));
        let origins = match (&inst.op, &inst.args[..], cell.map(Holder::Cell)) {
            (Op::Set { .. }, &[_, value], Some(holder)) => {
                steps.push(Step { holder, origin: origin(value) });
                continue;
            }
            (Op::Get { .. }, _, Some(cell)) => vec![Origin::Near(cell)],
            (Op::Copy | Op::Narrow, &[value], _) => vec![origin(value)],
            (Op::Select(_), &[_, _, taken, otherwise], _) => vec![origin(taken), origin(otherwise)],
            (_, &[left, right @ Value::Small(_)], _) if is_exact_sum(inst) => {
                vec![origin(left), origin(right)]
            }
            _ => vec![Origin::Unknown],
        };
        for holder in inst.results.iter().copied().map(Holder::Var) {
            steps.extend(origins.iter().map(|&origin| Step { holder, origin }));
        }
    }
    steps
}

/// What no round changes, and is added to a counter or to such a sum. It is mostly an address.
fn bases(
    region: &Region,
    function: &Function,
    roles: Roles,
    counters: &HashSet<Holder>,
) -> Vec<Holder> {
    let (defined, carried): (HashSet<_>, _) =
        (region.definitions(function).collect(), region.carried_cells(roles));
    let invariant = |value: Value| {
        let var = value.var()?;
        if !defined.contains(&var) {
            return Some(Holder::Var(var));
        }
        let mut reads = region.insts().filter(|inst| roles.of(inst) == Role::ReadsFixed);
        let address = reads.find(|read| read.results == [var])?.constant_address()?;
        (carried.contains(&address) && !region.writes(address)).then_some(Holder::Cell(address))
    };
    let (mut short, mut bases) = (counters.clone(), Vec::new());
    for inst in region.insts().filter(|inst| is_checked_sum(inst)) {
        for [term, other] in [[inst.args[0], inst.args[1]], [inst.args[1], inst.args[0]]] {
            if Holder::of(term).is_some_and(|term| short.contains(&term))
                && let Some(base) = invariant(other)
            {
                bases.push(base);
                short.insert(Holder::Var(inst.results[0]));
            }
        }
    }
    bases
}

fn is_checked_sum(inst: &Inst) -> bool {
    matches!(inst.op, Op::Arithmetic(Operator::Add | Operator::Sub, Mode::Checked))
}

fn is_exact_sum(inst: &Inst) -> bool {
    matches!(
        inst.op,
        Op::Arithmetic(Operator::Add | Operator::Sub, Mode::Checked | Mode::Small | Mode::Natural)
    )
}
