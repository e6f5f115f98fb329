//! Finds how many items a subroutine is sure to need before it does anything that shows.
//!
//! A caller may check for those itself, and then pass them as arguments.

use ws_code::Instruction::{self, CallHost, PrintChar, PrintNumber, ReadChar, ReadNumber, Slide};

use super::graph::{Flow, Node};
use super::routines::{Routine, RoutineId};
use crate::order::Components;

pub fn find(
    routines: &[Routine],
    calls: &Components<RoutineId>,
    instructions: &[Instruction],
) -> Vec<i64> {
    let mut of_routine = vec![0; routines.len()];
    for &id in calls.members.iter().flatten() {
        let nodes = &routines[id].nodes;
        // Last first. An edge that goes back finds 0, as its loop may never end.
        let mut of_node = vec![0; nodes.len()];
        for (index, node) in nodes.enumerated().rev() {
            let afterwards = match node.flow {
                Flow::Call { callee, .. } => of_routine[callee],
                flow => flow.local_targets().map(|next| of_node[next]).min().unwrap_or(0),
            };
            of_node[index] = before(node, afterwards, instructions);
        }
        of_routine[id] = of_node[0];
    }
    of_routine
}

fn before(node: &Node, afterwards: i64, instructions: &[Instruction]) -> i64 {
    instructions[node.instructions.clone()].iter().rfold(afterwards, |later, instruction| {
        let shows = matches!(
            instruction,
            PrintChar | PrintNumber | ReadChar | ReadNumber | CallHost { .. }
        );
        // A `slide` leaves one item on any stack that has one.
        let is_enough = matches!(instruction, Slide(_)) && later <= 1;
        let own = instruction.needs();
        if shows || is_enough { own } else { own.max(later - instruction.growth()) }
    })
}
