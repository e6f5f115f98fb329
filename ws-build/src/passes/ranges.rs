//! Drops the tag and overflow checks of values that must fit a word, and the tests and remainders
//! that their bounds settle.

use super::tidy;
use crate::analysis::{Interval, Ranges};
use crate::ir::{Context, Exit, Form, Function, Inst, Op, Operator, Relation, Value};

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let ranges = Ranges::new(function, context);
    let (mut has_changed, mut needs_tidying) = (false, false);
    for (id, block) in function.blocks.iter_mut().enumerate() {
        for (index, inst) in block.insts.iter_mut().enumerate() {
            let Op::Arithmetic(operator, form) = inst.op else { continue };
            let [left, right] = ranges.at(id, index);
            let result = left.apply(operator, right);
            let is_safe = !operator.divides() || right.is_positive();
            if form == Form::Wrapping || !is_safe {
                continue;
            }
            let known = if operator == Operator::Mod && left.low >= 0 && left.high < right.low {
                Some(inst.args[0])
            } else {
                Value::small(result.low).filter(|_| result.low == result.high)
            };
            if let Some(value) = known {
                *inst = Inst::copy(inst.results[0], value);
                needs_tidying = true;
            } else if left.union(right).union(result).is_small() {
                let best =
                    if operator.divides() && left.low >= 0 { Form::Natural } else { Form::Small };
                has_changed |= best != form;
                inst.op = Op::Arithmetic(operator, best);
            }
        }
        let operands = ranges.at(id, block.insts.len());
        let Exit::Branch(test) = &mut block.exit else { continue };
        if !test.is_direct && is_direct(test.relation, operands) {
            (test.is_direct, has_changed) = (true, true);
        }
        let is_run = !ranges.operands[id].is_empty();
        let is_impossible =
            |holds: &bool| is_run && Interval::given(test.relation, *holds, operands).is_none();
        if let Some(never) = [true, false].into_iter().find(is_impossible) {
            block.decide(usize::from(never));
            needs_tidying = true;
        }
    }
    if needs_tidying {
        tidy::run(function, context);
    }
    has_changed || needs_tidying
}

/// Whether the words alone settle a test.
fn is_direct(relation: Relation, [left, right]: [Interval; 2]) -> bool {
    match relation {
        Relation::Equal => left.is_small() || right.is_small(),
        // The word of a large integer is further out than that of any within 60 bits.
        _ => left.union(right).is_small() || left.is_within(60) || right.is_within(60),
    }
}
