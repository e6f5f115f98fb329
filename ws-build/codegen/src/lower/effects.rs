//! Finds the subroutines that use a fixed part of the stack, and so can take it as arguments.

use super::graph::Flow;
use super::routines::{Routine, RoutineId};
use crate::order::Components;
use ws_code::Instruction;
use ws_code::sizes;

/// The runtime can call a function of this many arguments.
const MOST_ARGUMENTS: i64 = sizes::MOST_ARGUMENTS as i64;
/// With more items than this, the stack is better kept in memory.
pub const MOST_ITEMS: i64 = 32;
/// Subroutines that call each other and have not settled by then are given up.
const MOST_ROUNDS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Effect {
    /// It neither sees nor changes anything under this many items from the top.
    pub reach: i64,
    /// What it adds to the depth, if it can return.
    pub growth: Option<i64>,
}

impl Effect {
    pub fn results(self) -> usize {
        self.growth.map_or(0, |growth| self.reach + growth) as usize
    }
}

pub fn find(
    routines: &[Routine],
    calls: &Components<RoutineId>,
    instructions: &[Instruction],
    has_exports: bool,
) -> Vec<Option<Effect>> {
    let mut effects = vec![Some(Effect { reach: 0, growth: None }); routines.len()];
    for members in &calls.members {
        let has_settled = (0..MOST_ROUNDS).any(|_| {
            let mut has_moved = false;
            for &id in members.iter().rev() {
                let found = effects[id]
                    .and_then(|_| of(&routines[id], &effects, instructions, has_exports));
                has_moved |= std::mem::replace(&mut effects[id], found) != found;
            }
            !has_moved || !calls.is_on_cycle[members[0]]
        });
        if !has_settled {
            members.iter().for_each(|&id| effects[id] = None);
        }
    }
    effects
}

fn of(
    routine: &Routine,
    effects: &[Option<Effect>],
    instructions: &[Instruction],
    has_exports: bool,
) -> Option<Effect> {
    let mut effect = Effect { reach: 0, growth: None };
    let mut heights = vec![None; routine.nodes.len()];
    let mut pending = vec![(0, 0)];
    while let Some((id, mut height)) = pending.pop() {
        if let Some(known) = heights[id].replace(height) {
            (known == height).then_some(())?;
            continue;
        }
        let node = &routine.nodes[id];
        for instruction in &instructions[node.instructions.clone()] {
            effect.reach = effect.reach.max(instruction.reach() - height);
            height += instruction.growth();
            (height <= MOST_ITEMS && effect.reach <= MOST_ARGUMENTS).then_some(())?;
        }
        match node.flow {
            Flow::Call { callee, resume } => {
                let callee = effects[callee]?;
                effect.reach = effect.reach.max(callee.reach - height);
                pending.extend(callee.growth.map(|growth| (resume, height + growth)));
            }
            Flow::Return => (*effect.growth.get_or_insert(height) == height).then_some(())?,
            // An export hands its whole stack to the host.
            Flow::Halt if has_exports => return None,
            Flow::Enter(_) => return None,
            flow => pending.extend(flow.local_targets().map(|next| (next, height))),
        }
    }
    (effect.reach <= MOST_ARGUMENTS && effect.results() as i64 <= MOST_ARGUMENTS).then_some(effect)
}
