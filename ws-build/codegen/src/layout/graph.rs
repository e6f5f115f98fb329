//! A function between the IR and the tree: a graph of the tree's statements.

use std::rc::Rc;

use ws_syntax::syntax::LabelId;

use super::code::{Action, Cause, Condition, End, Expr, Statement};
use super::tree::PointId;
use crate::analysis::Liveness;
use crate::id;
use crate::id::IdVec;
use crate::ir::{Case, FunctionId, Types, Var};
use crate::order::{self, Adjacency};

id!(
    /// A node of a graph.
    NodeId, "n"
);

impl NodeId {
    pub const ENTRY: Self = Self(0);
}

pub struct Graph {
    /// In reverse postorder. No edge leads to the first.
    pub nodes: IdVec<NodeId, Node>,
    pub params: Vec<Var>,
    pub types: Types,
    pub may_be_large: IdVec<Var, bool>,
}

#[derive(Clone, Default)]
pub struct Node {
    pub label: Option<LabelId>,
    pub statements: Vec<Statement>,
    pub exit: Exit,
    pub targets: Vec<NodeId>,
}

#[derive(Clone, Default)]
pub enum Exit {
    #[default]
    Jump,
    /// To the first target if the condition holds, and else to the second.
    Branch(Condition),
    Switch(Expr, Rc<[Case]>),
    /// To the state that has this point, or else to that which a look-up has just chosen.
    Dispatch(Option<PointId>),
    End(End),
}

impl Graph {
    /// Sorts the nodes, and drops those that cannot be reached.
    pub fn sort(&mut self) {
        let targets = |id: NodeId| self.nodes[id].targets.iter().copied();
        let order = order::reverse_postorder(self.nodes.len(), [NodeId::ENTRY], targets);
        let new_id = order::permute(&mut self.nodes, &order);
        let targets = self.nodes.iter_mut().flat_map(|node| &mut node.targets);
        targets.for_each(|target| *target = new_id[*target]);
    }

    pub fn predecessors(&self) -> Adjacency<NodeId> {
        let mut predecessors = self.nodes.table(Vec::new());
        for (id, node) in self.nodes.enumerated() {
            node.targets.iter().for_each(|&target| predecessors[target].push(id));
        }
        predecessors
    }

    /// For each node, how many edges lead to it.
    pub fn ways_in(&self) -> IdVec<NodeId, usize> {
        let mut counts = self.nodes.table(0);
        self.nodes.iter().flat_map(|node| &node.targets).for_each(|&target| counts[target] += 1);
        counts
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.nodes.iter().flat_map(|node| &node.statements)
    }

    /// The functions that it calls, also last of all.
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        let called = self.statements().filter_map(|statement| match statement.action {
            Action::Stop(Cause::Call { callee, .. }, _) => Some(callee),
            _ => None,
        });
        called.chain(self.nodes.iter().filter_map(|node| match node.exit {
            Exit::End(End::TailCall(callee, _)) => Some(callee),
            _ => None,
        }))
    }

    /// For each node, the `wanted` variables that it needs from before it, in rising order.
    pub fn live_in(&self, wanted: impl Fn(Var) -> bool) -> IdVec<NodeId, Vec<Var>> {
        let mut liveness = Liveness::new(self.may_be_large.len());
        for (id, node) in self.nodes.enumerated() {
            for statement in &node.statements {
                statement
                    .for_each_read(&mut |var| _ = wanted(var).then(|| liveness.note_use(id, var)));
                // These leave their variables alone unless the run is resuming.
                if !statement.is_resumption() {
                    let written = statement.written().filter(|&var| wanted(var));
                    written.for_each(|var| liveness.note_definition(id, var));
                }
            }
            node.exit.for_each_read(&mut |var| _ = wanted(var).then(|| liveness.note_use(id, var)));
        }
        liveness.live_in(&self.predecessors())
    }
}

impl Node {
    pub fn jumping(statements: Vec<Statement>, target: NodeId) -> Self {
        Self { statements, targets: vec![target], ..Self::default() }
    }

    pub fn ending(exit: Exit) -> Self {
        Self { exit, ..Self::default() }
    }

    /// What is live after its last statement.
    pub fn live_out(
        &self,
        live_in: &IdVec<NodeId, Vec<Var>>,
        wanted: impl Fn(Var) -> bool,
    ) -> VarSet {
        let mut live: Vec<Var> =
            self.targets.iter().flat_map(|&target| &live_in[target]).copied().collect();
        self.exit.for_each_read(&mut |var| live.extend(wanted(var).then_some(var)));
        live.sort_unstable();
        live.dedup();
        VarSet(live)
    }

    pub fn rename(&mut self, name: &mut impl FnMut(Var) -> Var) {
        self.statements.iter_mut().for_each(|statement| statement.rename(name));
        match &mut self.exit {
            Exit::Branch(condition) => condition.rename(name),
            Exit::Switch(key, _) => key.rename(name),
            Exit::End(end) => {
                end.operands_mut().iter_mut().for_each(|operand| operand.rename(name))
            }
            Exit::Jump | Exit::Dispatch(_) => {}
        }
    }
}

impl Exit {
    /// Shows each expression in it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        match self {
            Self::Branch(condition) => condition.walk(visit),
            Self::Switch(key, _) => key.walk(visit),
            Self::End(end) => end.operands().iter().for_each(|operand| operand.walk(visit)),
            Self::Jump | Self::Dispatch(_) => {}
        }
    }

    pub fn for_each_read(&self, visit: &mut impl FnMut(Var)) {
        self.walk(&mut |expr| expr.var().into_iter().for_each(&mut *visit));
    }
}

/// A few variables, in rising order.
#[derive(Clone)]
pub struct VarSet(pub Vec<Var>);

impl VarSet {
    pub fn contains(&self, var: Var) -> bool {
        self.0.binary_search(&var).is_ok()
    }

    pub fn insert(&mut self, var: Var) {
        if let Err(place) = self.0.binary_search(&var) {
            self.0.insert(place, var);
        }
    }

    pub fn remove(&mut self, var: Var) {
        if let Ok(place) = self.0.binary_search(&var) {
            self.0.remove(place);
        }
    }

    /// Turns what is live after a statement into what is live before it.
    pub fn step_back(&mut self, statement: &Statement, wanted: impl Fn(Var) -> bool) {
        if !statement.is_resumption() {
            statement.written().for_each(|var| self.remove(var));
        }
        statement.for_each_read(&mut |var| _ = wanted(var).then(|| self.insert(var)));
    }
}
