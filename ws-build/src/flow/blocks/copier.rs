//! Puts a copy of a subroutine's blocks in the place of a call.

use std::collections::HashMap;

use super::{Block, Exit, Graph};
use crate::flow::{BlockId, Site};

/// Calls are inlined into each other only so deep, which keeps a trace short.
const MOST_NESTING: usize = 8;

impl Graph<'_> {
    pub(super) fn may_copy(&self, block: &Block) -> bool {
        let outer = |&call: &usize| self.inlined_calls[call].inlined_at;
        let nesting = |step: &Site| std::iter::successors(step.inlined_at, outer).count();
        block.steps.iter().all(|step| nesting(step) < MOST_NESTING)
    }

    /// `body` starts with the callee. A jump out of it stays a jump, to `outside` of its target.
    pub(super) fn copy_into(
        &mut self,
        call: BlockId,
        body: &[BlockId],
        outside: impl Fn(BlockId) -> BlockId,
    ) {
        let Block { exit: Exit::Call { resume, .. }, end, is_hot, .. } = self.blocks[call] else {
            return;
        };
        let first = self.blocks.len();
        let copies: HashMap<BlockId, BlockId> = body.iter().copied().zip(first..).collect();
        let mut calls = HashMap::from([(None, self.record_inlined(end))]);
        for &original in body {
            let mut block = self.blocks[original].clone();
            for site in block.steps.iter_mut().chain([&mut block.end]) {
                site.inlined_at = Some(self.copy_of_call(site.inlined_at, &mut calls));
            }
            let copy_of = |target| copies.get(&target).copied().unwrap_or_else(|| outside(target));
            match &mut block.exit {
                Exit::Return { .. } => block.exit = Exit::Jump(resume),
                Exit::Call { resume, .. } => *resume = copy_of(*resume),
                exit => exit.retarget(copy_of),
            }
            block.is_hot |= is_hot;
            self.blocks.push(block);
        }
        self.blocks[call].exit = Exit::Jump(first);
    }

    /// The copy of a call that was inlined into the body before. `None` is the new call itself.
    fn copy_of_call(
        &mut self,
        call: Option<usize>,
        copies: &mut HashMap<Option<usize>, usize>,
    ) -> usize {
        let Some(index) = call.filter(|_| !copies.contains_key(&call)) else {
            return copies[&call];
        };
        let site = self.inlined_calls[index];
        let inlined_at = Some(self.copy_of_call(site.inlined_at, copies));
        let copy = self.record_inlined(Site { inlined_at, ..site });
        copies.insert(call, copy);
        copy
    }

    fn record_inlined(&mut self, call: Site) -> usize {
        self.inlined_calls.push(call);
        self.inlined_calls.len() - 1
    }
}
