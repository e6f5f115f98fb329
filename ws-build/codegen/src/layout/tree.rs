//! What layout makes: each function as a tree of Rust's own kinds of flow. This file is only data.
//!
//! It is no longer in SSA. Variables are assigned, and declared where Rust needs them to be.

use std::ops::RangeInclusive;

use ws_syntax::syntax::LabelId;

use super::code::{Action, Condition, End, Expr, Statement};
pub use super::code::{PointId, TableId};
use crate::id;
use crate::id::{Id, IdVec};
use crate::ir::{Context, FixedCells, FunctionId, Site, Types, Var};

id!(
    /// One Rust function.
    PartId, "part"
);
id!(
    /// A loop or a labelled block of a part.
    ScopeId, "'s"
);

pub struct Layout {
    /// Those that the driver can call come first, and a function's parts follow one another.
    pub parts: IdVec<PartId, Part>,
    pub first_parts: IdVec<FunctionId, PartId>,
    /// Where a run starts, then where each export does.
    pub roots: Vec<FunctionId>,
    pub points: IdVec<PointId, Point>,
    /// How many numbers each part has for its points.
    pub points_per_part: usize,
    pub tables: IdVec<TableId, Table>,
    pub fixed_cells: FixedCells,
    /// An inline access tries only the flat vector, and not the fixed cells too.
    pub is_lean: bool,
    pub context: Context,
    /// A paused run may have to go on in the interpreter.
    pub has_fallback: bool,
}

/// A function of the IR, or a piece of one that is too large.
pub struct Part {
    pub function: FunctionId,
    pub label: Option<LabelId>,
    /// Whether the driver can call it, with the point to go on at.
    pub is_resumable: bool,
    /// The variable that holds that point, and then the state to run.
    pub from: Var,
    /// `from`, if it is resumable, and then the arguments. One that is not read has no variable.
    pub params: Vec<Option<Var>>,
    pub results: usize,
    pub body: Body,
    pub types: Types,
    pub is_mutable: IdVec<Var, bool>,
    pub scopes: IdVec<ScopeId, Option<LabelId>>,
    /// The loops that run on a loan of the machine.
    pub borrowers: Vec<ScopeId>,
    /// The type that it is a method of, so that rustc compiles it beside the others.
    pub lane: Option<usize>,
}

#[derive(Clone)]
pub struct Point {
    pub role: Role,
    pub site: Site,
    /// How many values it saves, and how many of the first are the top of the program's stack.
    pub saved: usize,
    pub items: usize,
    /// Its part, and its rank there. The start has rank 0. A point that no code uses has none.
    pub place: Option<(PartId, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Start,
    Poll,
    Breath,
    Read,
    Host(usize),
    Call(FunctionId),
    State(Option<LabelId>),
}

/// The state for each key from `first` on. The two ends stand for all keys beyond them.
pub struct Table {
    pub first: i64,
    pub states: Vec<PointId>,
}

pub type Body = Vec<Tree>;

#[derive(Clone)]
pub enum Tree {
    Do(Statement),
    /// Brings variables into scope. Rust cannot always see that one is assigned before it is read,
    /// and then it starts as zero.
    Declare {
        vars: Vec<Var>,
        is_zeroed: bool,
    },
    If {
        condition: Condition,
        then: Body,
        otherwise: Body,
    },
    /// The last arm takes every key that the others do not. A run that is resuming takes the key
    /// of the last of `resumed` whose point is not after `from`.
    Match {
        key: Expr,
        arms: Vec<Arm>,
        resumed: Vec<(PointId, i64)>,
    },
    Loop {
        scope: ScopeId,
        condition: Option<Condition>,
        body: Body,
    },
    Block {
        scope: ScopeId,
        body: Body,
    },
    /// Runs the state that has the point `from`, again and again. If none has, another part does.
    States {
        scope: ScopeId,
        states: Vec<State>,
    },
    Break(ScopeId),
    Continue(ScopeId),
    End(End),
}

#[derive(Clone)]
pub struct Arm {
    /// `i64::MIN` and `i64::MAX` stand for the infinities.
    pub keys: Vec<RangeInclusive<i64>>,
    pub body: Body,
}

#[derive(Clone)]
pub struct State {
    /// Its own, and then those inside it.
    pub points: Vec<PointId>,
    pub body: Body,
}

impl Layout {
    pub fn uses_table(&self, table: TableId) -> bool {
        let mut looks_up = |tree: &Tree| matches!(tree, Tree::Do(statement) if statement.action == Action::LookUp(table));
        let function = self.tables[table]
            .states
            .first()
            .and_then(|&state| self.points[state].place)
            .map(|(part, _)| self.parts[part].function);
        let parts = function
            .map_or(&[][..], |function| &(*self.parts)[self.first_parts[function].index()..]);
        parts
            .iter()
            .take_while(|part| Some(part.function) == function)
            .flat_map(|part| &part.body)
            .any(|tree| tree.any(&mut looks_up))
    }

    /// What the driver knows a point by, if each part has `stride` numbers.
    pub fn number(&self, point: PointId, stride: usize) -> usize {
        self.points[point].place.map_or(usize::MAX, |(part, rank)| part.index() * stride + rank)
    }
}

impl Tree {
    pub fn bodies(&self) -> impl DoubleEndedIterator<Item = &Body> {
        let (pair, arms, states): ([Option<&Body>; 2], &[Arm], &[State]) = match self {
            Self::If { then, otherwise, .. } => ([Some(then), Some(otherwise)], &[], &[]),
            Self::Loop { body, .. } | Self::Block { body, .. } => ([Some(body), None], &[], &[]),
            Self::Match { arms, .. } => ([None; 2], arms, &[]),
            Self::States { states, .. } => ([None; 2], &[], states),
            _ => ([None; 2], &[], &[]),
        };
        let (arms, states) =
            (arms.iter().map(|arm| &arm.body), states.iter().map(|state| &state.body));
        pair.into_iter().flatten().chain(arms).chain(states)
    }

    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Body> {
        let (pair, arms, states): ([Option<&mut Body>; 2], &mut [Arm], &mut [State]) = match self {
            Self::If { then, otherwise, .. } => ([Some(then), Some(otherwise)], &mut [], &mut []),
            Self::Loop { body, .. } | Self::Block { body, .. } => {
                ([Some(body), None], &mut [], &mut [])
            }
            Self::Match { arms, .. } => ([None, None], arms, &mut []),
            Self::States { states, .. } => ([None, None], &mut [], states),
            _ => ([None, None], &mut [], &mut []),
        };
        let arms = arms.iter_mut().map(|arm| &mut arm.body);
        pair.into_iter().flatten().chain(arms).chain(states.iter_mut().map(|state| &mut state.body))
    }

    /// Whether `is_wanted` holds for it, or for anything inside it.
    pub fn any(&self, is_wanted: &mut impl FnMut(&Self) -> bool) -> bool {
        is_wanted(self) || self.bodies().flatten().any(|inner| inner.any(is_wanted))
    }

    /// Shows it, and then everything inside it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.bodies().flatten().for_each(|inner| inner.walk(visit));
    }

    /// Whether it is a loop that pays for its rounds without a poll.
    pub fn is_fast_loop(&self) -> bool {
        fn tests_fuel(tree: &Tree) -> bool {
            match tree {
                Tree::Loop { .. } => false,
                Tree::If { condition, .. } if condition.tests_fuel() => true,
                _ => tree.bodies().flatten().any(tests_fuel),
            }
        }
        matches!(self, Self::Loop { condition, body, .. }
            if condition.iter().any(Condition::tests_fuel) || body.iter().any(tests_fuel))
    }

    pub fn breaks(&self, scope: ScopeId) -> bool {
        self.any(&mut |tree| matches!(tree, &Self::Break(left) if left == scope))
    }

    /// Shows each variable that it reads itself, and not in its bodies. `from` is the part's.
    pub fn for_each_read(&self, from: Var, visit: &mut impl FnMut(Var)) {
        match self {
            Self::Do(statement) => statement.for_each_read(visit),
            Self::If { condition, .. } | Self::Loop { condition: Some(condition), .. } => {
                condition.for_each_var(visit);
                if condition.tests_from() {
                    visit(from);
                }
            }
            Self::Match { key, resumed, .. } => {
                key.for_each_var(visit);
                if !resumed.is_empty() {
                    visit(from);
                }
            }
            Self::States { .. } => visit(from),
            Self::End(end) => end.operands().iter().for_each(|operand| operand.for_each_var(visit)),
            _ => {}
        }
    }
}

/// Whether control can reach the end of a body.
pub fn falls_through(body: &[Tree]) -> bool {
    match body.last() {
        None | Some(Tree::Do(_) | Tree::Declare { .. } | Tree::Block { .. }) => true,
        Some(choice @ (Tree::If { .. } | Tree::Match { .. })) => {
            choice.bodies().any(|way| falls_through(way))
        }
        Some(last @ Tree::Loop { scope, condition, .. }) => {
            condition.is_some() || last.breaks(*scope)
        }
        Some(Tree::States { .. } | Tree::Break(_) | Tree::Continue(_) | Tree::End(_)) => false,
    }
}

impl Point {
    pub fn new(role: Role, site: Site) -> Self {
        Self { role, site, saved: 0, items: 0, place: None }
    }
}
