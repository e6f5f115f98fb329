//! Replaces a call with a copy of the subroutine, callees before their callers.

use std::collections::HashMap;

use super::{Block, Exit, Graph, returning};
use crate::flow::{BlockId, Site};

/// A subroutine of up to this many steps is no larger than the call.
const TINY: usize = 8;
/// One of up to this many is copied to every hot call.
const SMALL: usize = 60;
/// A larger one is, if its copies come to no more than this.
const MOST_COPIED: usize = 600;
/// The program may grow by this many steps, and by a quarter of its size.
const LEAST_GROWTH: usize = 4000;
/// Calls are inlined into each other only so deep, which keeps a trace short.
const MOST_NESTING: usize = 8;

pub fn run(graph: &mut Graph) {
    let size: usize = graph.blocks.iter().map(weight).sum();
    let callers = graph.predecessors(|exit| exit.callee().into_iter());
    let returning = returning::can_return(graph);
    let mut inliner = Inliner { graph, returning, nesting: Vec::new() };
    // Subroutines may overlap, so finding their blocks is rationed too.
    let (mut growth, mut search) = (LEAST_GROWTH + size / 4, 100 * LEAST_GROWTH + 8 * size);

    for (callee, callers) in callers.iter().enumerate().rev().filter(|(_, all)| !all.is_empty()) {
        let Some(body) = inliner.body(callee, &mut search) else { continue };
        let size: usize = body.iter().map(|&block| weight(&inliner.graph.blocks[block])).sum();
        let mut chosen = callers.clone();
        chosen.retain(|&call| size <= TINY || inliner.graph.blocks[call].is_hot);
        let is_worthwhile = size <= SMALL || size * chosen.len() <= MOST_COPIED;
        // The original is dropped once nothing calls it.
        let copies = chosen.len() - usize::from(chosen.len() == callers.len());
        if is_worthwhile && let Some(left) = growth.checked_sub(size * copies) {
            growth = left;
            chosen.into_iter().for_each(|call| inliner.copy(&body, call));
        }
    }
}

fn weight(block: &Block) -> usize {
    block.steps.len().max(1)
}

struct Inliner<'a, 'p> {
    graph: &'a mut Graph<'p>,
    returning: Vec<bool>,
    /// For each inlined call, how many it is inside of, itself included.
    nesting: Vec<usize>,
}

impl Inliner<'_, '_> {
    /// The blocks to copy, if that can be done. Those that never return are shared instead.
    fn body(&self, callee: BlockId, search: &mut usize) -> Option<Vec<BlockId>> {
        let mut body = vec![self.returning[callee].then_some(callee)?];
        let (mut next, mut size) = (0, 0);
        while let Some(block) = body.get(next).map(|&block| &self.graph.blocks[block]) {
            (next, size) = (next + 1, size + weight(block));
            *search = search.checked_sub(weight(block) + body.len() / 8)?;
            let too_deep = |step: &Site| self.nesting_of(step.inlined_at) >= MOST_NESTING;
            let recurses = block.exit.callee() == Some(callee);
            if size > MOST_COPIED || recurses || block.steps.iter().any(too_deep) {
                return None;
            }
            for successor in block.exit.local_successors() {
                if self.returning[successor] && !body.contains(&successor) {
                    body.push(successor);
                }
            }
        }
        Some(body)
    }

    fn copy(&mut self, body: &[BlockId], call: BlockId) {
        let Block { exit: Exit::Call { resume, .. }, end, is_hot, .. } = self.graph.blocks[call]
        else {
            return;
        };
        let first = self.graph.blocks.len();
        let copies: HashMap<BlockId, BlockId> = body.iter().copied().zip(first..).collect();
        let mut calls = HashMap::from([(None, self.record(end))]);
        for &original in body {
            let mut block = self.graph.blocks[original].clone();
            for site in block.steps.iter_mut().chain([&mut block.end]) {
                site.inlined_at = Some(self.copy_of_call(site.inlined_at, &mut calls));
            }
            let copy_of = |target| copies.get(&target).copied().unwrap_or(target);
            match &mut block.exit {
                Exit::Return { .. } => block.exit = Exit::Jump(resume),
                Exit::Call { resume, .. } => *resume = copy_of(*resume),
                exit => exit.retarget(copy_of),
            }
            block.is_hot |= is_hot;
            self.graph.blocks.push(block);
            self.returning.push(self.returning[resume]);
        }
        self.graph.blocks[call].exit = Exit::Jump(first);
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
        let site = self.graph.inlined_calls[index];
        let inlined_at = Some(self.copy_of_call(site.inlined_at, copies));
        let copy = self.record(Site { inlined_at, ..site });
        copies.insert(call, copy);
        copy
    }

    fn record(&mut self, call: Site) -> usize {
        self.nesting.push(self.nesting_of(call.inlined_at) + 1);
        self.graph.inlined_calls.push(call);
        self.nesting.len() - 1
    }

    fn nesting_of(&self, call: Option<usize>) -> usize {
        call.map_or(0, |call| self.nesting[call])
    }
}
