//! Sends a jump that lands on another jump straight to the end of the chain.

use super::{Exit, Graph};
use crate::flow::BlockId;

pub fn run(graph: &mut Graph) {
    let mut destination: Vec<BlockId> = (0..graph.blocks.len()).collect();
    // Last first, so that each chain is followed once, and an empty loop is followed no further.
    for (id, block) in graph.blocks.iter().enumerate().rev() {
        if let Exit::Jump(next) = block.exit
            && graph.is_idle(block)
        {
            destination[id] = destination[next];
        }
    }
    for block in &mut graph.blocks {
        let resume = block.exit.resume();
        block
            .exit
            .retarget(|target| if Some(target) == resume { target } else { destination[target] });
    }
}
