//! Finds the subroutines that use a fixed part of the stack, and so can take it as arguments.

use super::dead_ends;
use super::graph::Flow;
use super::routines::{Routine, RoutineId};
use crate::ir::Purpose;
use crate::order::Components;
use ws_code::Instruction;
use ws_code::sizes;

/// Subroutines that call each other and have not settled by then are given up.
const MOST_ROUNDS: usize = 24;

/// How much of the stack a function may hold as values. More is better kept in memory.
#[derive(Clone, Copy)]
pub struct Capacity {
    /// Its arguments, and its results too.
    arguments: i64,
    items: i64,
}

impl Capacity {
    pub fn new(purpose: Purpose, instructions: usize) -> Self {
        match purpose {
            Purpose::Speed => Self { arguments: sizes::MOST_ARGUMENTS as i64, items: 32 },
            // Each jump and call may pass every item on, so the product bounds the work.
            Purpose::Port => {
                Self { arguments: 16, items: ((1 << 22) / (instructions as i64 + 1)).max(32) }
            }
        }
    }
}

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

/// What an `exit` in a routine does with the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AtExit {
    /// It may hand all of it to a host.
    Shows,
    Ignores,
    /// The same, and so may each of the [`dead_ends`].
    Forgets,
}

pub fn find(
    routines: &[Routine],
    calls: &Components<RoutineId>,
    instructions: &[Instruction],
    capacity: Capacity,
    at_exit: impl Fn(RoutineId) -> AtExit,
) -> Vec<Option<Effect>> {
    let mut effects = vec![Some(Effect { reach: 0, growth: None }); routines.len()];
    for members in &calls.members {
        let has_settled = (0..MOST_ROUNDS).any(|_| {
            let mut has_moved = false;
            for &id in members.iter().rev() {
                let found = effects[id]
                    .and_then(|_| of(&routines[id], &effects, instructions, capacity, at_exit(id)));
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
    capacity: Capacity,
    at_exit: AtExit,
) -> Option<Effect> {
    let mut effect = Effect { reach: 0, growth: None };
    let mut heights = vec![None; routine.nodes.len()];
    let mut pending = vec![(0, 0)];
    let is_dead_end = (at_exit == AtExit::Forgets)
        .then(|| dead_ends::find(&routine.nodes, effects, instructions));
    while let Some((id, mut height)) = pending.pop() {
        if is_dead_end.as_ref().is_some_and(|is_dead_end| is_dead_end[id]) {
            height = 0;
        }
        if let Some(known) = heights[id].replace(height) {
            (known == height).then_some(())?;
            continue;
        }
        let node = &routine.nodes[id];
        for instruction in &instructions[node.instructions.clone()] {
            effect.reach = effect.reach.max(instruction.reach() - height);
            height += instruction.growth();
            (height <= capacity.items && effect.reach <= capacity.arguments).then_some(())?;
        }
        match node.flow {
            Flow::Call { callee, resume } => {
                let callee = effects[callee]?;
                effect.reach = effect.reach.max(callee.reach - height);
                pending.extend(callee.growth.map(|growth| (resume, height + growth)));
            }
            Flow::Return => (*effect.growth.get_or_insert(height) == height).then_some(())?,
            Flow::Halt if at_exit == AtExit::Shows => return None,
            Flow::Enter(_) => return None,
            flow => pending.extend(flow.local_targets().map(|next| (next, height))),
        }
    }
    (effect.reach <= capacity.arguments && effect.results() as i64 <= capacity.arguments)
        .then_some(effect)
}
