//! Nests a graph with one way into each loop as `loop`, `if`, `match` and labelled `break`.
//!
//! The method is that of Norman Ramsey, "Beyond Relooper" (2022), with one change: what follows a
//! loop stands after it, not inside it.

use super::Registers;
use crate::analysis::{Dominators, enclosing_loops};
use crate::ir::{BlockId, Exit, Function, Value};

/// Deeper nesting would exhaust the stack of rustc or of an editor.
const MOST_NESTING: usize = 48;

/// Where a block's code stands.
#[derive(Clone, Default)]
pub struct Place {
    pub role: Role,
    /// Whether it starts a `loop`.
    pub is_loop: bool,
    /// Blocks that stand after its code, each reached by `break`.
    pub followers: Vec<BlockId>,
    /// The same, after its `loop`.
    pub after_loop: Vec<BlockId>,
    /// How many blocks it dominates.
    pub weight: usize,
    /// The last block before it whose variables are still in scope.
    pub scope: Option<BlockId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    /// One of some block's followers.
    Follower,
    /// Written in place of the only jump to it.
    #[default]
    Inline,
}

/// Gives each block's place, and blocks that stand too deep: all of them if `is_strict`, and else
/// just enough to break up a long row of followers.
pub fn build(
    code: &Function,
    registers: &Registers,
    is_strict: bool,
) -> (Vec<Place>, Vec<BlockId>) {
    let (dominators, predecessors) = (Dominators::new(code), code.predecessors());
    let enclosing = enclosing_loops(&predecessors, |_, _| true);
    let place = |id: BlockId| Place {
        is_loop: predecessors[id].iter().any(|&from| from >= id),
        weight: dominators.size[id],
        ..Place::default()
    };
    let mut places: Vec<Place> = (0..code.blocks.len()).map(place).collect();
    // A state stays in its arm, even if it never comes back to the `match`.
    let holds_states =
        |id: BlockId| code.blocks[id].operands.first() == Some(&Value::Var(registers.pc));
    for (id, &parent) in dominators.parent.iter().enumerate() {
        let Some(parent) = parent else { continue };
        let innermost = if places[parent].is_loop { Some(parent) } else { enclosing[parent] };
        let loops = std::iter::successors(innermost, |&header| enclosing[header]);
        let outermost_left = loops
            .take_while(|&header| Some(header) != enclosing[id] && !holds_states(header))
            .last();
        let is_join = predecessors[id].iter().filter(|&&from| from < id).count() > 1;
        (places[id].role, places[id].scope) = match outermost_left {
            // A short way out reads better where it is taken.
            Some(header) if is_join || places[id].weight > 2 => {
                places[header].after_loop.push(id);
                (Role::Follower, places[header].scope)
            }
            None if is_join => {
                places[parent].followers.push(id);
                (Role::Follower, Some(parent))
            }
            _ => (Role::Inline, Some(parent)),
        };
    }
    let too_deep = too_deep(code, &places, &dominators, is_strict);
    (places, too_deep)
}

fn too_deep(
    code: &Function,
    places: &[Place],
    dominators: &Dominators,
    is_strict: bool,
) -> Vec<BlockId> {
    let mut forced = Vec::new();
    // How deep each block's own code stands. A follower's is set by the block that it follows.
    let mut depths = vec![0; places.len()];
    for (id, place) in places.iter().enumerate() {
        if let (Role::Inline, Some(parent)) = (place.role, dominators.parent[id]) {
            // An `if` takes the lesser of two ways, so those nest only logarithmically.
            depths[id] =
                depths[parent] + usize::from(matches!(code.blocks[parent].exit, Exit::Switch(_)));
        }
        if depths[id] >= MOST_NESTING
            && (place.is_loop || matches!(code.blocks[id].exit, Exit::Switch(_)))
        {
            forced.push(id);
            depths[id] = 0;
        }
        for (followers, braces) in [(&place.after_loop, place.is_loop), (&place.followers, false)] {
            if let Some(1..) = (depths[id] + followers.len()).checked_sub(MOST_NESTING) {
                let step = if is_strict { 1 } else { MOST_NESTING / 2 };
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
    forced
}
