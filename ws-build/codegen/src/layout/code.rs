//! The leaves of the tree: expressions, conditions and statements. This file is only data.

use crate::id;
use crate::ir::{
    Failure, FunctionId, Mode, Op, Operator, Relation, Site, Test, Type, Types, Value, Var,
};

id!(
    /// A place at which a function can stop or go on.
    PointId, "p"
);
id!(
    /// A table of states.
    TableId, "t"
);

/// A computation that changes nothing and cannot fail.
#[derive(Clone, PartialEq)]
pub enum Expr {
    Value(Value),
    Narrow(Box<Expr>),
    Wrap(Box<Expr>),
    /// The bits of a wrapped value, which only a frame may keep.
    Stash(Box<Expr>),
    Unbox(Box<Expr>),
    Double(i128),
    /// One of the small words in which a frame keeps a value of two words.
    Piece(Box<Expr>, usize),
    /// Never in the mode `Checked`.
    Arithmetic(Operator, Mode, Box<[Expr; 2]>),
    Select(Box<Condition>, Box<[Expr; 2]>),
    /// The fixed cell at this address.
    Cell(i64),
    /// The cell at `base + offset`.
    Load {
        base: Box<Expr>,
        offset: i32,
        is_inline: bool,
    },
    /// Any operation that has one result, and so the exception: it may change things, and fail.
    /// Only a port has these.
    #[cfg(feature = "port")]
    Apply(Op, Vec<Expr>),
}

#[derive(Clone, PartialEq)]
pub enum Condition {
    /// The test comes out as `holds`.
    Test {
        test: Test,
        operands: [Expr; 2],
        holds: bool,
        is_inline: bool,
    },
    /// Compares the point that the part goes on at with this one.
    From(Order, PointId),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    Before,
    NotBefore,
    NotAfter,
    After,
    At,
    NotAt,
}

#[derive(Clone)]
pub struct Statement {
    pub action: Action,
    pub args: Vec<Expr>,
    /// One that nothing reads has no variable.
    pub results: Vec<Option<Var>>,
    /// What a stop saves, or the large integers that a collection must keep.
    pub kept: Vec<Expr>,
    pub site: Site,
    /// Whether inline code may pay. Elsewhere it only slows rustc.
    pub is_inline: bool,
    /// Whether it also declares its results.
    pub declares: bool,
    /// Whether its result is used just once, by arithmetic that may take its buffer.
    pub is_fresh: bool,
}

#[derive(Clone, PartialEq)]
pub enum Action {
    /// Gives each result its argument, all at once.
    Assign,
    /// One that cannot pause, and that no expression stands for.
    Op(Op),
    /// Writes the fixed cell at this address.
    SetCell(i64),
    Spend(u32),
    /// May leave the function, to go on at the point.
    Stop(Cause, PointId),
    /// Where a point goes on. The restores right after it run only then.
    /// The finished tree has tests of `from` instead.
    Mark(PointId),
    /// Takes the last values that the point has waiting, which are all of this type.
    Restore(Type),
    /// Gives `from` this point, or else the start.
    SetFrom(Option<PointId>),
    /// Gives `from` the state that a table has for the argument.
    LookUp(TableId),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// Pays this much fuel at the start of a function, and looks at the native stack.
    Start(u32),
    /// Pays this much fuel.
    Poll(u32),
    /// An operation on large integers may have overrun the slice.
    Breath,
    ReadChar,
    ReadNumber,
    /// Calls the import of this index.
    Host(usize),
    /// `holds` if a value that waits for the callee may be large.
    Call {
        callee: FunctionId,
        holds: bool,
    },
}

/// A way out of a part.
#[derive(Clone)]
pub enum End {
    Return(Vec<Expr>),
    TailCall(FunctionId, Vec<Expr>),
    Halt,
    Fail(Failure, Site),
    /// Goes on at a state of another part, which restores these values.
    Leave(PointId, Vec<Expr>),
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Self::Value(Value::Var(var))
    }
}

impl Expr {
    pub fn var(&self) -> Option<Var> {
        if let Self::Value(value) = self { value.var() } else { None }
    }

    pub fn constant(&self) -> Option<i64> {
        if let &Self::Value(Value::Small(constant)) = self { Some(constant) } else { None }
    }

    pub fn ty(&self, types: &Types) -> Type {
        match self {
            Self::Value(value) => types.of(*value),
            Self::Narrow(_) => Type::Small,
            Self::Wrap(_) => Type::Wrapped,
            Self::Arithmetic(_, mode, _) => mode.result_type(),
            Self::Select(_, ways) => ways[0].ty(types).max(ways[1].ty(types)),
            Self::Unbox(_) | Self::Double(_) => Type::Double,
            Self::Stash(_) | Self::Piece(..) | Self::Cell(_) | Self::Load { .. } => Type::Any,
            #[cfg(feature = "port")]
            Self::Apply(op, _) => op.result_type(),
        }
    }

    /// Shows it, and then each expression inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Value(_) | Self::Double(_) | Self::Cell(_) => {}
            Self::Narrow(inner)
            | Self::Wrap(inner)
            | Self::Stash(inner)
            | Self::Unbox(inner)
            | Self::Piece(inner, _)
            | Self::Load { base: inner, .. } => inner.walk(visit),
            Self::Arithmetic(_, _, pair) => pair.iter().for_each(|operand| operand.walk(visit)),
            Self::Select(condition, pair) => {
                condition.walk(visit);
                pair.iter().for_each(|way| way.walk(visit));
            }
            #[cfg(feature = "port")]
            Self::Apply(_, args) => args.iter().for_each(|arg| arg.walk(visit)),
        }
    }

    pub fn any(&self, mut is_wanted: impl FnMut(&Self) -> bool) -> bool {
        let mut is_found = false;
        self.walk(&mut |inner| is_found |= is_wanted(inner));
        is_found
    }

    pub fn for_each_var(&self, visit: &mut impl FnMut(Var)) {
        self.walk(&mut |inner| inner.var().into_iter().for_each(&mut *visit));
    }

    pub fn rename(&mut self, name: &mut impl FnMut(Var) -> Var) {
        match self {
            Self::Value(Value::Var(var)) => *var = name(*var),
            Self::Value(_) | Self::Double(_) | Self::Cell(_) => {}
            Self::Narrow(inner)
            | Self::Wrap(inner)
            | Self::Stash(inner)
            | Self::Unbox(inner)
            | Self::Piece(inner, _)
            | Self::Load { base: inner, .. } => inner.rename(name),
            Self::Arithmetic(_, _, pair) => {
                pair.iter_mut().for_each(|operand| operand.rename(name))
            }
            Self::Select(condition, pair) => {
                condition.rename(name);
                pair.iter_mut().for_each(|way| way.rename(name));
            }
            #[cfg(feature = "port")]
            Self::Apply(_, args) => args.iter_mut().for_each(|arg| arg.rename(name)),
        }
    }
}

impl Condition {
    pub fn negated(self) -> Self {
        let each = |parts: Vec<Self>| parts.into_iter().map(Self::negated).collect();
        match self {
            Self::Test { test, operands, holds, is_inline } => {
                Self::Test { test, operands, holds: !holds, is_inline }
            }
            Self::From(order, point) => Self::From(order.opposite(), point),
            Self::All(parts) => Self::Any(each(parts)),
            Self::Any(parts) => Self::All(each(parts)),
        }
    }

    pub fn and(self, other: Self) -> Self {
        let parts = |one| if let Self::All(parts) = one { parts } else { vec![one] };
        Self::All([self, other].into_iter().flat_map(parts).collect())
    }

    pub fn or(self, other: Self) -> Self {
        self.negated().and(other.negated()).negated()
    }

    /// Shows each test and each comparison of points.
    pub fn for_each_leaf(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.for_each_leaf(visit))
            }
            leaf => visit(leaf),
        }
    }

    pub fn count(&self, mut is_wanted: impl FnMut(&Self) -> bool) -> usize {
        let mut count = 0;
        self.for_each_leaf(&mut |leaf| count += usize::from(is_wanted(leaf)));
        count
    }

    pub fn tests_from(&self) -> bool {
        self.count(|leaf| matches!(leaf, Self::From(..))) > 0
    }

    /// Whether it ends a round of a fast loop.
    pub fn tests_fuel(&self) -> bool {
        let is_of_fuel = |test: &Test| test.relation == Relation::HasFuel;
        self.count(|leaf| matches!(leaf, Self::Test { test, .. } if is_of_fuel(test))) > 0
    }

    /// Shows each expression in it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        match self {
            Self::Test { operands, .. } => operands.iter().for_each(|operand| operand.walk(visit)),
            Self::From(..) => {}
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.walk(visit)),
        }
    }

    pub fn for_each_var(&self, visit: &mut impl FnMut(Var)) {
        self.walk(&mut |inner| inner.var().into_iter().for_each(&mut *visit));
    }

    pub fn rename(&mut self, name: &mut impl FnMut(Var) -> Var) {
        match self {
            Self::Test { operands, .. } => {
                operands.iter_mut().for_each(|operand| operand.rename(name))
            }
            Self::From(..) => {}
            Self::All(parts) | Self::Any(parts) => {
                parts.iter_mut().for_each(|part| part.rename(name))
            }
        }
    }
}

impl Order {
    fn opposite(self) -> Self {
        match self {
            Self::Before => Self::NotBefore,
            Self::NotBefore => Self::Before,
            Self::NotAfter => Self::After,
            Self::After => Self::NotAfter,
            Self::At => Self::NotAt,
            Self::NotAt => Self::At,
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Before => "<",
            Self::NotBefore => ">=",
            Self::NotAfter => "<=",
            Self::After => ">",
            Self::At => "==",
            Self::NotAt => "!=",
        }
    }
}

impl Statement {
    pub fn new(action: Action, args: Vec<Expr>, results: impl IntoIterator<Item = Var>) -> Self {
        let results = results.into_iter().map(Some).collect();
        Self {
            action,
            args,
            results,
            kept: Vec::new(),
            site: Site::default(),
            is_inline: false,
            declares: false,
            is_fresh: false,
        }
    }

    /// One with no arguments and no results.
    pub fn bare(action: Action) -> Self {
        Self::new(action, Vec::new(), [])
    }

    pub fn written(&self) -> impl Iterator<Item = Var> {
        self.results.iter().flatten().copied()
    }

    pub fn for_each_read(&self, visit: &mut impl FnMut(Var)) {
        self.args.iter().chain(&self.kept).for_each(|expr| expr.for_each_var(visit));
    }

    /// Whether it runs only when the mark before it is resumed.
    pub fn is_resumption(&self) -> bool {
        matches!(self.action, Action::Restore(_))
    }

    pub fn rename(&mut self, name: &mut impl FnMut(Var) -> Var) {
        self.args.iter_mut().chain(&mut self.kept).for_each(|expr| expr.rename(name));
        self.results.iter_mut().flatten().for_each(|var| *var = name(*var));
    }
}

impl End {
    pub fn operands(&self) -> &[Expr] {
        match self {
            Self::Return(operands) | Self::TailCall(_, operands) | Self::Leave(_, operands) => {
                operands
            }
            Self::Halt | Self::Fail(..) => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Return(operands) | Self::TailCall(_, operands) | Self::Leave(_, operands) => {
                operands
            }
            Self::Halt | Self::Fail(..) => &mut [],
        }
    }
}
