//! Keeps the blocks in reverse postorder.

use super::{Code, Exit};
use crate::flow::{BlockId, order};

impl Code {
    /// Sorts the blocks by the edges that are left, and drops those that are no longer reached.
    pub fn sort(&mut self) {
        let resume = |id: BlockId| match self.blocks[id].exit {
            Exit::Call { resume } => Some(resume),
            _ => None,
        };
        let count = self.blocks.len();
        let mut has_edge = vec![false; count];
        self.blocks
            .iter()
            .flat_map(|block| block.targets())
            .for_each(|target| has_edge[target] = true);
        // A return point stays near its call, unless an edge of a `ret` says where it belongs.
        let successors = |id: BlockId| {
            self.blocks[id].targets().chain(resume(id).filter(|&resume| !has_edge[resume]))
        };
        // Every call needs its return point's number, even if it can no longer return.
        let roots = self.roots.iter().copied().chain((0..count).filter_map(resume));
        let order = order::reverse_postorder(count, roots, successors);

        let new_id = order::permute(&mut self.blocks, &order);
        let renumber = |id: &mut BlockId| *id = new_id[*id];
        self.roots.iter_mut().for_each(renumber);
        for block in &mut self.blocks {
            block.edges.iter_mut().filter_map(|edge| edge.target.as_mut()).for_each(renumber);
            if let Exit::Call { resume } = &mut block.exit {
                renumber(resume);
            }
        }
    }
}
