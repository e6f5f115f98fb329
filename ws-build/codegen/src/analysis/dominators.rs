//! Which blocks lie on every way to another.

use crate::id::{Id, IdVec};
use crate::order::Adjacency;

const NONE: usize = usize::MAX;

/// For each node that `root` leads to, but for `root` itself. This is Lengauer and Tarjan's method.
pub fn immediate_dominators<I: Id>(successors: &Adjacency<I>, root: I) -> IdVec<I, Option<I>> {
    // From here on, a node goes by its number in a depth-first walk.
    let (mut nodes, mut numbers, mut parents) = (Vec::new(), successors.table(NONE), Vec::new());
    let mut predecessors: Vec<Vec<usize>> = Vec::new();
    let mut pending = vec![(root, NONE)];
    while let Some((node, from)) = pending.pop() {
        if numbers[node] == NONE {
            numbers[node] = nodes.len();
            nodes.push(node);
            parents.push(from);
            predecessors.push(Vec::new());
            pending.extend(successors[node].iter().map(|&next| (next, numbers[node])));
        }
        predecessors[numbers[node]].extend((from != NONE).then_some(from));
    }

    let count = nodes.len();
    let (semi, best) = ((0..count).collect(), (0..count).collect());
    let mut forest = Forest { semi, best, ancestors: vec![NONE; count], path: Vec::new() };
    let (mut buckets, mut dominators) = (vec![Vec::new(); count], vec![0; count]);
    for node in (1..count).rev() {
        for &earlier in &predecessors[node] {
            let least = forest.least(earlier);
            forest.semi[node] = forest.semi[node].min(forest.semi[least]);
        }
        buckets[forest.semi[node]].push(node);
        forest.ancestors[node] = parents[node];
        for waiting in std::mem::take(&mut buckets[parents[node]]) {
            let least = forest.least(waiting);
            dominators[waiting] =
                if forest.semi[least] < forest.semi[waiting] { least } else { parents[node] };
        }
    }
    let mut by_node = successors.table(None);
    for node in 1..count {
        if dominators[node] != forest.semi[node] {
            dominators[node] = dominators[dominators[node]];
        }
        by_node[nodes[node]] = Some(nodes[dominators[node]]);
    }
    by_node
}

struct Forest {
    semi: Vec<usize>,
    best: Vec<usize>,
    ancestors: Vec<usize>,
    path: Vec<usize>,
}

impl Forest {
    /// The node with the least semidominator on the way up from `node`. It shortens that way.
    fn least(&mut self, node: usize) -> usize {
        let mut top = node;
        while self.ancestors[top] != NONE && self.ancestors[self.ancestors[top]] != NONE {
            self.path.push(top);
            top = self.ancestors[top];
        }
        while let Some(lower) = self.path.pop() {
            let upper = self.ancestors[lower];
            if self.semi[self.best[upper]] < self.semi[self.best[lower]] {
                self.best[lower] = self.best[upper];
            }
            self.ancestors[lower] = self.ancestors[upper];
        }
        self.best[node]
    }
}

/// The dominator tree of a graph whose nodes are in reverse postorder.
pub struct Dominators<I> {
    pub parent: IdVec<I, Option<I>>,
    /// Each node comes after its dominators, and after the sources of the forward edges to it.
    pub preorder: Vec<I>,
    pub depth: IdVec<I, usize>,
    /// How many nodes each dominates, itself too.
    pub size: IdVec<I, usize>,
    position: IdVec<I, usize>,
}

impl<I: Id> Dominators<I> {
    pub fn new(successors: &Adjacency<I>) -> Self {
        let root = I::new(0);
        let parent = immediate_dominators(successors, root);
        let below_root = || (1..successors.len()).map(I::new);
        let mut size = successors.table(1);
        for node in below_root().rev() {
            size[parent[node].unwrap_or(root)] += size[node];
        }
        let mut preorder = vec![root; successors.len()];
        let (mut position, mut depth) = (successors.table(0), successors.table(0));
        let mut taken = successors.table(1);
        for node in below_root() {
            let above = parent[node].unwrap_or(root);
            (position[node], depth[node]) = (position[above] + taken[above], depth[above] + 1);
            taken[above] += size[node];
            preorder[position[node]] = node;
        }
        Self { parent, preorder, depth, size, position }
    }

    pub fn dominates(&self, upper: I, lower: I) -> bool {
        (self.position[upper]..self.position[upper] + self.size[upper])
            .contains(&self.position[lower])
    }
}
