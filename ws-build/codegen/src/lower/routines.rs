//! Divides the blocks among subroutines.
//!
//! Code that several of them jump into is copied to each, within an allowance. Past that it is a
//! routine of its own, which the others enter as a tail call.

use std::collections::HashMap;

use super::graph::{Flow, Graph, Node, NodeId};
use crate::analysis::immediate_dominators;
use crate::id::IdVec;
use crate::order::{self, Adjacency, Components};
use ws_syntax::syntax::LabelId;

/// One routine may copy this many instructions, and all together this many and a quarter.
const MOST_COPIED: usize = 2000;
const LEAST_ALLOWANCE: usize = 4000;

pub type RoutineId = usize;

pub struct Routine {
    pub label: Option<LabelId>,
    /// In reverse postorder.
    pub nodes: IdVec<NodeId, Node>,
}

/// Gives the routines, and that of each root.
pub fn find(graph: &Graph) -> (Vec<Routine>, Vec<RoutineId>) {
    let owners = owners(graph);
    let entries: Vec<NodeId> = (0..owners.len()).filter(|&id| owners[id] == id).collect();
    let routine_of = |entry: NodeId| entries.binary_search(&entry).unwrap_or(0);
    let mut sizes = vec![0; owners.len()];
    for (node, &owner) in graph.nodes.iter().zip(&owners) {
        sizes[owner] += node.instructions.len() + 1;
    }
    let mut allowance = LEAST_ALLOWANCE + sizes.iter().sum::<usize>() / 4;

    let mut gather = |&entry: &NodeId| {
        let (mut members, mut copied) = (vec![entry], 0);
        let mut local_ids = HashMap::from([(entry, 0)]);
        let mut nodes = IdVec::default();
        while let Some(&id) = members.get(nodes.len()) {
            let node = &graph.nodes[id];
            if owners[id] == id && id != entry {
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
        let order = order::reverse_postorder(nodes.len(), [0], |id| nodes[id].flow.local_targets());
        let new_id = order::permute(&mut nodes, &order);
        nodes
            .iter_mut()
            .for_each(|node| node.flow = node.flow.renamed(|id| new_id[id], |callee| callee));
        Routine { label: graph.nodes[entry].label, nodes }
    };
    let routines = entries.iter().map(&mut gather).collect();
    (routines, graph.roots.iter().copied().map(routine_of).collect())
}

/// For each node, the start of the routine that alone leads to it.
fn owners(graph: &Graph) -> Vec<NodeId> {
    let outside = graph.nodes.len();
    let mut successors: Adjacency<NodeId> =
        graph.nodes.iter().map(|node| node.flow.local_targets().collect()).collect();
    successors.push(
        graph
            .nodes
            .iter()
            .filter_map(|node| node.flow.callee())
            .chain(graph.roots.clone())
            .collect(),
    );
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
