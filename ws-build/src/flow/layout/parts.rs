//! Cuts a big program into functions, because rustc's time grows faster than a function does.

use std::ops::Range;

use super::STATES_PER_PART;
use crate::flow::values::Block;
use crate::flow::{BlockId, order};

/// About this many statements make a function.
const MOST_WEIGHT: usize = 1500;

pub fn cut(blocks: &[Block]) -> Vec<Range<BlockId>> {
    let edges = blocks.iter().enumerate().flat_map(|(id, block)| {
        // Shortened by one, so that a depth counts the loops that a cut before the block splits.
        block.targets().map(move |target| (id, target + 1))
    });
    let loops_split = order::loop_depths(blocks.len(), edges);

    let mut parts = Vec::new();
    let mut start = 0;
    while start < blocks.len() {
        let mut weight = 0;
        let fitting = blocks[start..].iter().take(STATES_PER_PART - 1).take_while(|block| {
            let had_room = weight < MOST_WEIGHT;
            weight += block.statements.len() + block.edges.len() + 1;
            had_room
        });
        let mut end = start + fitting.count();
        if end < blocks.len() {
            let candidates = (start + (end - start).div_ceil(3)..=end).rev();
            end = candidates.min_by_key(|&cut| loops_split[cut]).unwrap_or(end);
        }
        parts.push(start..end);
        start = end;
    }
    parts
}
