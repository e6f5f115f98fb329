//! Decides where subroutines poll: when they start, in long stretches, and on the way out of a
//! recursion. Loops poll by themselves.

use super::graph::Flow;
use super::routines::{Routine, RoutineId};
use crate::order::Components;

/// A run passes a poll after about this many instructions at most.
const MOST_WORK: usize = 4096;
/// The driver checks the fuel when it returns to a saved frame. Before that, some hundred frames
/// of a recursion may return on the native stack, so each may do only this much without a poll.
const MOST_WORK_BACK: usize = 16;
/// Only a poll looks at the native stack, so few frames may come between two. Layout, which knows
/// their sizes, adds more polls if it must.
const MOST_FRAMES: usize = 3;
const SMALL_FRAME_INSTRUCTIONS: usize = 300;

#[derive(Clone, Default)]
pub struct Pacing {
    pub polls_on_entry: bool,
    /// For each node, whether it starts with a poll.
    pub polls_at: Vec<bool>,
    /// The instructions and the frames that a call of it may add before a poll.
    work: usize,
    frames: usize,
    /// The instructions that may have run since the last poll when it returns.
    trailing: usize,
}

pub fn pace(routines: &[Routine], calls: &Components<RoutineId>) -> Vec<Pacing> {
    let on_cycle = |&polls_on_entry: &bool| Pacing { polls_on_entry, ..Pacing::default() };
    let mut pacing: Vec<Pacing> = calls.is_on_cycle.iter().map(on_cycle).collect();
    for &id in calls.members.iter().flatten() {
        let nodes = &routines[id].nodes;
        let callees =
            || nodes.iter().filter_map(|node| node.flow.callee()).map(|callee| &pacing[callee]);
        let size: usize = nodes.iter().map(|node| node.instructions.len()).sum();
        let work = size + callees().map(|callee| callee.work).sum::<usize>();
        let frames = 1 + callees().map(|callee| callee.frames).max().unwrap_or(0);
        let polls_on_entry = calls.is_on_cycle[id]
            || work > MOST_WORK
            || frames > MOST_FRAMES
            || (callees().next().is_some() && size > SMALL_FRAME_INSTRUCTIONS);
        let (work, frames) = if polls_on_entry { (0, 0) } else { (work, frames) };
        let mut polls_at = after_recursion(&routines[id], id, calls, &pacing);
        let trailing = in_long_stretches(&routines[id], &pacing, &mut polls_at);
        pacing[id] = Pacing { polls_on_entry, polls_at, work, frames, trailing };
    }
    pacing
}

/// For each node, whether a recursive call returns to it, and a long way with no poll leads out.
fn after_recursion(
    routine: &Routine,
    own: RoutineId,
    calls: &Components<RoutineId>,
    pacing: &[Pacing],
) -> Vec<bool> {
    let (mut polls_at, mut ways_out) =
        (vec![false; routine.nodes.len()], routine.nodes.table(None));
    for (id, node) in routine.nodes.enumerated().rev() {
        let mut onward = match node.flow {
            Flow::Return | Flow::Enter(_) => Some(0),
            flow => flow.local_targets().filter_map(|next| ways_out[next]).max(),
        };
        if let Flow::Call { callee, resume } = node.flow
            && calls.component[callee] == calls.component[own]
            && onward > Some(MOST_WORK_BACK)
        {
            (polls_at[resume], ways_out[resume], onward) = (true, None, None);
        }
        // A pass may replace a call of the subroutine itself with its base case, which has no poll.
        let called = node.flow.callee().filter(|&callee| callee != own).map(|other| &pacing[other]);
        let work = node.instructions.len() + called.map_or(0, |callee| callee.work);
        let polls = called.is_some_and(|callee| callee.polls_on_entry);
        ways_out[id] = onward.filter(|_| !polls).map(|onward| work + onward);
    }
    polls_at
}

/// Adds a poll wherever too much may have run since the last, and gives what may have at a return.
fn in_long_stretches(routine: &Routine, pacing: &[Pacing], polls_at: &mut [bool]) -> usize {
    let (mut before, mut trailing) = (routine.nodes.table(0), 0);
    for (id, node) in routine.nodes.enumerated() {
        polls_at[id] |= before[id] > MOST_WORK && !matches!(node.flow, Flow::Fail(_));
        let mut work = node.instructions.len() + if polls_at[id] { 0 } else { before[id] };
        if let Some(callee) = node.flow.callee() {
            work = pacing[callee].trailing.max(work + pacing[callee].work);
        }
        if matches!(node.flow, Flow::Return | Flow::Enter(_)) {
            trailing = trailing.max(work);
        }
        node.flow.local_targets().for_each(|next| before[next] = before[next].max(work));
    }
    trailing
}
