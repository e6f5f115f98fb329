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
const MOST_QUICK: Threshold = Threshold::new(32, 1);

/// The operations that may have met large integers since the last chance to stop.
#[derive(Clone, Copy, Default, PartialEq)]
struct Load {
    /// Those whose time is linear in the length of an integer.
    quick: usize,
    /// Products and quotients of two large integers, and the printing of one.
    slow: usize,
    /// The caller's load comes on top, as there has been no chance to stop in this function.
    includes_caller: bool,
    /// So does that of a callee on the same cycle of calls, which is not known yet.
    includes_cycle: bool,
}

/// What a call adds to the load.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// Before the callee can stop, and after it last could.
    leading: Load,
    trailing: Load,
}

impl Summary {
    /// For a function that has not been looked at. It is on a cycle, and so starts with a poll.
    pub fn unknown() -> Self {
        Self { trailing: Load { includes_cycle: true, ..Load::default() }, ..Self::default() }
    }

    /// Completes the summaries of functions that call each other: each may end as any other does.
    pub fn close_cycle(summaries: &mut IdVec<FunctionId, Self>, members: &[FunctionId]) {
        let trailing =
            members.iter().fold(Load::default(), |all, &id| all.max(summaries[id].trailing));
        members
            .iter()
            .for_each(|&id| summaries[id].trailing = Load { includes_cycle: false, ..trailing });
    }
}

impl Load {
    fn has_work(self) -> bool {
        self.quick + self.slow > 0
    }

    fn plus(self, other: Self) -> Self {
        let includes_cycle = self.includes_cycle || other.includes_cycle;
        Self {
            quick: self.quick + other.quick,
            slow: self.slow + other.slow,
            includes_cycle,
            ..self
        }
    }

    fn max(self, other: Self) -> Self {
        Self {
            quick: self.quick.max(other.quick),
            slow: self.slow.max(other.slow),
            includes_caller: self.includes_caller || other.includes_caller,
            includes_cycle: self.includes_cycle || other.includes_cycle,
        }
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
    /// That of the last operation, for a breath that stands before none.
    site: Site,
}

pub fn insert(
    graph: &mut Graph,
    summaries: &IdVec<FunctionId, Summary>,
    points: &mut IdVec<PointId, Point>,
    tuning: Tuning,
) -> Summary {
    let (own, load, statements, site) = Default::default();
    let mut walk = Walk {
        summaries,
        points,
        most_quick: tuning.of(MOST_QUICK),
        own,
        load,
        statements,
        last_call: None,
        site,
    };
    let (mut loads, slow_loops) = (graph.nodes.table(Load::default()), loops_with_slow_work(graph));
    loads[NodeId::ENTRY].includes_caller = true;
    for id in graph.nodes.ids() {
        (walk.load, walk.last_call) = (loads[id], None);
        for statement in std::mem::take(&mut graph.nodes[id].statements) {
            walk.statement(statement, graph);
        }
        let node = &mut graph.nodes[id];
        let is_loaded = walk.load.has_work() || walk.load.includes_cycle;
        // The top of a loop counts on a poll or a breath, and one before it spares one inside it.
        let repeats = is_loaded && node.targets.iter().any(|&target| target <= id);
        if repeats || (walk.load.slow > 0 && node.targets.iter().any(|&target| slow_loops[target]))
        {
            walk.breathe();
        }
        if let Exit::End(End::TailCall(callee, _)) = node.exit {
            walk.call(callee);
        }
        if matches!(node.exit, Exit::End(End::Return(_) | End::TailCall(..))) {
            walk.own.trailing = walk.own.trailing.max(walk.load);
        }
        node.targets.iter().for_each(|&target| loads[target] = loads[target].max(walk.load));
        node.statements = std::mem::take(&mut walk.statements);
    }
    walk.own
}

/// For each node, whether a loop starts there that may have a slow operation and holds no other.
fn loops_with_slow_work(graph: &Graph) -> IdVec<NodeId, bool> {
    let (mut has_slow_work, mut last_slow, mut last_latch) = (graph.nodes.table(false), None, None);
    for (id, node) in graph.nodes.enumerated() {
        if node.statements.iter().any(|statement| weight(statement, graph).slow > 0) {
            last_slow = Some(id);
        }
        for &header in node.targets.iter().filter(|&&target| target <= id) {
            let is_innermost = last_latch.replace(id) < Some(header);
            has_slow_work[header] = is_innermost && last_slow >= Some(header);
        }
    }
    has_slow_work
}

impl Walk<'_> {
    fn statement(&mut self, statement: Statement, graph: &Graph) {
        let weight = weight(&statement, graph);
        match statement.action {
            Action::Stop(Cause::Start(_) | Cause::Poll(_), _) => {
                (self.load, self.last_call) = (Load::default(), None)
            }
            Action::Stop(Cause::Call { callee, .. }, _) => {
                self.site = statement.site;
                self.call(callee);
            }
            Action::Mark(point) if matches!(self.points[point].role, Role::Call(_)) => {
                self.last_call = Some((self.statements.len(), point));
            }
            _ if weight.has_work() => {
                self.site = statement.site;
                self.make_room(weight);
                (self.load, self.last_call) = (self.load.plus(weight), None);
            }
            _ => {}
        }
        self.statements.push(statement);
    }

    fn call(&mut self, callee: FunctionId) {
        let Summary { leading, trailing } = self.summaries[callee];
        self.make_room(leading);
        self.load = if trailing.includes_caller { self.load.plus(trailing) } else { trailing };
        self.last_call = None;
    }

    fn make_room(&mut self, weight: Load) {
        let total = self.load.plus(weight);
        let is_full = (weight.slow > 0 && total.slow > 1)
            || (weight.quick > 0 && total.quick > self.most_quick);
        if is_full || (weight.has_work() && self.load.includes_cycle) {
            self.breathe();
        } else if self.load.includes_caller {
            self.own.leading = self.own.leading.max(total);
        }
    }

    /// Just after a call, a breath goes on at that call's point.
    fn breathe(&mut self) {
        self.load = Load::default();
        if let Some((mark, point)) = self.last_call.take() {
            return self
                .statements
                .insert(mark + 1, Statement::bare(Action::Stop(Cause::Breath, point)));
        }
        let point = self.points.push(Point::new(Role::Breath, self.site));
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
    Load { quick: usize::from(!is_slow), slow: usize::from(is_slow), ..Load::default() }
}
