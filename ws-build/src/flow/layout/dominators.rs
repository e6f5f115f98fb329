//! The dominator tree of each state of a part, and the loops in it.

/// A part's blocks, numbered from 0 in reverse postorder.
pub struct Forest {
    /// For each block, the sources of the edges to it from earlier blocks, and from the others.
    pub forward: Vec<Vec<usize>>,
    pub backward: Vec<Vec<usize>>,
    /// For each block, its immediate dominator. A state has none.
    pub parent: Vec<Option<usize>>,
}

impl Forest {
    pub fn new(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Self {
        let (mut forward, mut backward) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (from, to) in edges {
            let sources = if from < to { &mut forward } else { &mut backward };
            sources[to].push(from);
        }
        Self { forward, backward, parent: vec![None; count] }
    }

    /// Finds the dominators, making a state of each block that no single state leads to.
    pub fn grow(&mut self, is_state: &mut [bool]) {
        for (block, is_state) in is_state.iter_mut().enumerate() {
            let mut sources = self.forward[block].iter().copied();
            let first = sources.next().filter(|_| !*is_state);
            let common = |first| sources.try_fold(first, |a, b| self.common_dominator(a, b));
            self.parent[block] = first.and_then(common);
            *is_state = self.parent[block].is_none();
        }
    }

    fn common_dominator(&self, mut a: usize, mut b: usize) -> Option<usize> {
        while a != b {
            let later = if a > b { &mut a } else { &mut b };
            *later = self.parent[*later]?;
        }
        Some(a)
    }

    fn dominates(&self, earlier: usize, block: usize) -> bool {
        let mut chain = std::iter::successors(Some(block), |&block| self.parent[block]);
        chain.find(|&dominator| dominator <= earlier) == Some(earlier)
    }

    /// The blocks that jump back to `header` from inside its loop.
    pub fn latches(&self, header: usize) -> impl Iterator<Item = usize> {
        self.backward[header].iter().copied().filter(move |&from| self.dominates(header, from))
    }

    /// Whether a cycle through this block can be entered somewhere else too.
    pub fn is_irreducible(&self, block: usize) -> bool {
        self.latches(block).count() < self.backward[block].len()
    }

    /// For each block, the header of the innermost loop around it. For a header, the next one out.
    pub fn enclosing_loops(&self) -> Vec<Option<usize>> {
        let mut enclosing = vec![None; self.parent.len()];
        for header in (0..self.parent.len()).rev() {
            let mut pending: Vec<usize> = self.latches(header).collect();
            while let Some(mut block) = pending.pop() {
                while let Some(outer) = enclosing[block] {
                    block = outer;
                }
                if block != header {
                    enclosing[block] = Some(header);
                    pending.extend(&self.forward[block]);
                }
            }
        }
        enclosing
    }
}
