//! Which blocks of a part dominate which, given its states.

use std::collections::HashMap;

use super::parts::Cut;
use crate::analysis::enclosing_loops;
use crate::ir::BlockId;

/// A part's blocks, numbered from 0, as trees that each start at a state or at the entry.
pub struct Forest<'a> {
    pub blocks: &'a [BlockId],
    pub local: HashMap<BlockId, usize>,
    pub predecessors: Vec<Vec<usize>>,
    pub is_state: Vec<bool>,
    /// For each block, its immediate dominator. A root has none.
    parent: Vec<Option<usize>>,
    pub root: Vec<usize>,
    pub enclosing: Vec<Option<usize>>,
}

impl<'a> Forest<'a> {
    pub fn new(cut: &Cut, blocks: &'a [BlockId], keeps_labels: bool) -> Self {
        let local: HashMap<BlockId, usize> = blocks.iter().copied().zip(0..).collect();
        let mut predecessors = vec![Vec::new(); blocks.len()];
        for (from, &id) in blocks.iter().enumerate() {
            let inside = cut.function.blocks[id].targets().filter_map(|target| local.get(&target));
            inside.for_each(|&to| predecessors[to].push(from));
        }
        let is_label =
            |id: BlockId| keeps_labels && id != 0 && cut.function.blocks[id].label.is_some();
        let is_state =
            blocks.iter().map(|&id| cut.entrances[id].is_some() || is_label(id)).collect();
        let (parent, root) = (vec![None; blocks.len()], vec![0; blocks.len()]);
        Self { blocks, local, predecessors, is_state, parent, root, enclosing: Vec::new() }
    }

    /// Finds the dominators, making a state of each block that no single root leads to.
    pub fn grow(&mut self) {
        for block in 0..self.blocks.len() {
            let mut sources = self.predecessors[block].iter().copied().filter(|&from| from < block);
            let first = sources.next().filter(|_| !self.is_state[block]);
            let parent = first.and_then(|first| {
                sources.try_fold(first, |one, other| self.common_dominator(one, other))
            });
            self.is_state[block] = parent.is_none() && self.blocks[block] != 0;
            (self.parent[block], self.root[block]) =
                (parent, parent.map_or(block, |parent| self.root[parent]));
        }
        self.enclosing =
            enclosing_loops(&self.predecessors, |from, header| self.dominates(header, from));
    }

    fn common_dominator(&self, mut one: usize, mut other: usize) -> Option<usize> {
        while one != other {
            let later = if one > other { &mut one } else { &mut other };
            *later = self.parent[*later]?;
        }
        Some(one)
    }

    fn dominates(&self, earlier: usize, block: usize) -> bool {
        let mut chain = std::iter::successors(Some(block), |&block| self.parent[block]);
        chain.find(|&dominator| dominator <= earlier) == Some(earlier)
    }

    /// The blocks through which a cycle runs that can be entered somewhere else too.
    pub fn irreducible(&self) -> Vec<usize> {
        let has_side_entry = |block: usize| {
            self.predecessors[block]
                .iter()
                .any(|&from| from >= block && !self.dominates(block, from))
        };
        (0..self.blocks.len())
            .filter(|&block| !self.is_state[block] && has_side_entry(block))
            .collect()
    }
}
