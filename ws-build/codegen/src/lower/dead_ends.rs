//! Finds the places where ways meet only to end the run, with no look at the stack that they bring.
//!
//! Such ways need not agree on a depth, so a jump to a common `exit` costs a subroutine no signature.

use ws_code::Instruction;

use super::effects::Effect;
use super::graph::{Flow, Node};

/// For each node of a routine, whether it is such a place. `effects` has those of the callees.
pub fn find(nodes: &[Node], effects: &[Option<Effect>], instructions: &[Instruction]) -> Vec<bool> {
    let mut ways_in = vec![0; nodes.len()];
    nodes.iter().flat_map(|node| node.flow.local_targets()).for_each(|id| ways_in[id] += 1);
    // How many items each node looks at until the run ends, if it is sure to end.
    let mut reaches: Vec<Option<i64>> = vec![None; nodes.len()];
    for (id, node) in nodes.iter().enumerate().rev() {
        let of = |next: usize| reaches[next].filter(|&reach| ways_in[next] == 1 || reach == 0);
        let afterwards = match node.flow {
            Flow::Return | Flow::Enter(_) => None,
            Flow::Call { callee, resume } => effects[callee].and_then(|callee| {
                let later = callee.growth.map_or(Some(0), |growth| Some(of(resume)? - growth))?;
                Some(later.max(callee.reach))
            }),
            flow => flow.local_targets().try_fold(0, |most, next| Some(of(next)?.max(most))),
        };
        reaches[id] = afterwards.map(|afterwards| {
            let own = instructions[node.instructions.clone()].iter();
            own.rfold(afterwards, |later, one| one.reach().max(later.saturating_sub(one.growth())))
        });
    }
    reaches.iter().zip(ways_in).map(|(&reach, ways_in)| ways_in > 1 && reach == Some(0)).collect()
}
