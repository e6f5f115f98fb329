//! Lets a sum or a product overflow where only a remainder by a power of two is taken of it.
//! So a program that keeps to 32 bits never leaves a word.

use super::edit;
use crate::analysis::Ranges;
use crate::id::IdVec;
use crate::ir::{Context, Function, Inst, Mode, Op, Operator, Value, Var};

/// A checked operation that may do without its checks, if its neighbours do too.
struct Candidate {
    is_mask: bool,
    /// The operands that may not fit a word, and so have to be wrapped.
    wide_operands: Vec<Var>,
    operands: Vec<Var>,
}

/// By the variable that each defines.
type Candidates = IdVec<Var, Option<Candidate>>;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if !function.insts().any(is_mask) {
        return false;
    }
    let mut candidates = candidates(function, context);
    drop_unsound(function, &mut candidates);
    let mut has_changed = false;
    for inst in function.blocks.iter_mut().flat_map(|block| &mut block.insts) {
        if let Op::Arithmetic(_, mode) = &mut inst.op
            && let Some(candidate) = &candidates[inst.results[0]]
        {
            *mode = if candidate.is_mask { Mode::Mask } else { Mode::Wrapping };
            has_changed = true;
        }
    }
    if has_changed {
        // Each other operand of a candidate was found to fit a word.
        edit::narrow_operands(function, |_, _| false);
    }
    has_changed
}

fn candidates(function: &Function, context: &Context) -> Candidates {
    let ranges = Ranges::new(function, context);
    let mut candidates: Candidates = (0..function.vars).map(|_| None).collect();
    for (id, block) in function.blocks.enumerated() {
        for (index, inst) in block.insts.iter().enumerate() {
            if !is_mask(inst) && !is_ring(inst) {
                continue;
            }
            let operands = inst.args.iter().zip(ranges.at(id, index));
            let wide = operands.filter(|(_, bounds)| !bounds.is_small());
            // A large constant has no wrapped form.
            let wide_operands: Option<Vec<Var>> = wide.map(|(arg, _)| arg.var()).collect();
            candidates[inst.results[0]] = wide_operands.map(|wide_operands| Candidate {
                is_mask: is_mask(inst),
                wide_operands,
                operands: inst.args.iter().filter_map(|arg| arg.var()).collect(),
            });
        }
    }
    candidates
}

/// Drops candidates until each wide operand is wrapped, and only candidates use a wrapped value.
fn drop_unsound(function: &Function, candidates: &mut Candidates) {
    let mut other_uses = function.use_counts();
    let mut needed_by: IdVec<Var, Vec<Var>> = function.var_table(Vec::new());
    for (var, candidate) in candidates.enumerated() {
        let Some(candidate) = candidate else { continue };
        candidate.operands.iter().for_each(|&operand| other_uses[operand] -= 1);
        candidate.wide_operands.iter().for_each(|&wide| needed_by[wide].push(var));
    }
    let wraps = |candidate: &Option<Candidate>| candidate.as_ref().is_some_and(|one| !one.is_mask);
    let mut doomed: Vec<Var> = Vec::new();
    for (var, candidate) in candidates.enumerated() {
        if !wraps(candidate) {
            doomed.append(&mut needed_by[var]);
        } else if other_uses[var] > 0 {
            doomed.push(var);
        }
    }
    while let Some(var) = doomed.pop() {
        let Some(candidate) = candidates[var].take() else { continue };
        doomed.append(&mut needed_by[var]);
        doomed
            .extend(candidate.operands.into_iter().filter(|&operand| wraps(&candidates[operand])));
    }
}

/// Whether the low bits of the result follow from those of the operands.
fn is_ring(inst: &Inst) -> bool {
    matches!(inst.op, Op::Arithmetic(Operator::Add | Operator::Sub | Operator::Mul, Mode::Checked))
}

fn is_mask(inst: &Inst) -> bool {
    matches!((&inst.op, inst.args.get(1)), (Op::Arithmetic(Operator::Mod, Mode::Checked), Some(&Value::Small(modulus @ 1..))) if modulus.count_ones() == 1)
}
