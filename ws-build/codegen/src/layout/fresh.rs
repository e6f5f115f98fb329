//! Finds the results that only one other operation uses, so that a large one can give its buffer away.
//!
//! Such a value has a type that cannot be copied, so rustc refuses any second use of it.

use super::code::{Action, Statement};
use super::tree::{Body, Tree};
use crate::id::IdVec;
use crate::ir::{Op, Operator, Types, Var};

pub fn mark(body: &mut Body, from: Var, types: &Types, is_mutable: &IdVec<Var, bool>) {
    let mut reads = types.0.table(0_u32);
    for tree in body.iter() {
        tree.walk(&mut |inner| inner.for_each_read(from, &mut |var| reads[var] += 1));
    }
    mark_in(body, &|var| reads[var] == 1 && !is_mutable[var]);
}

fn mark_in(body: &mut Body, is_read_once: &impl Fn(Var) -> bool) {
    for index in 1..body.len() {
        if let [Tree::Do(first), Tree::Do(second)] = &mut body[index - 1..=index]
            && let (Some(giver), Some(taker)) = (ring_operator(first), ring_operator(second))
            && let [Some(result)] = first.results[..]
        {
            // Among mere sums, large integers are too rare to be worth a word in the text.
            first.is_fresh = [giver, taker].contains(&Operator::Mul)
                && first.declares
                && is_read_once(result)
                && second.args.contains(&result.into());
        }
    }
    body.iter_mut().flat_map(Tree::bodies_mut).for_each(|inner| mark_in(inner, is_read_once));
}

fn ring_operator(statement: &Statement) -> Option<Operator> {
    match statement.action {
        Action::Op(Op::Arithmetic(operator, _)) if statement.is_inline && !operator.divides() => {
            Some(operator)
        }
        _ => None,
    }
}
