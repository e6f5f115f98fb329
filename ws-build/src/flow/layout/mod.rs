//! Arranges blocks into functions, states and loops, and places the safepoints.

mod dominators;
mod parts;
mod safepoints;
mod structure;

use std::ops::Range;

use super::values::{Code, Exit};
use super::{BlockId, order};
use crate::options::Options;

/// The runtime finds state `n` in part `n / STATES_PER_PART`.
pub const STATES_PER_PART: usize = 1000;

pub struct Layout {
    /// Its blocks are in reverse postorder.
    pub code: Code,
    /// The blocks of each function.
    pub parts: Vec<Range<BlockId>>,
    /// For each block.
    pub places: Vec<Place>,
}

/// Where a block's code stands.
#[derive(Clone, Default)]
pub struct Place {
    pub part: usize,
    pub role: Role,
    /// The state whose arm of the `match` holds it.
    pub state: BlockId,
    /// Whether it starts a `loop`.
    pub is_loop: bool,
    /// Blocks that stand after its code, each reached by `break`.
    pub followers: Vec<BlockId>,
    /// The same, after its `loop`.
    pub after_loop: Vec<BlockId>,
    /// How many blocks it dominates.
    pub weight: usize,
    pub has_safepoint: bool,
    /// Whether it charges the fuel of the block before it along with its own.
    pub inherits_debt: bool,
    /// The fuel that has not been charged when it ends.
    pub debt: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    /// An arm of `match pc`.
    State,
    /// One of some block's followers.
    Follower,
    /// Written in place of the only jump to it.
    #[default]
    Inline,
}

pub fn arrange(mut code: Code, options: &Options) -> Layout {
    sort(&mut code);
    let parts = parts::cut(&code.blocks);
    let mut places = vec![Place::default(); code.blocks.len()];
    for (part, blocks) in parts.iter().enumerate() {
        places[blocks.clone()].iter_mut().for_each(|place| place.part = part);
    }
    for (id, block) in code.blocks.iter().enumerate() {
        if block.label.is_some() && !options.optimizes() {
            places[id].role = Role::State;
        }
        for target in block.targets() {
            if places[target].part != places[id].part {
                places[target].role = Role::State;
            }
        }
    }
    for part in &parts {
        structure::build(&code.blocks, part.clone(), &mut places);
    }
    safepoints::place(&code.blocks, &mut places);
    Layout { code, parts, places }
}

impl Layout {
    /// The number that `pc` knows a block by.
    pub fn number(&self, block: BlockId) -> usize {
        let part = self.places[block].part;
        part * STATES_PER_PART + block - self.parts[part].start + 1
    }
}

/// Sorts the blocks by the edges that are left, and drops those that are no longer reached.
fn sort(code: &mut Code) {
    let resume = |id: BlockId| match code.blocks[id].exit {
        Exit::Call { resume } => Some(resume),
        _ => None,
    };
    let count = code.blocks.len();
    let mut has_edge = vec![false; count];
    code.blocks.iter().flat_map(|block| block.targets()).for_each(|target| has_edge[target] = true);
    // A return point stays near its call, unless an edge of a `ret` says where it belongs.
    let successors = |id: BlockId| {
        code.blocks[id].targets().chain(resume(id).filter(|&resume| !has_edge[resume]))
    };
    // Every call needs its return point's number, even if it can no longer return.
    let roots = code.roots.iter().copied().chain((0..count).filter_map(resume));
    let order = order::reverse_postorder(count, roots, successors);

    let new_id = order::permute(&mut code.blocks, &order);
    let renumber = |id: &mut BlockId| *id = new_id[*id];
    code.roots.iter_mut().for_each(renumber);
    for block in &mut code.blocks {
        block.edges.iter_mut().filter_map(|edge| edge.target.as_mut()).for_each(renumber);
        if let Exit::Call { resume } = &mut block.exit {
            renumber(resume);
        }
    }
}
