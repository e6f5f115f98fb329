//! Chooses the nodes of a part that are arms of `loop { match pc }`, as few as can be.
//!
//! LLVM does not thread jumps through that `match`, so a state costs an indirect jump and hides a
//! loop. A node is one where another part leads to it, where the flow is not structured, and
//! where the nesting would be too deep.

use std::collections::HashMap;

use super::code::End;
use super::graph::{Exit, Node, NodeId};
use super::parts::Cut;
use super::places::{self, Place};
use super::saves;
use super::tree::{Point, PointId, Role};
use crate::analysis::Dominators;
use crate::id::{Id, IdVec};
use crate::ir::{Context, Site};
use crate::order::{self, Adjacency};
use crate::tuning::Threshold;

/// Each new state can force others. After this many rounds, every join becomes one.
const MOST_ROUNDS: Threshold = Threshold::new(12, 2);

/// A part as trees of nodes, each with one way into every loop. The first node only holds them.
pub struct Forest {
    pub nodes: IdVec<NodeId, Node>,
    pub places: IdVec<NodeId, Place>,
    /// Where the function starts, if in this part.
    pub entry: Option<NodeId>,
    pub states: Vec<(PointId, NodeId)>,
}

/// The nodes of a part, after a first that leads to the entry and to each state.
struct Chooser {
    nodes: IdVec<NodeId, Node>,
    has_entry: bool,
    states: IdVec<NodeId, Option<PointId>>,
}

/// The nodes in the order of their trees, with each edge that passes the `match` cut.
struct Attempt {
    /// For each of these nodes, the chooser's. One that stands for a cut edge has the target's.
    origins: IdVec<NodeId, NodeId>,
    is_cut_edge: IdVec<NodeId, bool>,
    successors: Adjacency<NodeId>,
}

const HOLDER: NodeId = NodeId::ENTRY;

pub fn choose(
    cut: &mut Cut,
    part: usize,
    points: &mut IdVec<PointId, Point>,
    context: &Context,
) -> Forest {
    let tuning = context.tuning;
    let mut chooser = Chooser::new(cut, part);
    let most_rounds = tuning.of(MOST_ROUNDS);
    for round in 1.. {
        let attempt = chooser.attempt();
        let dominators = Dominators::new(&attempt.successors);
        let mut forced = attempt.unstructured(&dominators);
        forced.retain(|&id| !chooser.is_root(attempt.origins[id]));
        if forced.is_empty() {
            let nodes = attempt
                .origins
                .enumerated()
                .map(|(id, &origin)| (!attempt.is_cut_edge[id]).then(|| &chooser.nodes[origin]))
                .collect();
            let places = places::find(&nodes, &attempt.successors, &dominators, context.purpose);
            forced =
                places::too_deep(&nodes, &places, &dominators, round > most_rounds / 2, context);
            forced.retain(|&id| !chooser.is_root(attempt.origins[id]));
            if forced.is_empty() {
                return chooser.finish(attempt, places);
            }
        }
        let joins = (round > most_rounds).then(|| order::reversed(&attempt.successors));
        forced.extend(
            joins.iter().flat_map(|sources| sources.ids().filter(|&id| sources[id].len() > 1)),
        );
        for origin in forced.into_iter().map(|id| attempt.origins[id]) {
            let role = Role::State(chooser.nodes[origin].label);
            chooser.states[origin]
                .get_or_insert_with(|| points.push(Point::new(role, Site::default())));
        }
    }
    unreachable!("each round makes a new state, and there are only so many nodes")
}

impl Chooser {
    /// Takes the part's nodes. An edge to another part becomes a node that leaves.
    fn new(cut: &mut Cut, part: usize) -> Self {
        let members = &cut.parts[part];
        let mut local: HashMap<NodeId, NodeId> =
            members.iter().copied().zip((1..).map(NodeId::new)).collect();
        let own = members.iter().map(|&id| std::mem::take(&mut cut.graph.nodes[id]));
        let nodes: IdVec<NodeId, Node> = std::iter::once(Node::default()).chain(own).collect();
        let mut chooser = Self { states: nodes.table(None), nodes, has_entry: part == 0 };
        for &member in members {
            let id = local[&member];
            for index in 0..chooser.nodes[id].targets.len() {
                let target = chooser.nodes[id].targets[index];
                chooser.nodes[id].targets[index] = *local.entry(target).or_insert_with(|| {
                    let passed = saves::frame(&cut.inputs[target], &cut.graph.types);
                    let end =
                        cut.entrances[target].map_or(End::Halt, |point| End::Leave(point, passed));
                    chooser.add(Node::ending(Exit::End(end)), None)
                });
            }
            let restores = saves::restores(&cut.inputs[member], &[], 0, &cut.graph.types);
            match cut.entrances[member] {
                Some(point) if !restores.is_empty() => {
                    _ = chooser.add(Node::jumping(restores, id), Some(point))
                }
                entrance => chooser.states[id] = entrance,
            }
        }
        chooser
    }

    fn add(&mut self, node: Node, state: Option<PointId>) -> NodeId {
        self.states.push(state);
        self.nodes.push(node)
    }

    fn entry(&self) -> Option<NodeId> {
        self.has_entry.then(|| NodeId::new(1))
    }

    fn is_root(&self, id: NodeId) -> bool {
        self.states[id].is_some() || Some(id) == self.entry()
    }

    /// A way out that several trees share is given to each.
    fn is_copied(&self, id: NodeId) -> bool {
        matches!(self.nodes[id].exit, Exit::End(End::Leave(..)))
            && self.nodes[id].statements.is_empty()
    }

    fn attempt(&self) -> Attempt {
        let mut origins: IdVec<NodeId, NodeId> = self.nodes.ids().collect();
        let mut successors = self.nodes.map(|node| node.targets.clone());
        successors[HOLDER] = self.nodes.ids().rev().filter(|&id| self.is_root(id)).collect();
        // The first root that leads to each node. A node that another leads to as well is forced.
        let mut roots = self.nodes.table(None);
        for root in successors[HOLDER].clone() {
            let mut pending = vec![root];
            while let Some(id) = pending.pop() {
                if roots[id].is_none() {
                    roots[id] = Some(root);
                    pending
                        .extend(self.nodes[id].targets.iter().filter(|&&next| !self.is_root(next)));
                }
            }
        }
        for id in self.nodes.ids().skip(1) {
            for (index, &target) in self.nodes[id].targets.iter().enumerate() {
                if (self.is_root(target) && roots[id] != Some(target)) || self.is_copied(target) {
                    origins.push(target);
                    successors[id][index] = successors.push(Vec::new());
                }
            }
        }
        let order = order::reverse_postorder(successors.len(), [HOLDER], |id| {
            successors[id].iter().copied()
        });
        let is_cut_edge = order.iter().map(|id| id.index() >= self.nodes.len()).collect();
        let new_id = order::permute(&mut successors, &order);
        order::permute(&mut origins, &order);
        successors.iter_mut().flatten().for_each(|target| *target = new_id[*target]);
        Attempt { origins, is_cut_edge, successors }
    }

    fn finish(mut self, attempt: Attempt, places: IdVec<NodeId, Place>) -> Forest {
        let Attempt { origins, is_cut_edge, successors } = attempt;
        let roots = successors[HOLDER].iter().rev();
        let entry = roots.clone().copied().find(|&id| Some(origins[id]) == self.entry());
        let states = roots.filter_map(|&id| Some((self.states[origins[id]]?, id))).collect();
        let mut nodes = IdVec::default();
        for (targets, (&origin, is_cut_edge)) in
            successors.into_iter().zip(origins.iter().zip(is_cut_edge))
        {
            nodes.push(match self.states[origin] {
                Some(state) if is_cut_edge => Node::ending(Exit::Dispatch(Some(state))),
                _ if is_cut_edge => self.nodes[origin].clone(),
                _ => Node { targets, ..std::mem::take(&mut self.nodes[origin]) },
            });
        }
        Forest { nodes, places, entry, states }
    }
}

impl Attempt {
    /// The nodes that more than one root leads to, and those through which a cycle runs that can be
    /// entered somewhere else too.
    fn unstructured(&self, dominators: &Dominators<NodeId>) -> Vec<NodeId> {
        let shared = self.successors.ids().filter(|&id| dominators.parent[id] == Some(HOLDER));
        let edges = self
            .successors
            .enumerated()
            .flat_map(|(from, targets)| targets.iter().map(move |&to| (from, to)));
        let side_entries =
            edges.filter(|&(from, to)| to <= from && !dominators.dominates(to, from));
        shared.chain(side_entries.map(|(_, to)| to)).collect()
    }
}
