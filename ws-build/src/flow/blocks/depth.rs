//! Finds how deep the stack must be at each block, which removes most checks for underflow.

use super::{Exit, Graph};
use crate::flow::order::Worklist;

/// No bound: the effect of a loop that pops.
const BOTTOMLESS: i64 = i64::MIN / 4;
/// A bound that has fallen this often is given up.
const MOST_FALLS: u8 = 6;

/// A lower bound for each block; `None` until something is known to reach it.
struct Bounds {
    bounds: Vec<Option<i64>>,
    falls: Vec<u8>,
    lowest: i64,
}

impl Bounds {
    fn new(graph: &Graph, lowest: i64) -> Self {
        let count = graph.blocks.len();
        Self { bounds: vec![None; count], falls: vec![0; count], lowest }
    }

    /// Takes in another way to `block`, and says whether that changed its bound.
    fn lower(&mut self, block: usize, bound: i64) -> bool {
        let bound = bound.clamp(self.lowest, i32::MAX.into());
        let falls = self.bounds[block].is_none_or(|old| bound < old);
        if falls {
            self.falls[block] += 1;
            let gives_up = self.falls[block] > MOST_FALLS;
            self.bounds[block] = Some(if gives_up { self.lowest } else { bound });
        }
        falls
    }
}

pub fn least(graph: &Graph) -> Vec<i64> {
    let effects = effects_until_return(graph);
    let mut depths = Bounds::new(graph, 0);
    let mut pending: Worklist = graph.roots.iter().copied().collect();
    graph.roots.iter().for_each(|&root| depths.bounds[root] = Some(0));
    while let Some(id) = pending.pop_first() {
        let block = &graph.blocks[id];
        let after = graph.depth_after(block, depths.bounds[id].unwrap_or(0));
        let returned = block.exit.callee().map_or(Some(0), |callee| effects[callee]);
        let local =
            block.exit.local_successors().filter_map(|next| Some((next, after + returned?)));
        for (next, depth) in local.chain(block.exit.callee().map(|callee| (callee, after))) {
            if depths.lower(next, depth) {
                pending.insert(next);
            }
        }
    }
    depths.bounds.into_iter().map(|depth| depth.unwrap_or(0)).collect()
}

/// For each block that can return, the least that the stack grows until it does.
fn effects_until_return(graph: &Graph) -> Vec<Option<i64>> {
    let predecessors = graph.predecessors(Exit::successors);
    let mut effects = Bounds::new(graph, BOTTOMLESS);
    let mut pending: Worklist = (0..graph.blocks.len()).collect();
    while let Some(id) = pending.pop_last() {
        let block = &graph.blocks[id];
        let known = &effects.bounds;
        let rest = match &block.exit {
            Exit::Return { .. } => Some(0),
            &Exit::Call { callee, resume } => known[callee].zip(known[resume]).map(|(a, b)| a + b),
            exit => exit.successors().filter_map(|next| known[next]).min(),
        };
        if rest.is_some_and(|rest| effects.lower(id, graph.growth(block) + rest)) {
            pending.extend(&predecessors[id]);
        }
    }
    effects.bounds
}
