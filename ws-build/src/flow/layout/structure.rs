//! Nests a part's blocks as `loop`, `if` and labelled `break`, with as few states as it can.
//!
//! LLVM does not thread jumps through `match pc`, so a state costs an indirect jump and hides a
//! loop. The method is that of Norman Ramsey, "Beyond Relooper" (2022), with one change: what
//! follows a loop stands after it, not inside it.

use std::ops::Range;

use super::dominators::Forest;
use super::{Place, Role};
use crate::flow::BlockId;
use crate::flow::values::Block;

/// Deeper nesting would exhaust the stack of rustc or of the formatter.
const MOST_NESTING: usize = 20;
/// Each new state can force others. After this many rounds, every join becomes one.
const MOST_ROUNDS: usize = 16;

pub fn build(blocks: &[Block], part: Range<BlockId>, places: &mut [Place]) {
    let first = part.start;
    let edges = part.clone().flat_map(|from| blocks[from].targets().map(move |to| (from, to)));
    let inside = edges.filter(|(_, to)| part.contains(to));
    let mut forest = Forest::new(part.len(), inside.map(|(from, to)| (from - first, to - first)));
    let places = &mut places[part];
    let mut is_state: Vec<bool> = places.iter().map(|place| place.role == Role::State).collect();

    for round in 0.. {
        forest.grow(&mut is_state);
        let is_join = |block: usize| forest.forward[block].len() + forest.backward[block].len() > 1;
        let mut forced: Vec<usize> = (0..places.len())
            .filter(|&block| !is_state[block])
            .filter(|&block| {
                forest.is_irreducible(block) || (round > MOST_ROUNDS && is_join(block))
            })
            .collect();
        if forced.is_empty() {
            nest(&forest, first, places);
            forced = too_deep(&forest, first, places);
        }
        if forced.is_empty() {
            return;
        }
        forced.into_iter().for_each(|block| is_state[block] = true);
    }
}

fn nest(forest: &Forest, first: BlockId, places: &mut [Place]) {
    for (block, place) in places.iter_mut().enumerate() {
        let is_loop = forest.latches(block).next().is_some();
        *place = Place { part: place.part, is_loop, weight: 1, ..Place::default() };
    }
    for (block, parent) in forest.parent.iter().enumerate().rev() {
        parent.iter().for_each(|&parent| places[parent].weight += places[block].weight);
    }
    let enclosing = forest.enclosing_loops();
    for (block, &parent) in forest.parent.iter().enumerate() {
        let Some(parent) = parent else {
            (places[block].role, places[block].state) = (Role::State, first + block);
            continue;
        };
        places[block].state = places[parent].state;
        let innermost = if places[parent].is_loop { Some(parent) } else { enclosing[parent] };
        let loops = std::iter::successors(innermost, |&header| enclosing[header]);
        let outermost_left = loops.take_while(|&header| Some(header) != enclosing[block]).last();
        let is_join = forest.forward[block].len() > 1;
        let followers = match outermost_left {
            // A lone block reads better where it is jumped to.
            Some(header) if is_join || places[block].weight > 1 => &mut places[header].after_loop,
            None if is_join => &mut places[parent].followers,
            _ => continue,
        };
        followers.push(first + block);
        places[block].role = Role::Follower;
    }
}

/// Blocks that must become states to keep the nesting within bounds.
fn too_deep(forest: &Forest, first: BlockId, places: &[Place]) -> Vec<usize> {
    let mut forced = Vec::new();
    // How deep each block's own code stands. A follower's is set by the block that it follows.
    let mut depths = vec![0; places.len()];
    for (block, place) in places.iter().enumerate() {
        if let (Role::Inline, Some(parent)) = (place.role, forest.parent[block]) {
            depths[block] = depths[parent];
        }
        if place.is_loop && depths[block] >= MOST_NESTING {
            forced.push(block);
            depths[block] = 0;
        }
        for (followers, braces) in [(&place.after_loop, place.is_loop), (&place.followers, false)] {
            if depths[block] + followers.len() > MOST_NESTING {
                forced.extend(followers.iter().map(|follower| follower - first));
            } else {
                for follower in followers.iter().rev() {
                    depths[follower - first] = depths[block];
                    depths[block] += 1;
                }
            }
            depths[block] += usize::from(braces);
        }
    }
    forced
}
