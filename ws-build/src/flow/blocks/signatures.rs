//! Finds how much of the stack a subroutine uses, and how much it leaves.

use super::{Exit, Graph};
use crate::flow::order::Worklist;

/// A subroutine that goes deeper than this is taken to use the whole stack.
const MOST_REACH: i64 = 32;

/// What the code from a block to its `ret` does with the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Signature {
    /// It neither sees nor changes anything under this many items from the top.
    pub reach: i64,
    /// What it adds to the depth, if it can return.
    pub growth: Option<i64>,
}

/// For each block; `None` where its ways differ in growth, or it reaches too far.
pub fn find(graph: &Graph) -> Vec<Option<Signature>> {
    let predecessors = graph.predecessors(Exit::successors);
    let mut signatures = vec![Some(Signature::ENDLESS); graph.blocks.len()];
    let mut pending: Worklist = (0..graph.blocks.len()).collect();
    while let Some(id) = pending.pop_last() {
        let block = &graph.blocks[id];
        let rest = match block.exit {
            Exit::Return { .. } => Some(Signature { reach: 0, growth: Some(0) }),
            // An export hands its whole stack to the host.
            Exit::Halt if graph.roots.len() > 1 => None,
            Exit::Call { callee, resume } => {
                signatures[callee].zip(signatures[resume]).map(|(call, rest)| call.then(rest))
            }
            ref exit => (exit.successors())
                .try_fold(Signature::ENDLESS, |all, next| all.or(signatures[next]?)),
        };
        let reach = graph.reaches(block).fold(0, i64::max);
        let own = Signature { reach, growth: Some(graph.growth(block)) };
        let found = rest.map(|rest| own.then(rest)).filter(|found| found.reach <= MOST_REACH);
        if found != signatures[id] && signatures[id].is_some() {
            signatures[id] = found;
            pending.extend(&predecessors[id]);
        }
    }
    signatures
}

impl Signature {
    const ENDLESS: Self = Self { reach: 0, growth: None };

    fn then(self, next: Self) -> Self {
        let Some(growth) = self.growth else { return self };
        Self {
            reach: self.reach.max(next.reach.saturating_sub(growth)),
            growth: next.growth.map(|more| more.saturating_add(growth)),
        }
    }

    fn or(self, other: Self) -> Option<Self> {
        let agree = self.growth.zip(other.growth).is_none_or(|(one, other)| one == other);
        let (reach, growth) = (self.reach.max(other.reach), self.growth.or(other.growth));
        agree.then_some(Self { reach, growth })
    }
}
