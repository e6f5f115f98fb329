//! A function of the IR as a graph of statements.
//!
//! A value that is used once, soon after it is made, becomes part of the expression that uses it.
//! The arguments of an edge become assignments.

use std::collections::HashMap;

use super::code::{Action, Cause, Condition, End, Expr, Statement};
use super::fuel::Payments;
use super::graph::{Exit, Graph, Node, NodeId};
use super::latches::{self, Latch};
use super::tree::{Point, PointId, Role};
use crate::analysis::Ranges;
use crate::id::{Id, IdVec};
use crate::ir::{
    self, Block, BlockId, Cells, Context, FixedCells, Function, FunctionId, Inst, Mode, Op, Site,
    Type, Types, Value, Var,
};

/// A longer expression reads better with a name of its own.
const MOST_TERMS: usize = 5;

/// What layout has decided for a function.
pub struct Decisions<'a> {
    pub context: &'a Context,
    pub fixed_cells: FixedCells,
    pub has_fallback: bool,
    pub is_resumable: &'a IdVec<FunctionId, bool>,
    pub is_inline: &'a IdVec<BlockId, bool>,
    pub payments: IdVec<BlockId, Payments>,
}

struct Builder<'a> {
    decided: &'a Decisions<'a>,
    points: &'a mut IdVec<PointId, Point>,
    use_counts: IdVec<Var, u32>,
    may_be_large: &'a IdVec<Var, bool>,
    /// A narrowed variable is written out at each use.
    narrowed: HashMap<Var, Var>,
    is_inline: bool,
    /// Those of the current block. One that has become part of a later one is gone.
    statements: Vec<Option<Statement>>,
    /// The variables whose statement could still become part of a later one, and its index.
    movable: Vec<(Var, usize)>,
}

/// Where an expression stands. Rust lets a method of the machine take a fixed cell as an argument,
/// but not another call that may change the machine.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Free,
    Argument,
}

pub fn graph(
    mut function: Function,
    decided: &Decisions,
    points: &mut IdVec<PointId, Point>,
) -> Graph {
    let (types, ranges) = (Types::new(&function), Ranges::new(&function, decided.context));
    let is_large = |(var, &ty): (Var, &Type)| ty == Type::Any && !ranges.of_var[var].is_small();
    let may_be_large = types.0.enumerated().map(is_large).collect();
    drop_items(&mut function, decided);
    let latches = latches::extract(&mut function);
    let mut use_counts = function.use_counts();
    let items = latches.iter().flatten().flat_map(|latch| &latch.items);
    items.filter_map(|item| item.var()).for_each(|var| use_counts[var] += 1);

    let (narrowed, statements, movable) = Default::default();
    let mut builder = Builder {
        decided,
        points,
        use_counts,
        may_be_large: &may_be_large,
        narrowed,
        is_inline: false,
        statements,
        movable,
    };
    let mut nodes = IdVec::filled(Node::default(), function.blocks.len());
    for (id, latch) in latches.into_iter().enumerate() {
        nodes[NodeId::new(id)] = builder.node(&function, BlockId::new(id), latch, &mut nodes);
    }
    let mut graph = Graph { nodes, params: function.params().to_vec(), types, may_be_large };
    graph.sort();
    graph
}

/// The items of a call or a read matter only if the interpreter may take over there. A poll keeps its
/// own, so that a loop which only grows a number meets its limit.
fn drop_items(function: &mut Function, decided: &Decisions) {
    for block in &mut function.blocks {
        for inst in block.insts.iter_mut().filter(|inst| inst.op.may_pause()) {
            let can_resume = inst.op.callee().is_none_or(|callee| decided.is_resumable[callee]);
            if !(matches!(inst.op, Op::Poll { .. }) || (can_resume && decided.has_fallback)) {
                inst.args.truncate(inst.op.first_item());
            }
        }
    }
}

impl Builder<'_> {
    /// Adds a node to `nodes` for each edge of a branch that has something to do.
    fn node(
        &mut self,
        function: &Function,
        id: BlockId,
        latch: Option<Latch>,
        nodes: &mut IdVec<NodeId, Node>,
    ) -> Node {
        let (block, payments) = (&function.blocks[id], &self.decided.payments[id]);
        self.is_inline = self.decided.is_inline[id];
        self.movable.clear();
        self.insts(block, payments, latch.is_some());
        let exit = self.exit(block, payments);
        let mut targets = Vec::new();
        for (edge, &fuel) in block.edges.iter().zip(&payments.on_edges) {
            let is_sole = block.edges.len() == 1;
            if !is_sole {
                self.movable.clear();
            }
            let params = function.blocks[edge.target].params.iter().copied();
            let args = self.take_all(&edge.args, Place::Free);
            let assignment =
                (!args.is_empty()).then(|| Statement::new(Action::Assign, args, params));
            let work: Vec<Statement> = spend(fuel).into_iter().chain(assignment).collect();
            let mut target = NodeId::new(edge.target.index());
            if is_sole {
                self.statements.extend(work.into_iter().map(Some));
            } else if !work.is_empty() {
                target = nodes.push(Node::jumping(work, target));
            }
            targets.push(target);
        }
        if let Some(Latch { site, items }) = latch {
            let point = self.stop(Cause::Poll(payments.at_poll), site, Vec::new(), &items, &[]);
            self.mark(point);
        }
        let statements = self.statements.drain(..).flatten().collect();
        Node { label: block.label, statements, exit, targets }
    }

    fn insts(&mut self, block: &Block, payments: &Payments, ends_in_latch: bool) {
        if block.insts.first().is_none_or(|first| first.op != Op::Poll { is_entry: true }) {
            self.statements.push(spend(payments.at_start));
        }
        let last_poll = block.insts.iter().rposition(|inst| matches!(inst.op, Op::Poll { .. }));
        for (index, inst) in block.insts.iter().enumerate() {
            match inst.op {
                Op::Poll { is_entry: true } => {
                    self.stop(
                        Cause::Start(payments.at_start.max(1)),
                        inst.site,
                        Vec::new(),
                        &inst.args,
                        &[],
                    );
                }
                Op::Poll { is_entry: false } => {
                    let fuel = if last_poll == Some(index) && !ends_in_latch {
                        payments.at_poll
                    } else {
                        1
                    };
                    self.pause(Cause::Poll(fuel), inst);
                }
                Op::Breath => self.breath(inst),
                Op::Call { function: callee, .. } => {
                    self.call_or_read(Cause::Call { callee, holds: false }, inst)
                }
                Op::CallHost { import, .. } => self.call_or_read(Cause::Host(import), inst),
                Op::ReadChar => self.call_or_read(Cause::ReadChar, inst),
                Op::ReadNumber => self.call_or_read(Cause::ReadNumber, inst),
                _ => self.operation(inst),
            }
        }
    }

    fn breath(&mut self, breath: &Inst) {
        if self.decided.has_fallback {
            // The interpreter could not take over here. `bounds` has seen that the work needs none.
            return;
        }
        if let Some(Some(Statement { action: Action::Mark(point), .. })) = self.statements.last()
            && matches!(self.points[*point].role, Role::Call(_))
        {
            // Just after a call, it goes on at that call's point.
            let stop = Statement::bare(Action::Stop(Cause::Breath, *point));
            return self.statements.push(Some(stop));
        }
        self.pause(Cause::Breath, breath);
    }

    /// A poll or a breath.
    fn pause(&mut self, cause: Cause, inst: &Inst) {
        let point = self.stop(cause, inst.site, Vec::new(), &inst.args, &[]);
        self.mark(point);
    }

    fn call_or_read(&mut self, cause: Cause, inst: &Inst) {
        let (arguments, items) = inst.args.split_at(inst.op.first_item());
        let args = self.take_all(arguments, Place::Argument);
        let point = self.stop(cause, inst.site, args, items, &inst.results);
        if inst.op.callee().is_none_or(|callee| self.decided.is_resumable[callee]) {
            self.mark(point);
        }
    }

    fn stop(
        &mut self,
        cause: Cause,
        site: Site,
        args: Vec<Expr>,
        items: &[Value],
        results: &[Var],
    ) -> PointId {
        let role = match cause {
            Cause::Start(_) => Role::Start,
            Cause::Poll(_) => Role::Poll,
            Cause::Breath => Role::Breath,
            Cause::ReadChar | Cause::ReadNumber => Role::Read,
            Cause::Host(import) => Role::Host(import),
            Cause::Call { callee, .. } => Role::Call(callee),
        };
        let point = self.points.push(Point::new(role, site));
        let stop = Statement::new(Action::Stop(cause, point), args, results.iter().copied());
        let kept = items.iter().map(|&item| self.plain(item)).collect();
        self.statements.push(Some(Statement { kept, site, is_inline: self.is_inline, ..stop }));
        self.movable.clear();
        point
    }

    fn mark(&mut self, point: PointId) {
        self.statements.push(Some(Statement::bare(Action::Mark(point))));
    }

    fn operation(&mut self, inst: &Inst) {
        if let Some(expr) = self.expression(inst) {
            let result = inst.results[0];
            if let Expr::Narrow(inner) = &expr
                && let Some(var) = inner.var()
            {
                self.narrowed.insert(result, var);
                return;
            }
            self.movable
                .extend((self.use_counts[result] == 1).then_some((result, self.statements.len())));
            return self.statements.push(Some(Statement::new(
                Action::Assign,
                vec![expr],
                [result],
            )));
        }
        let (action, args) = match self.decided.fixed_cells.address_of(inst) {
            Some(address) => (Action::SetCell(address), &inst.args[1..]),
            None => (Action::Op(inst.op.clone()), &inst.args[..]),
        };
        let statement = Statement::new(
            action,
            self.take_all(args, Place::Argument),
            inst.results.iter().copied(),
        );
        self.statements.push(Some(Statement {
            site: inst.site,
            is_inline: self.is_inline,
            ..statement
        }));
        // A read must not move past a write, nor the last use of a large integer past the making
        // of another, or they would pile up.
        let writes = inst.op.effects().writes != Cells::None;
        let computes = matches!(inst.op, Op::Arithmetic(..) | Op::Box);
        let must_stay = |expr: &Expr| match expr {
            Expr::Cell(_) | Expr::Load { .. } => writes,
            _ => computes && expr.var().is_some_and(|var| self.may_be_large[var]),
        };
        self.movable.retain(|&(_, index)| {
            !self.statements[index].as_ref().is_some_and(|moved| moved.args[0].any(must_stay))
        });
    }

    fn expression(&mut self, inst: &Inst) -> Option<Expr> {
        Some(match inst.op {
            Op::Copy => self.take(inst.args[0], Place::Free),
            Op::Wrap => Expr::Wrap(self.take(inst.args[0], Place::Argument).into()),
            Op::Unbox => Expr::Unbox(self.take(inst.args[0], Place::Argument).into()),
            Op::Double(value) => Expr::Double(value),
            Op::Narrow => Expr::Narrow(self.take(inst.args[0], Place::Free).into()),
            Op::Arithmetic(operator, mode) if mode != Mode::Checked => {
                Expr::Arithmetic(operator, mode, self.take_pair(&inst.args, Place::Free).into())
            }
            Op::Select(test) => {
                let condition = self.condition(test, &inst.args);
                Expr::Select(condition.into(), self.take_pair(&inst.args[2..], Place::Free).into())
            }
            Op::Get { offset } => {
                let base = self.take(inst.args[0], Place::Argument);
                let is_fixed = |&address: &i64| self.decided.fixed_cells.contains(address);
                match base.constant().filter(|address| offset == 0 && is_fixed(address)) {
                    Some(address) => Expr::Cell(address),
                    None => Expr::Load { base: base.into(), offset, is_inline: self.is_inline },
                }
            }
            _ => return None,
        })
    }

    fn condition(&mut self, test: ir::Test, operands: &[Value]) -> Condition {
        let operands =
            self.take_pair(operands, if test.is_direct { Place::Free } else { Place::Argument });
        Condition::Test { test, operands, holds: true, is_inline: self.is_inline }
    }

    fn exit(&mut self, block: &Block, payments: &Payments) -> Exit {
        let operands = &block.operands;
        match &block.exit {
            ir::Exit::Jump => Exit::Jump,
            &ir::Exit::Branch(test) if block.tests_fuel() => {
                let due = Value::Small(payments.on_edges[0].into());
                Exit::Branch(self.condition(test, &[due, Value::ZERO]))
            }
            &ir::Exit::Branch(test) => Exit::Branch(self.condition(test, operands)),
            ir::Exit::Switch(cases) => {
                Exit::Switch(self.take(operands[0], Place::Free), cases.clone())
            }
            ir::Exit::Return => Exit::End(End::Return(self.take_all(operands, Place::Free))),
            &ir::Exit::TailCall(callee) => {
                Exit::End(End::TailCall(callee, self.take_all(operands, Place::Argument)))
            }
            ir::Exit::Halt => Exit::End(End::Halt),
            &ir::Exit::Fail(failure, site) => Exit::End(End::Fail(failure, site)),
        }
    }

    /// The value, or the expression that makes it if that can move here.
    fn take(&mut self, value: Value, place: Place) -> Expr {
        let fits = |expr: &Expr| {
            let mut terms = 0;
            expr.walk(&mut |inner| terms += usize::from(!matches!(inner, Expr::Narrow(_))));
            terms <= MOST_TERMS
                && (place == Place::Free || !expr.any(|inner| matches!(inner, Expr::Load { .. })))
        };
        let index = self
            .movable
            .iter()
            .rfind(|&&(var, _)| Value::Var(var) == value)
            .map(|&(_, index)| index);
        let moved = index
            .and_then(|index| self.statements[index].take_if(|statement| fits(&statement.args[0])));
        moved.and_then(|mut statement| statement.args.pop()).unwrap_or_else(|| self.plain(value))
    }

    fn take_pair(&mut self, values: &[Value], place: Place) -> [Expr; 2] {
        [0, 1].map(|index| self.take(values[index], place))
    }

    fn take_all(&mut self, values: &[Value], place: Place) -> Vec<Expr> {
        values.iter().map(|&value| self.take(value, place)).collect()
    }

    fn plain(&self, value: Value) -> Expr {
        match value.var().and_then(|var| self.narrowed.get(&var)) {
            Some(&var) => Expr::Narrow(Expr::from(var).into()),
            None => Expr::Value(value),
        }
    }
}

fn spend(units: u32) -> Option<Statement> {
    (units > 0).then(|| Statement::bare(Action::Spend(units)))
}
