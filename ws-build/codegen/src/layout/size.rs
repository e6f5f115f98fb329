//! How much code weighs on rustc, on the native stack and on the numbers for points.

use std::ops::Add;

use super::code::{Action, Cause, Expr, Statement};
use super::graph::{Exit, Node};
use crate::ir::{Mode, Op};

#[derive(Clone, Copy, Default)]
pub struct Size {
    /// Work for rustc, in the units of `analysis::cost`.
    pub cost: usize,
    /// An upper estimate of the bytes that it adds to a frame in a debug build, where no two
    /// values share a place.
    pub frame_bytes: usize,
    pub points: usize,
}

/// In a debug build: what a call that may fail takes, what any other takes, and a value.
const FALLIBLE_BYTES: usize = 56;
const CALL_BYTES: usize = 16;
const VALUE_BYTES: usize = 16;
const LOAN_BYTES: usize = 128;

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            frame_bytes: self.frame_bytes + other.frame_bytes,
            points: self.points + other.points,
        }
    }
}

impl Size {
    fn new(cost: usize, frame_bytes: usize) -> Self {
        Self { cost, frame_bytes, points: 0 }
    }

    pub fn fits(self, most: Self) -> bool {
        self.cost <= most.cost && self.frame_bytes <= most.frame_bytes && self.points <= most.points
    }

    pub fn halved(self) -> Self {
        Self { cost: self.cost / 2, frame_bytes: self.frame_bytes / 2, points: self.points / 2 }
    }

    pub fn of_node(node: &Node) -> Self {
        // It may become a state.
        let mut size = Self { points: 1, ..Self::new(2, 0) };
        node.exit.walk(&mut |expr| size = size + Self::of_term(expr));
        size.frame_bytes += match &node.exit {
            Exit::Branch(condition) => {
                condition.count(|_| true) * VALUE_BYTES
                    + usize::from(condition.tests_fuel()) * LOAN_BYTES
            }
            Exit::End(end) => CALL_BYTES + end.operands().len() * VALUE_BYTES,
            Exit::Switch(..) | Exit::Dispatch(_) => CALL_BYTES,
            Exit::Jump => 0,
        };
        node.statements.iter().map(Self::of_statement).fold(size, Add::add)
    }

    pub fn of_statement(statement: &Statement) -> Self {
        let (args, results, kept) =
            (statement.args.len(), statement.results.len(), statement.kept.len());
        let mut size = match &statement.action {
            Action::Stop(cause, _) => {
                let holds = matches!(cause, Cause::Call { holds: true, .. });
                let own = Self::new(
                    6 + args + kept,
                    FALLIBLE_BYTES + if holds { args * VALUE_BYTES } else { 0 },
                );
                Self { points: 1, ..own }
            }
            Action::Op(Op::Push | Op::Pop) => Self::new(
                2 + args + results,
                FALLIBLE_BYTES + args * VALUE_BYTES + 2 * results * VALUE_BYTES,
            ),
            Action::Op(
                Op::Arithmetic(..) | Op::Set { .. } | Op::PrintChar | Op::TapeAdd | Op::TapeLeft,
            ) => Self::new(3, FALLIBLE_BYTES),
            Action::Op(Op::TryGet(_) | Op::TrySet(_) | Op::Box) => Self::new(3, FALLIBLE_BYTES),
            Action::Op(_) => Self::new(1, FALLIBLE_BYTES),
            Action::SetCell(_) | Action::LookUp(_) => Self::new(1, 0),
            Action::Restore(_) => Self::new(0, CALL_BYTES + results * VALUE_BYTES / 2),
            Action::Assign => Self::new(results / 2, 0),
            Action::Spend(_) | Action::Mark(_) | Action::SetFrom(_) => Self::default(),
        };
        size.frame_bytes += results * VALUE_BYTES + kept * VALUE_BYTES / 2;
        for expr in statement.args.iter().chain(&statement.kept) {
            expr.walk(&mut |term| size = size + Self::of_term(term));
        }
        size
    }

    fn of_term(expr: &Expr) -> Self {
        match expr {
            Expr::Value(_) => Self::default(),
            Expr::Narrow(_) | Expr::Stash(_) | Expr::Double(_) | Expr::Piece(..) => {
                Self::new(0, CALL_BYTES)
            }
            Expr::Arithmetic(_, Mode::Double | Mode::Unsigned, _) | Expr::Unbox(_) => {
                Self::new(2, 4 * CALL_BYTES)
            }
            Expr::Arithmetic(..) | Expr::Select(..) | Expr::Cell(_) => Self::new(1, CALL_BYTES),
            #[cfg(feature = "port")]
            Expr::Apply(..) => Self::new(3, CALL_BYTES),
            Expr::Wrap(_) => Self::new(2, CALL_BYTES),
            Expr::Load { .. } => Self::new(3, CALL_BYTES),
        }
    }
}
