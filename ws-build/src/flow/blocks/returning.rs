//! Which blocks can get to a `ret` of the call that they run in, and which may run in no call.

use super::{Exit, Graph};

pub fn can_return(graph: &Graph) -> Vec<bool> {
    let predecessors = graph.predecessors(Exit::successors);
    let mut returning = vec![false; graph.blocks.len()];
    let mut pending: Vec<_> = (0..graph.blocks.len()).collect();
    while let Some(id) = pending.pop() {
        let returns = match &graph.blocks[id].exit {
            Exit::Return { .. } => true,
            &Exit::Call { callee, resume } => returning[callee] && returning[resume],
            exit => exit.successors().any(|next| returning[next]),
        };
        if returns && !std::mem::replace(&mut returning[id], true) {
            pending.extend(&predecessors[id]);
        }
    }
    returning
}

/// The blocks where a `ret` may be `ReturnWithoutCall`, which must be reported at that very `ret`.
pub fn outside_calls(graph: &Graph) -> Vec<bool> {
    let returning = can_return(graph);
    graph.reached([graph.roots[0]], |exit| {
        let comes_back = exit.callee().is_none_or(|callee| returning[callee]);
        exit.local_successors().filter(move |_| comes_back)
    })
}
