//! The chains of calls that a run has made, as a tree of bounded size.

use std::collections::HashMap;

/// Past these, a call hangs from the root, as if it had no callers.
const MOST_NODES: usize = 50_000;
const MOST_DEPTH: u32 = 100;

pub const ROOT: u32 = 0;

pub struct Node {
    parent: u32,
    depth: u32,
    pub subroutine: u32,
    /// The instructions that have run with this as the innermost call.
    pub own: u64,
}

pub struct Tree {
    pub nodes: Vec<Node>,
    children: HashMap<(u32, u32), u32>,
}

impl Tree {
    /// The root is subroutine 0.
    pub fn new() -> Self {
        Self {
            nodes: vec![Node { parent: ROOT, depth: 0, subroutine: 0, own: 0 }],
            children: HashMap::new(),
        }
    }

    #[inline(never)]
    pub fn child(&mut self, parent: u32, subroutine: u32) -> u32 {
        let is_full =
            self.nodes.len() >= MOST_NODES || self.nodes[parent as usize].depth >= MOST_DEPTH;
        let is_known = || self.children.contains_key(&(parent, subroutine));
        let parent = if is_full && !is_known() { ROOT } else { parent };
        *self.children.entry((parent, subroutine)).or_insert_with(|| {
            let depth = self.nodes[parent as usize].depth + 1;
            self.nodes.push(Node { parent, depth, subroutine, own: 0 });
            self.nodes.len() as u32 - 1
        })
    }

    /// The subroutines that lead to a node, outermost first.
    pub fn chain<'a>(&'a self, node: &'a Node) -> Vec<usize> {
        let outer = |node: &&Node| (node.depth > 0).then(|| &self.nodes[node.parent as usize]);
        let mut chain: Vec<usize> =
            std::iter::successors(Some(node), outer).map(|node| node.subroutine as usize).collect();
        chain.reverse();
        chain
    }
}
