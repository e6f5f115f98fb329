//! Where the code of each node stands, in a graph with one way into each loop.
//!
//! The method is that of Norman Ramsey, "Beyond Relooper" (2022), with one change: what follows a
//! loop stands after it, not inside it.

use super::code::Action;
use super::graph::{Exit, Node, NodeId};
use super::loans;
use crate::analysis::{Dominators, enclosing_loops};
use crate::id::IdVec;
use crate::ir::{Context, Purpose};
use crate::order::{self, Adjacency};
use crate::tuning::Threshold;

/// Deeper nesting would exhaust the stack of rustc or of an editor.
const MOST_NESTING: Threshold = Threshold::new(48, 2);
/// Each is a labelled block around the ones before. More of those read worse than states.
const MOST_FOLLOWERS_IN_A_PORT: usize = 8;
/// A way out of a loop of up to this many statements reads better where it is taken.
const MOST_IN_A_WAY_OUT: usize = 8;

/// A node, unless it stands for a jump through the `match` or to another part.
pub type Nodes<'a> = IdVec<NodeId, Option<&'a Node>>;

#[derive(Clone, Default)]
pub struct Place {
    /// It is reached by `break`, and not written in place of the only jump to it.
    pub is_follower: bool,
    /// Whether it starts a `loop`.
    pub is_loop: bool,
    /// Whether its innermost loop is a fast one.
    is_in_fast_loop: bool,
    /// The followers that stand after its code.
    pub followers: Vec<NodeId>,
    /// Those that stand after its `loop`.
    pub after_loop: Vec<NodeId>,
    /// How many statements it and the nodes that it dominates have.
    pub weight: usize,
}

pub fn find(
    nodes: &Nodes,
    successors: &Adjacency<NodeId>,
    dominators: &Dominators<NodeId>,
    purpose: Purpose,
) -> IdVec<NodeId, Place> {
    let predecessors = order::reversed(successors);
    let enclosing = enclosing_loops(&predecessors, |_, _| true);
    let mut places = nodes.table(Place::default());
    // Whether a node or one that it dominates is a loop, or has a point at which a run goes on.
    let mut is_complex = nodes.table(false);
    // Whether it or one that it dominates would keep a fast loop from running on a loan.
    let mut needs_machine = nodes.table(false);
    for (id, node) in nodes.enumerated().rev() {
        needs_machine[id] |= !node.is_none_or(loans::serves_node);
        let statements = node.map_or(&[][..], |node| &node.statements);
        places[id].is_loop = predecessors[id].iter().any(|&from| from >= id);
        places[id].weight += 1 + statements.len();
        is_complex[id] |= places[id].is_loop
            || statements.iter().any(|one| matches!(one.action, Action::Mark(_)));
        if let Some(parent) = dominators.parent[id] {
            places[parent].weight += places[id].weight;
            is_complex[parent] |= is_complex[id];
            needs_machine[parent] |= needs_machine[id];
        }
    }
    let tests_fuel = |id: NodeId| matches!(nodes[id], Some(Node { exit: Exit::Branch(test), .. }) if test.tests_fuel());
    let mut is_fast = nodes.table(false);
    for id in nodes.ids().filter(|&id| tests_fuel(id)) {
        innermost(id, &places, &enclosing).into_iter().for_each(|header| is_fast[header] = true);
    }
    for id in nodes.ids() {
        places[id].is_in_fast_loop =
            innermost(id, &places, &enclosing).is_some_and(|header| is_fast[header]);
    }
    // For each loop, the short ways out of it.
    let mut short_exits: IdVec<NodeId, Vec<NodeId>> = nodes.table(Vec::new());
    for (id, &parent) in dominators.parent.enumerated() {
        let Some(parent) = parent else { continue };
        let innermost = innermost(parent, &places, &enclosing);
        let loops = std::iter::successors(innermost, |&header| enclosing[header]);
        let outermost_left = loops.take_while(|&header| Some(header) != enclosing[id]).last();
        let is_join = predecessors[id].iter().filter(|&&from| from < id).count() > 1;
        let spoils_loan = needs_machine[id] && places[parent].is_in_fast_loop;
        let is_short =
            !is_join && !is_complex[id] && !spoils_loan && places[id].weight <= MOST_IN_A_WAY_OUT;
        match outermost_left {
            Some(header) if is_short => short_exits[header].push(id),
            Some(header) => places[header].after_loop.push(id),
            None if is_join => places[parent].followers.push(id),
            None => {}
        }
        places[id].is_follower = is_join || (outermost_left.is_some() && !is_short);
    }
    // The test at the top of a loop makes it a `while`, if nothing else must follow it.
    for (header, exits) in short_exits.enumerated() {
        let is_from_top = |&&exit: &&NodeId| dominators.parent[exit] == Some(header);
        let is_bare = nodes[header].is_some_and(|node| node.statements.is_empty());
        // In a port, the way out with the most to do follows the loop in any case.
        let busiest = exits.iter().rev().max_by_key(|&&exit| places[exit].weight);
        let busiest = busiest.filter(|&&exit| purpose == Purpose::Port && places[exit].weight > 1);
        let from_top = exits.iter().find(is_from_top).filter(|_| is_bare);
        if let Some(&exit) = from_top.or(busiest).filter(|_| places[header].after_loop.is_empty()) {
            places[exit].is_follower = true;
            places[header].after_loop.push(exit);
        }
    }
    places
}

/// The header of the innermost loop that has this node.
fn innermost(
    id: NodeId,
    places: &IdVec<NodeId, Place>,
    enclosing: &IdVec<NodeId, Option<NodeId>>,
) -> Option<NodeId> {
    if places[id].is_loop { Some(id) } else { enclosing[id] }
}

/// The nodes that stand too deep: all of them if `is_strict`, and else just enough to break up a
/// long row of followers. A fast loop stays whole. It is small, so it adds little to the depth.
pub fn too_deep(
    nodes: &Nodes,
    places: &IdVec<NodeId, Place>,
    dominators: &Dominators<NodeId>,
    is_strict: bool,
    context: &Context,
) -> Vec<NodeId> {
    let (most, mut forced) = (context.tuning.of(MOST_NESTING), Vec::new());
    let is_switch =
        |id: NodeId| nodes[id].is_some_and(|node| matches!(node.exit, Exit::Switch(..)));
    // How deep each node's own code stands. A follower's is set by the node that it follows.
    let mut depths = places.table(0);
    for (id, place) in places.enumerated() {
        if let Some(parent) = dominators.parent[id].filter(|_| !place.is_follower) {
            // An `if` takes the lesser of two ways, so those nest only logarithmically.
            depths[id] = depths[parent] + usize::from(is_switch(parent));
        }
        if depths[id] >= most && !place.is_in_fast_loop && (place.is_loop || is_switch(id)) {
            forced.push(id);
            depths[id] = 0;
        }
        for (followers, braces) in [(&place.after_loop, place.is_loop), (&place.followers, false)] {
            let stay_whole = followers.iter().all(|&one| places[one].is_in_fast_loop);
            if context.purpose == Purpose::Port && followers.len() > MOST_FOLLOWERS_IN_A_PORT {
                forced.extend(followers);
            } else if depths[id] + followers.len() > most && !stay_whole {
                let step = if is_strict { 1 } else { most / 2 };
                forced.extend(followers.iter().rev().step_by(step));
            } else {
                for &follower in followers.iter().rev() {
                    depths[follower] = depths[id];
                    depths[id] += 1;
                }
            }
            depths[id] += usize::from(braces);
        }
    }
    forced.retain(|&id| nodes[id].is_some() && !places[id].is_in_fast_loop);
    forced
}
