//! What code touches. That decides the parameters of a function, and how far an expression may move.

use std::collections::HashSet;
use std::ops::BitOr;

use super::Integers;
use super::simplify::Draft;
use crate::analysis::CallGraph;
use crate::id::IdVec;
use crate::ir::{Access, Cells, Exit, FunctionId, Mode, Op, Value};
use crate::layout::{Action, Condition, End, Expr, Statement, Tree};

/// A set of the things that a function is lent, and of [`Self::PROGRESS`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Resources(u8);

impl Resources {
    pub const NONE: Self = Self(0);
    pub const IO: Self = Self(1);
    pub const HEAP: Self = Self(2);
    pub const STACK: Self = Self(4);
    pub const TAPE: Self = Self(8);
    pub const HOST: Self = Self(16);
    /// How far the run is seen to have come. What may fail reads it. What prints, waits or may
    /// never come back writes it.
    pub const PROGRESS: Self = Self(32);
    /// What Rust's borrow checker knows of.
    const LENT: Self = Self(31);

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn only_if(self, holds: bool) -> Self {
        if holds { self } else { Self::NONE }
    }
}

impl BitOr for Resources {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Footprint {
    /// What it reads or writes.
    pub touches: Resources,
    pub writes: Resources,
}

impl Footprint {
    fn reading(touches: Resources) -> Self {
        Self { touches, writes: Resources::NONE }
    }

    fn writing(writes: Resources) -> Self {
        Self { touches: writes, writes }
    }

    /// Whether the two may run in either order.
    pub fn commutes_with(self, other: Self) -> bool {
        !self.writes.meets(other.touches) && !other.writes.meets(self.touches)
    }

    /// Whether it needs a `&mut` to something that the other has borrowed.
    pub fn disturbs(self, other: Self) -> bool {
        Resources(self.writes.0 & Resources::LENT.0).meets(other.touches)
    }

    /// Whether it only computes, and cannot fail.
    pub fn is_quiet(self) -> bool {
        self.writes == Resources::NONE && !self.touches.meets(Resources::PROGRESS)
    }
}

impl BitOr for Footprint {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { touches: self.touches | other.touches, writes: self.writes | other.writes }
    }
}

/// The footprint of every function, with its callees.
pub struct Footprints {
    pub of_function: IdVec<FunctionId, Footprint>,
    /// For each function, whether the program may end inside a call of it.
    pub may_exit: IdVec<FunctionId, bool>,
    pub has_recursion: bool,
    integers: Integers,
    /// The indices of the constants that the port's integers cannot hold.
    overflowing: HashSet<usize>,
}

impl Footprints {
    pub fn new(draft: &Draft, integers: Integers) -> Self {
        let (functions, calls) = (&draft.module.functions, CallGraph::new(&draft.module));
        let constants = draft.module.context.constants.all();
        let overflows =
            |&index: &usize| integers == Integers::I64 && i64::try_from(&constants[index]).is_err();
        let mut found = Self {
            of_function: functions.table(Footprint::default()),
            may_exit: functions.table(false),
            has_recursion: calls.components.is_on_cycle.contains(&true),
            integers,
            overflowing: (0..constants.len()).filter(overflows).collect(),
        };
        for members in &calls.components.members {
            let (mut footprint, mut may_exit) = (Footprint::default(), false);
            for block in members.iter().flat_map(|&id| &functions[id].blocks) {
                for inst in &block.insts {
                    footprint = footprint | found.of_op(&inst.op, inst.args.get(1).copied());
                }
                may_exit |= block.callees().any(|callee| found.may_exit[callee])
                    || (block.exit == Exit::Halt && !draft.ends_in_last_call(block));
            }
            for &id in members {
                (found.of_function[id], found.may_exit[id]) = (footprint, may_exit);
            }
        }
        found
    }

    /// Of an operation without its operands. `right` is the second, if that is a plain value.
    pub fn of_op(&self, op: &Op, right: Option<Value>) -> Footprint {
        let may_fail = |holds| Footprint::reading(Resources::PROGRESS.only_if(holds));
        let shows = |resources| Footprint::writing(resources | Resources::PROGRESS);
        match *op {
            Op::Arithmetic(operator, Mode::Checked) => {
                let is_safe_divisor = matches!(right, Some(Value::Small(1..)));
                let may_overflow = self.integers == Integers::I64;
                may_fail(if operator.divides() { !is_safe_divisor } else { may_overflow })
            }
            Op::Call { function, .. } => self.of_function[function] | shows(Resources::NONE),
            Op::CallHost { .. } => shows(Resources::HOST),
            Op::PrintChar | Op::PrintNumber | Op::PrintText(_) | Op::ReadChar | Op::ReadNumber => {
                shows(Resources::IO)
            }
            Op::CheckAddress { .. } => shows(Resources::HEAP),
            Op::StoreInput => shows(Resources::HEAP | Resources::IO),
            Op::TapeGet => Footprint::reading(Resources::TAPE),
            Op::TapeLeft => Footprint::reading(Resources::TAPE) | may_fail(true),
            Op::TapeAdd | Op::TapeClear => Footprint::writing(Resources::TAPE),
            _ => {
                let effects = op.effects();
                // A port's stack checks its own depth.
                let checks_depth = matches!(op, Op::Pop | Op::Peek(_) | Op::Require(_));
                let reads = Resources::HEAP.only_if(effects.reads != Cells::None)
                    | Resources::STACK.only_if(effects.stack == Access::Read);
                let writes = Resources::HEAP.only_if(effects.writes != Cells::None)
                    | Resources::STACK.only_if(effects.stack == Access::Write);
                Footprint::reading(reads) | Footprint::writing(writes) | may_fail(checks_depth)
            }
        }
    }

    /// Of an operation on these operands, without what it takes to compute them.
    pub fn of_applying(&self, op: &Op, args: &[Expr]) -> Footprint {
        self.of_op(op, args.get(1).and_then(Expr::constant).map(Value::Small))
    }

    pub fn of_expr(&self, expr: &Expr) -> Footprint {
        let mut all = Footprint::default();
        expr.walk(&mut |inner| match inner {
            Expr::Apply(op, args) => all = all | self.of_applying(op, args),
            // It ends the run, so all that comes before it must have happened.
            Expr::Value(Value::Large(index)) if self.overflowing.contains(index) => {
                all = all | Footprint::writing(Resources::PROGRESS);
            }
            _ => {}
        });
        all
    }

    pub fn of_statement(&self, statement: &Statement) -> Footprint {
        let own = match &statement.action {
            Action::Op(op) => self.of_applying(op, &statement.args),
            _ => Footprint::default(),
        };
        own | self.of_exprs(&statement.args)
    }

    /// Of a tree, with all that is inside it.
    pub fn of_tree(&self, tree: &Tree) -> Footprint {
        let mut all = Footprint::default();
        tree.walk(&mut |inner| match inner {
            Tree::Do(statement) => all = all | self.of_statement(statement),
            Tree::If { condition, .. } | Tree::Loop { condition: Some(condition), .. } => {
                all = all | self.of_condition(condition);
            }
            Tree::Match { key, .. } => all = all | self.of_expr(key),
            Tree::End(end) => {
                all = all | self.of_exprs(end.operands());
                if let End::TailCall(callee, _) = *end {
                    all = all | self.of_function[callee];
                }
            }
            _ => {}
        });
        all
    }

    pub fn of_condition(&self, condition: &Condition) -> Footprint {
        let mut all = Footprint::default();
        condition.for_each_leaf(&mut |leaf| {
            if let Condition::Test { operands, .. } = leaf {
                all = all | self.of_exprs(operands);
            }
        });
        all
    }

    pub fn of_exprs<'a>(&self, exprs: impl IntoIterator<Item = &'a Expr>) -> Footprint {
        exprs.into_iter().fold(Footprint::default(), |all, expr| all | self.of_expr(expr))
    }
}
