//! Drops the tag and overflow checks of values that must fit a word.
//!
//! No value changes, so the bounds that were found at the start stay true to the end.

use super::edit::{self, Substitution};
use super::{dead_code, params};
use crate::analysis::{Interval, Ranges};
use crate::id::{Id, IdVec};
use crate::ir::{BlockId, Context, Exit, Function, Inst, Mode, Op, Relation, Type, Value, Var};

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let ranges = Ranges::new(function, context);
    let has_arithmetic = uncheck_arithmetic(function, &ranges);
    let small_sides = uncheck_tests(function, &ranges);
    if !has_arithmetic && !small_sides.iter().any(|sides| sides.contains(&true)) {
        return false;
    }
    narrow_at_definitions(function, &ranges);
    edit::narrow_operands(function, |block, position| {
        small_sides[block].get(position) == Some(&true)
    });
    params::run(function, context);
    dead_code::run(function, context);
    true
}

fn uncheck_arithmetic(function: &mut Function, ranges: &Ranges) -> bool {
    let mut has_changed = false;
    for (id, block) in function.blocks.enumerated_mut() {
        for (index, inst) in block.insts.iter_mut().enumerate() {
            let operands = ranges.at(id, index);
            let Op::Arithmetic(operator, mode) = &mut inst.op else { continue };
            let is_natural = operator.divides() && operands[0].low >= 0;
            let is_gain = match mode {
                Mode::Checked => Interval::stays_small(*operator, operands),
                Mode::Small => is_natural,
                _ => false,
            };
            if is_gain {
                *mode = if is_natural { Mode::Natural } else { Mode::Small };
                has_changed = true;
            }
        }
    }
    has_changed
}

/// Gives, for each test that has become direct, which of its operands fit a word.
fn uncheck_tests(function: &mut Function, ranges: &Ranges) -> IdVec<BlockId, [bool; 2]> {
    let mut small_sides = function.blocks.table([false; 2]);
    for (id, block) in function.blocks.enumerated_mut() {
        let operands = ranges.at(id, block.insts.len());
        if let Exit::Branch(test) = &mut block.exit
            && !test.is_direct
            && words_settle(test.relation, operands)
        {
            test.is_direct = true;
            small_sides[id] = operands.map(Interval::is_small);
        }
    }
    small_sides
}

fn words_settle(relation: Relation, [left, right]: [Interval; 2]) -> bool {
    match relation {
        Relation::Equal => left.is_small() || right.is_small(),
        // The word of a large integer is further out than that of any within 60 bits.
        _ => left.union(right).is_small() || left.is_within(60) || right.is_within(60),
    }
}

/// Narrows a result that always fits a word once, rather than at each unchecked use.
fn narrow_at_definitions(function: &mut Function, ranges: &Ranges) {
    let mut is_wanted = function.var_table(false);
    for inst in function.insts().filter(|inst| inst.op.operand_type() == Type::Small) {
        let vars = inst.args.iter().filter_map(|arg| arg.var());
        vars.for_each(|var| is_wanted[var] = ranges.of_var[var].is_small());
    }
    let mut substitution = Substitution::new(function);
    let mut narrowed = function.var_table(None);
    let mut vars = function.vars;
    for inst in function.insts().filter(|inst| can_be_narrowed(inst) && is_wanted[inst.results[0]])
    {
        let var = Var::new(vars);
        vars += 1;
        narrowed[inst.results[0]] = Some(var);
        substitution.insert(inst.results[0], Value::Var(var));
    }
    function.vars = vars;
    substitution.apply(function);
    for block in &mut function.blocks {
        for inst in std::mem::take(&mut block.insts) {
            let narrow = inst.results.first().and_then(|&result| {
                Some(Inst::new(Op::Narrow, vec![Value::Var(result)], vec![narrowed[result]?]))
            });
            block.insts.push(inst);
            block.insts.extend(narrow);
        }
    }
}

fn can_be_narrowed(inst: &Inst) -> bool {
    let passes_on = matches!(inst.op, Op::Copy | Op::Select(_));
    inst.results.len() == 1 && inst.op.result_type() == Type::Any && !passes_on
}
