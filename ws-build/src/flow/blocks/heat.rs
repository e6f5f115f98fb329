//! Guesses which blocks may run many times. The rest are compiled for size.

use super::{Exit, Graph};
use crate::flow::order::loop_depths;

pub fn mark(graph: &mut Graph) {
    let blocks = graph.blocks.iter().enumerate();
    let edges = blocks.flat_map(|(id, block)| block.exit.successors().map(move |next| (id, next)));
    let depths = loop_depths(graph.blocks.len(), edges);

    let in_loops = graph.blocks.iter().zip(&depths).filter(|&(_, &depth)| depth > 0);
    let called_often = in_loops.filter_map(|(block, _)| block.exit.callee());
    let exports = graph.roots[1..].iter().copied();
    let in_hot_call = graph.reached(called_often.chain(exports), Exit::successors);

    for (id, block) in graph.blocks.iter_mut().enumerate() {
        block.is_hot = depths[id] > 0 || in_hot_call[id];
    }
}
