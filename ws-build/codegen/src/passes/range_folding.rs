//! Folds the tests, remainders and other arithmetic that the bounds of their operands settle.

use super::tidy;
use crate::analysis::{Interval, Ranges};
use crate::ir::{Context, Exit, Function, Inst, Mode, Op, Operator, Value};

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let ranges = Ranges::new(function, context);
    let mut has_changed = false;
    for (id, block) in function.blocks.enumerated_mut() {
        for (index, inst) in block.insts.iter_mut().enumerate() {
            if let Some(value) = known_result(inst, ranges.at(id, index)) {
                *inst = Inst::copy(inst.results[0], value);
                has_changed = true;
            }
        }
        let Exit::Branch(test) = block.exit else { continue };
        let operands = ranges.at(id, block.insts.len());
        let is_impossible =
            |holds: &bool| Interval::given(test.relation, *holds, operands).is_none();
        let can_run = !ranges.operands[id].is_empty();
        if can_run && let Some(never) = [true, false].into_iter().find(is_impossible) {
            block.decide(usize::from(never));
            has_changed = true;
        }
    }
    if has_changed {
        tidy::run(function, context);
    }
    has_changed
}

fn known_result(inst: &Inst, [left, right]: [Interval; 2]) -> Option<Value> {
    let Op::Arithmetic(operator, Mode::Checked) = inst.op else { return None };
    if operator.divides() && !right.is_positive() {
        return None;
    }
    if operator == Operator::Mod && left.low >= 0 && left.high < right.low {
        return Some(inst.args[0]);
    }
    let result = left.apply(operator, right);
    Value::small(result.low).filter(|_| result.low == result.high)
}
