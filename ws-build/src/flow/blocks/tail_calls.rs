//! Turns a `call` that is followed by `ret` into a jump.

use super::{Exit, Graph, returning};
use crate::flow::BlockId;

pub fn run(graph: &mut Graph) {
    for (id, may_be_outside) in returning::outside_calls(graph).into_iter().enumerate() {
        if let Exit::Call { callee, resume } = graph.blocks[id].exit
            && !may_be_outside
            && only_returns(graph, resume)
        {
            graph.blocks[id].exit = Exit::Jump(callee);
        }
    }
}

fn only_returns(graph: &Graph, resume: BlockId) -> bool {
    let first = &graph.blocks[resume];
    let last = if let Exit::Jump(next) = first.exit { &graph.blocks[next] } else { first };
    matches!(last.exit, Exit::Return { .. }) && graph.is_idle(first) && graph.is_idle(last)
}
