//! Decides which subroutines poll when they start. Loops and long stretches poll by themselves.

use super::routines::{Routine, RoutineId};
use crate::order::Components;

/// A run passes a poll after about this many instructions at most.
pub const MOST_WORK: usize = 4096;
/// Only a poll looks at the native stack, so few frames may come between two. Layout, which knows
/// their sizes, adds more polls if it must.
const MOST_FRAMES: usize = 3;
const SMALL_FRAME_INSTRUCTIONS: usize = 300;

#[derive(Clone, Copy, Default)]
pub struct Pacing {
    pub polls_on_entry: bool,
    /// The instructions and the frames that a call of it may add before a poll.
    pub work: usize,
    frames: usize,
}

pub fn pace(routines: &[Routine], calls: &Components<RoutineId>) -> Vec<Pacing> {
    let mut pacing = vec![Pacing::default(); routines.len()];
    for &id in calls.members.iter().flatten() {
        let nodes = &routines[id].nodes;
        let callees =
            || nodes.iter().filter_map(|node| node.flow.callee()).map(|callee| pacing[callee]);
        let size: usize = nodes.iter().map(|node| node.instructions.len()).sum();
        let work = size + callees().map(|callee| callee.work).sum::<usize>();
        let frames = 1 + callees().map(|callee| callee.frames).max().unwrap_or(0);
        let is_heavy = work > MOST_WORK
            || frames > MOST_FRAMES
            || (callees().next().is_some() && size > SMALL_FRAME_INSTRUCTIONS);
        pacing[id] = if calls.is_on_cycle[id] || is_heavy {
            Pacing { polls_on_entry: true, ..Pacing::default() }
        } else {
            Pacing { polls_on_entry: false, work, frames }
        };
    }
    pacing
}
