//! Inlines the base case of a recursive subroutine, and calls only the rest of it.
//!
//! Where a subroutine calls itself twice, that saves half of all calls.

use super::{Block, Exit, Graph};
use crate::flow::BlockId;

/// The test and the base case may have this many steps.
const MOST_STEPS: usize = 24;
/// The program may grow by this many.
const MOST_GROWTH: usize = 1000;

pub fn run(graph: &mut Graph) {
    let mut allowance = MOST_GROWTH;
    let callers = graph.predecessors(|exit| exit.callee().into_iter());
    for (callee, calls) in callers.iter().enumerate() {
        // All of its calls or none, as a second way into the recursion would cost it its loops.
        if calls.iter().any(|&call| call >= callee)
            && let Some((body, rest)) = base_case(graph, callee)
            && let Some(left) = allowance.checked_sub(MOST_STEPS * calls.len())
        {
            allowance = left;
            calls.iter().for_each(|&call| peel(graph, call, &body, rest));
        }
    }
}

fn peel(graph: &mut Graph, call: BlockId, body: &[BlockId], rest: BlockId) {
    let Block { exit: Exit::Call { resume, .. }, end, is_hot, .. } = graph.blocks[call] else {
        return;
    };
    // The base case jumps to the old return point, so the call needs a new one.
    let returned = graph.blocks.len();
    let exits = [Exit::Jump(resume), Exit::Call { callee: rest, resume: returned }];
    graph.blocks.extend(exits.map(|exit| Block { is_hot, ..Block::empty(exit, end) }));
    graph.copy_into(call, body, |_| returned + 1);
}

/// The blocks from a test at `callee` straight to a `ret`, and where the test goes otherwise.
fn base_case(graph: &Graph, callee: BlockId) -> Option<(Vec<BlockId>, BlockId)> {
    let Exit::Branch { taken, otherwise } = graph.blocks[callee].exit else { return None };
    [(taken, otherwise), (otherwise, taken)].into_iter().find_map(|(base, rest)| {
        let jump = |&id: &BlockId| match graph.blocks[id].exit {
            Exit::Jump(next) => Some(next),
            _ => None,
        };
        let way = std::iter::successors(Some(base), jump).take(MOST_STEPS);
        let body: Vec<BlockId> = [callee].into_iter().chain(way).collect();
        let mut blocks = body.iter().map(|&id| &graph.blocks[id]);
        let is_short = blocks.clone().map(Block::weight).sum::<usize>() <= MOST_STEPS;
        let returns = matches!(graph.blocks[*body.last()?].exit, Exit::Return { .. });
        let fits = is_short && returns && blocks.all(|block| graph.may_copy(block));
        (fits && !body.contains(&rest)).then_some((body, rest))
    })
}
