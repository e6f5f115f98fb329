//! Chooses how many items from the top of the stack each block starts with in locals.
//!
//! A block wants the items that it uses, and those that its successors will. So a loop with a
//! constant stack effect keeps all of its items in locals, and never moves the stack pointer.

use super::{Block, Exit, Graph};
use crate::flow::MOST_SLOTS;
use crate::flow::order::Worklist;

const WIDEST: i64 = MOST_SLOTS as i64;

pub fn choose(graph: &Graph) -> Vec<usize> {
    let growths: Vec<i64> = graph.blocks.iter().map(|block| graph.growth(block)).collect();
    let heights = heights(graph, &growths);
    let is_fixed = entered_from_anywhere(graph);
    let predecessors = graph.predecessors(Exit::next_to_run);

    let own = |(block, &is_fixed)| if is_fixed { 1 } else { own_demand(graph, block) };
    let mut windows: Vec<i64> = graph.blocks.iter().zip(&is_fixed).map(own).collect();
    let mut pending: Worklist = (0..graph.blocks.len()).collect();
    while let Some(id) = pending.pop_last() {
        for &earlier in &predecessors[id] {
            // Around a loop that pops, the demand would only grow, and shift every slot each time.
            let pops = heights[earlier].saturating_add(growths[earlier]) < heights[id];
            let demand = (windows[id] - growths[earlier]).min(WIDEST);
            if !pops && !is_fixed[earlier] && demand > windows[earlier] {
                windows[earlier] = demand;
                pending.insert(earlier);
            }
        }
    }
    // A block that only jumps on would otherwise store what the next one loads.
    for (id, block) in graph.blocks.iter().enumerate().rev() {
        if let Exit::Jump(next) = block.exit
            && graph.is_idle(block)
            && !is_fixed[id]
        {
            windows[id] = windows[next];
        }
    }
    windows.into_iter().map(|window| window as usize).collect()
}

/// The depth of the stack at each block, relative to an earlier one, along the first way there.
fn heights(graph: &Graph, growths: &[i64]) -> Vec<i64> {
    let mut heights: Vec<Option<i64>> = vec![None; graph.blocks.len()];
    for (id, block) in graph.blocks.iter().enumerate() {
        let after = heights[id].get_or_insert(0).saturating_add(growths[id]);
        for next in block.exit.next_to_run() {
            heights[next].get_or_insert(after);
        }
    }
    heights.into_iter().flatten().collect()
}

/// The blocks that the host or an open `ret` goes to. Those leave one item in a local.
fn entered_from_anywhere(graph: &Graph) -> Vec<bool> {
    let mut entered = vec![true; graph.blocks.len()];
    for next in graph.blocks.iter().flat_map(|block| block.exit.next_to_run()) {
        entered[next] = false;
    }
    entered
}

fn own_demand(graph: &Graph, block: &Block) -> i64 {
    let demand = graph.reaches(block).filter(|&reach| reach <= WIDEST).fold(0, i64::max);
    let returns_top = matches!(block.exit, Exit::Return { is_open: true, .. });
    if returns_top { demand.max(1 - graph.growth(block)).min(WIDEST) } else { demand }
}
