//! Lets a run pause between operations on large integers, where there is no poll between them.
//!
//! A *breath* stops only after such an operation has overrun the slice, so small numbers never
//! meet one. Each costs a point, so quick operations get one only now and then.

use super::code::{Action, Cause, End, Statement};
use super::graph::{Exit, Graph, NodeId};
use super::tree::{Point, PointId, Role};
use crate::id::IdVec;
use crate::ir::{FunctionId, Mode, Op, Operator, Site};
use crate::tuning::{Threshold, Tuning};

/// So many quick operations may come between two chances to stop, and one slow one.
const MOST_QUICK: Threshold = Threshold::new(16, 1);

/// The operations that may have met large integers since the last chance to stop.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Load {
    /// Those whose time is linear in the length of an integer.
    quick: usize,
    /// Products and quotients of two large integers, and the printing of one.
    slow: usize,
}

/// What a call adds to the load.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// Before the callee can stop, and after it last could.
    leading: Load,
    trailing: Load,
    starts_with_poll: bool,
}

impl Summary {
    /// For a function on a cycle of calls that has not been looked at yet.
    pub const RECURSIVE: Self = Self {
        leading: Load { quick: 0, slow: 0 },
        trailing: Load { quick: usize::MAX / 2, slow: 1 },
        starts_with_poll: true,
    };
}

impl Load {
    fn plus(self, other: Self) -> Self {
        Self { quick: self.quick.saturating_add(other.quick), slow: self.slow + other.slow }
    }

    fn max(self, other: Self) -> Self {
        Self { quick: self.quick.max(other.quick), slow: self.slow.max(other.slow) }
    }
}

struct Walk<'a> {
    summaries: &'a IdVec<FunctionId, Summary>,
    points: &'a mut IdVec<PointId, Point>,
    most_quick: usize,
    own: Summary,
    load: Load,
    statements: Vec<Statement>,
    /// The index of the mark of a call, if the load has not grown since, and its point.
    last_call: Option<(usize, PointId)>,
}

pub fn insert(
    graph: &mut Graph,
    summaries: &IdVec<FunctionId, Summary>,
    points: &mut IdVec<PointId, Point>,
    tuning: Tuning,
) -> Summary {
    let first = graph.nodes[NodeId::ENTRY].statements.first();
    let starts_with_poll =
        first.is_some_and(|first| matches!(first.action, Action::Stop(Cause::Start(_), _)));
    let own = Summary { starts_with_poll, ..Summary::default() };
    let (most_quick, load, statements) = (tuning.of(MOST_QUICK), Load::default(), Vec::new());
    let mut walk = Walk { summaries, points, most_quick, own, load, statements, last_call: None };
    let mut loads = graph.nodes.table(Load::default());
    for id in graph.nodes.ids() {
        (walk.load, walk.last_call) = (loads[id], None);
        for statement in std::mem::take(&mut graph.nodes[id].statements) {
            walk.statement(statement, graph);
        }
        let node = &mut graph.nodes[id];
        match node.exit {
            Exit::End(End::TailCall(callee, _)) => walk.call(callee, Site::default()),
            // The top of a loop counts on a poll or a breath.
            _ if node.targets.iter().any(|&target| target <= id)
                && walk.load != Load::default() =>
            {
                walk.breathe(Site::default())
            }
            _ => {}
        }
        if matches!(node.exit, Exit::End(End::Return(_) | End::TailCall(..))) {
            walk.own.trailing = walk.own.trailing.max(walk.load);
        }
        node.targets.iter().for_each(|&target| loads[target] = loads[target].max(walk.load));
        node.statements = std::mem::take(&mut walk.statements);
    }
    walk.own
}

impl Walk<'_> {
    fn statement(&mut self, statement: Statement, graph: &Graph) {
        match statement.action {
            Action::Stop(Cause::Poll(_), _) => {
                (self.load, self.last_call) = (Load::default(), None)
            }
            Action::Stop(Cause::Call { callee, .. }, _) => self.call(callee, statement.site),
            Action::Mark(point) if matches!(self.points[point].role, Role::Call(_)) => {
                self.last_call = Some((self.statements.len(), point));
            }
            _ => self.add(weight(&statement, graph), statement.site),
        }
        self.statements.push(statement);
    }

    fn call(&mut self, callee: FunctionId, site: Site) {
        let Summary { leading, trailing, starts_with_poll } = self.summaries[callee];
        self.make_room(leading, site);
        self.load = if starts_with_poll { trailing } else { self.load.plus(trailing) };
        self.last_call = None;
    }

    fn add(&mut self, weight: Load, site: Site) {
        if weight != Load::default() {
            self.make_room(weight, site);
            (self.load, self.last_call) = (self.load.plus(weight), None);
        }
    }

    fn make_room(&mut self, weight: Load, site: Site) {
        let total = self.load.plus(weight);
        if (weight.slow > 0 && total.slow > 1)
            || (weight.quick > 0 && total.quick > self.most_quick)
        {
            self.breathe(site);
        }
        if !self.own.starts_with_poll {
            let Load { quick, slow } = self.own.leading.max(self.load.plus(weight));
            self.own.leading = Load { quick: quick.min(self.most_quick), slow: slow.min(1) };
        }
    }

    /// Just after a call, a breath goes on at that call's point.
    fn breathe(&mut self, site: Site) {
        self.load = Load::default();
        if let Some((mark, point)) = self.last_call.take() {
            return self
                .statements
                .insert(mark + 1, Statement::bare(Action::Stop(Cause::Breath, point)));
        }
        let point = self.points.push(Point::new(Role::Breath, site));
        self.statements
            .extend([Action::Stop(Cause::Breath, point), Action::Mark(point)].map(Statement::bare));
    }
}

fn weight(statement: &Statement, graph: &Graph) -> Load {
    let large = || statement.args.iter().filter(|arg| graph.may_be_large(arg)).count();
    let is_slow = match statement.action {
        Action::Op(Op::Arithmetic(Operator::Add | Operator::Sub, Mode::Checked)) if large() > 0 => {
            false
        }
        Action::Op(Op::Arithmetic(_, Mode::Checked)) if large() > 0 => large() == 2,
        Action::Op(Op::PrintNumber) if large() > 0 => true,
        _ => return Load::default(),
    };
    Load { quick: usize::from(!is_slow), slow: usize::from(is_slow) }
}
