//! Tests, with the constant on the right.

use super::function::Writer;
use crate::ir::{Op, Operator, Relation};
use crate::layout::{self, Condition};
use crate::port::rust::Expr;
use crate::port::rust::conditions::{Comparison, joined, negated};

impl Writer<'_, '_> {
    pub fn test(&mut self, condition: &Condition) -> Expr {
        let mut operands = Vec::new();
        condition.for_each_leaf(&mut |leaf| {
            if let Condition::Test { operands: pair, .. } = leaf {
                operands.extend(pair.clone());
            }
        });
        self.read(&operands);
        self.condition(condition)
    }

    fn condition(&mut self, condition: &Condition) -> Expr {
        let (parts, operator) = match condition {
            Condition::All(parts) => (parts, "&&"),
            Condition::Any(parts) => (parts, "||"),
            Condition::Test { test, operands: [left, right], holds, .. } => {
                let outcomes = [Relation::Less, Relation::Equal].map(|one| one == test.relation);
                let comparison = self.compare(left, [outcomes[0], outcomes[1], false], right);
                return if *holds { comparison } else { negated(comparison) };
            }
            Condition::From(..) => unreachable!("a port is never resumed"),
        };
        let tests: Vec<Expr> = parts.iter().map(|part| self.condition(part)).collect();
        let whole = tests.into_iter().reduce(|all, next| joined(all, operator, next));
        whole.unwrap_or_else(|| Expr::atom(operator == "&&"))
    }

    /// `outcomes` says whether it holds if the left is less, equal, and greater.
    fn compare(&mut self, left: &layout::Expr, outcomes: [bool; 3], right: &layout::Expr) -> Expr {
        if self.is_answer(left) {
            return self.place(left).prefixed("!");
        }
        // `a - 1 < b` and `a < b + 1` are `a <= b`.
        match (outcomes, without(left, -1), without(right, 1)) {
            ([true, false, false], Some(left), _) => {
                return self.compare(left, [true, true, false], right);
            }
            ([true, false, false], _, Some(right)) => {
                return self.compare(left, [true, true, false], right);
            }
            _ => {}
        }
        let [less, equal, greater] = outcomes;
        if self.is_literal(left) && !self.is_literal(right) {
            return self.compare(right, [greater, equal, less], left);
        }
        let left = self.place(left);
        let right = if self.is_literal(right) { self.operand(right) } else { self.place(right) };
        Comparison { left, outcomes, right }.expr().unwrap_or_else(|| Expr::atom(equal))
    }

    fn is_answer(&self, expr: &layout::Expr) -> bool {
        match *expr {
            layout::Expr::Apply(Op::Call { function, .. }, _) => {
                self.shared.draft.is_predicate[function]
            }
            _ => expr.var().is_some_and(|var| self.function.answers.contains(&var)),
        }
    }
}

/// The other operand, if it is a sum with this addend.
fn without(sum: &layout::Expr, addend: i64) -> Option<&layout::Expr> {
    match sum {
        layout::Expr::Apply(Op::Arithmetic(Operator::Add, _), operands) => {
            (operands[1].constant() == Some(addend)).then(|| &operands[0])
        }
        _ => None,
    }
}
