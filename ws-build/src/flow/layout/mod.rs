//! Arranges blocks into functions, states and loops, and places the safepoints.

mod dominators;
mod parts;
mod safepoints;
mod structure;

use std::ops::Range;

use super::BlockId;
use super::values::Code;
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
    code.sort();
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
