//! Divides the blocks among subroutines.
//!
//! Code that several of them jump into is copied to each, within an allowance. Past that it is a
//! routine of its own, which the others enter as a tail call. A port calls it instead, unless it is
//! tiny, or the jumps go round in a circle.

use std::collections::HashMap;

use super::graph::{Flow, Graph, Node, NodeId};
use super::tape;
use crate::analysis::immediate_dominators;
use crate::id::IdVec;
use crate::ir::Purpose;
use crate::order::{self, Adjacency, Components};
use ws_syntax::Unit;
use ws_syntax::syntax::LabelId;

/// One routine may copy this many instructions, and all together this many and a quarter.
const MOST_COPIED: usize = 2000;
const LEAST_ALLOWANCE: usize = 4000;

/// A port copies shared code that has no more instructions than this, and that is no subroutine.
const MOST_COPIED_IN_A_PORT: usize = 8;

pub type RoutineId = usize;

pub struct Routine {
    pub label: Option<LabelId>,
    /// In reverse postorder.
    pub nodes: IdVec<NodeId, Node>,
}

/// Gives the routines, and that of each root.
pub fn find(unit: &Unit, purpose: Purpose) -> (Vec<Routine>, Vec<RoutineId>) {
    let graph = &Graph::new(unit);
    let mut starts: Vec<NodeId> =
        graph.nodes.iter().filter_map(|node| node.flow.callee()).collect();
    if let (Purpose::Port, Some(parsed)) = (purpose, &unit.parsed) {
        // To its author, a label with a declared effect is a subroutine, even if only jumps lead there.
        let is_declared = |node: &Node| {
            node.label.is_some() && parsed.declared_at(node.instructions.start).is_some()
        };
        starts.extend(graph.nodes.ids().filter(|&id| is_declared(&graph.nodes[id])));
    }
    let owners = owners(graph, &starts);
    let entries: Vec<NodeId> = (0..owners.len()).filter(|&id| owners[id] == id).collect();
    let routine_of = |entry: NodeId| entries.binary_search(&entry).unwrap_or(0);
    let mut sizes = vec![0; owners.len()];
    for (node, &owner) in graph.nodes.iter().zip(&owners) {
        sizes[owner] += node.instructions.len() + 1;
    }
    let mut allowance = LEAST_ALLOWANCE + sizes.iter().sum::<usize>() / 4;

    let sharing = (purpose == Purpose::Port).then(|| Sharing::new(graph, &owners, &starts));

    let mut gather = |&entry: &NodeId| {
        let (mut members, mut copied) = (vec![entry], 0);
        let mut local_ids = HashMap::from([(entry, 0)]);
        let (mut nodes, mut calls) = (IdVec::default(), Vec::new());
        while let Some(&id) = members.get(nodes.len()) {
            let node = &graph.nodes[id];
            if owners[id] == id && id != entry {
                if sharing.as_ref().is_some_and(|sharing| sharing.calls(entry, id, sizes[id])) {
                    calls.push((nodes.push(Node::empty(node.instructions.start, Flow::Halt)), id));
                    continue;
                }
                if copied + sizes[id] > MOST_COPIED || sizes[id] > allowance {
                    nodes.push(Node::empty(node.instructions.start, Flow::Enter(routine_of(id))));
                    continue;
                }
                (copied, allowance) = (copied + sizes[id], allowance - sizes[id]);
            }
            let local = |target| {
                *local_ids.entry(target).or_insert_with(|| {
                    members.push(target);
                    members.len() - 1
                })
            };
            nodes.push(Node { flow: node.flow.renamed(local, routine_of), ..node.clone() });
        }
        for (caller, id) in calls {
            let resume = nodes.push(Node::empty(graph.nodes[id].instructions.start, Flow::Return));
            nodes[caller].flow = Flow::Call { callee: routine_of(id), resume };
        }
        if purpose == Purpose::Port && unit.is_dialect() {
            tape::share_tests(&mut nodes, &unit.code.instructions);
        }
        let order = order::reverse_postorder(nodes.len(), [0], |id| nodes[id].flow.local_targets());
        let new_id = order::permute(&mut nodes, &order);
        nodes
            .iter_mut()
            .for_each(|node| node.flow = node.flow.renamed(|id| new_id[id], |callee| callee));
        Routine { label: graph.nodes[entry].label, nodes }
    };
    let routines = entries.iter().map(&mut gather).collect();
    let root = |(index, &id): (usize, &NodeId)| match graph.nodes[id].flow {
        // An export that the program calls too is still one function.
        Flow::Jump(start) if index > 0 && sharing.is_some() && owners[start] == start => start,
        _ => id,
    };
    (routines, graph.roots.iter().enumerate().map(root).map(routine_of).collect())
}

/// What a port must know of the jumps between routines. Each is named by its first node.
struct Sharing {
    is_subroutine: Vec<bool>,
    jumps: Components<NodeId>,
}

impl Sharing {
    fn new(graph: &Graph, owners: &[NodeId], starts: &[NodeId]) -> Self {
        let mut is_subroutine = vec![false; owners.len()];
        starts.iter().for_each(|&start| is_subroutine[start] = true);
        let mut jumps: Adjacency<NodeId> = graph.nodes.table(Vec::new());
        for (node, &owner) in graph.nodes.iter().zip(owners) {
            jumps[owner].extend(node.flow.local_targets().filter(|&next| owners[next] == next));
        }
        Self { is_subroutine, jumps: Components::new(&jumps) }
    }

    /// Whether a jump becomes a call. On a circle of jumps it cannot, as the calls would pile up.
    fn calls(&self, from: NodeId, to: NodeId, size: usize) -> bool {
        let is_worth_a_name =
            self.is_subroutine[to] || self.jumps.is_on_cycle[to] || size > MOST_COPIED_IN_A_PORT;
        is_worth_a_name && self.jumps.component[from] != self.jumps.component[to]
    }
}

/// For each node, the start of the routine that alone leads to it.
fn owners(graph: &Graph, starts: &[NodeId]) -> Vec<NodeId> {
    let outside = graph.nodes.len();
    let mut successors: Adjacency<NodeId> =
        graph.nodes.iter().map(|node| node.flow.local_targets().collect()).collect();
    successors.push([starts, &graph.roots].concat());
    let mut owners = Vec::new();
    for (id, dominator) in
        immediate_dominators(&successors, outside).into_iter().take(outside).enumerate()
    {
        owners.push(dominator.and_then(|above| owners.get(above).copied()).unwrap_or(id));
    }
    owners
}

/// The routines, grouped by the cycles of their calls.
pub fn components(routines: &[Routine]) -> Components<RoutineId> {
    let callees =
        |routine: &Routine| routine.nodes.iter().filter_map(|node| node.flow.callee()).collect();
    Components::new(&routines.iter().map(callees).collect())
}
