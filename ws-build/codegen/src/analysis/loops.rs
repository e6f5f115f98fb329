//! Loops that have one way in.

use std::cmp::Reverse;

use super::Dominators;
use crate::id::{Id, IdVec};
use crate::ir::{BlockId, Function};
use crate::order::Adjacency;

/// For each block, the header of the innermost loop around it. For a header, the next one out.
///
/// Blocks are in reverse postorder. `is_latch` says whether the edge from a block to an earlier
/// one closes a loop that the earlier one dominates.
pub fn enclosing_loops<I: Id>(
    predecessors: &Adjacency<I>,
    is_latch: impl Fn(I, I) -> bool,
) -> IdVec<I, Option<I>> {
    let mut enclosing = predecessors.table(None);
    // A shortcut towards the outermost header found so far.
    let mut outermost: IdVec<I, I> = predecessors.ids().collect();
    for header in predecessors.ids().rev() {
        let mut pending = predecessors[header].clone();
        pending.retain(|&from| from >= header && is_latch(from, header));
        while let Some(mut block) = pending.pop() {
            while outermost[block] != block {
                outermost[block] = outermost[outermost[block]];
                block = outermost[block];
            }
            if block > header {
                (enclosing[block], outermost[block]) = (Some(header), header);
                pending.extend(&predecessors[block]);
            }
        }
    }
    enclosing
}

/// For each loop with one way in and one latch: its blocks that are in no inner loop, in order from
/// its header to its latch. The loops that lie deepest come first, as a run spends its time there.
pub fn simple_loops(function: &Function) -> Vec<Vec<BlockId>> {
    let is_header = function.headers();
    if !is_header.contains(&true) {
        return Vec::new();
    }
    let (predecessors, dominators) =
        (function.predecessors(), Dominators::new(&function.successors()));
    let enclosing =
        enclosing_loops(&predecessors, |from, header| dominators.dominates(header, from));
    let (mut bodies, mut depths) = (function.blocks.table(Vec::new()), function.blocks.table(0));
    for (id, &around) in enclosing.enumerated() {
        depths[id] = around.map_or(0, |header| depths[header] + 1);
        if let Some(owner) = if is_header[id] { Some(id) } else { around } {
            bodies[owner].push(id);
        }
    }
    let has_one_latch = |body: &Vec<BlockId>| {
        let (header, latch) = (*body.first()?, *body.last()?);
        let latches = predecessors[header].iter().filter(|&&from| from >= header);
        Some(latches.eq([&latch]))
    };
    let mut loops: Vec<_> =
        bodies.into_iter().filter(|body| has_one_latch(body) == Some(true)).collect();
    loops.sort_by_key(|body| Reverse(depths[body[0]]));
    loops
}
