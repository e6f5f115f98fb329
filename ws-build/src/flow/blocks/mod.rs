//! Basic blocks of instructions, and the passes that reshape their graph.

mod base_cases;
mod copier;
mod depth;
mod direct_returns;
mod heat;
mod inline;
mod merge;
mod recursion;
mod returning;
mod signatures;
mod split;
mod tail_calls;
mod thread_jumps;
mod windows;

pub use split::split;

use super::{BlockId, Failure, Site, order};
use crate::syntax::{Instruction, LabelId, Opcode};

/// A block is cut here, so that no function grows past what rustc compiles quickly.
const MOST_STEPS: usize = 1024;
/// Large integers are collected only between blocks.
const MOST_ARITHMETIC: usize = 32;

pub struct Graph<'a> {
    pub instructions: &'a [Instruction],
    /// In reverse postorder, between passes.
    pub blocks: Vec<Block>,
    /// Where a run starts, then where each export does. Nothing jumps to these.
    pub roots: Vec<BlockId>,
    pub inlined_calls: Vec<Site>,
}

#[derive(Clone)]
pub struct Block {
    pub label: Option<LabelId>,
    /// Every instruction that runs, also the jump or call that `exit` stands for.
    pub steps: Vec<Site>,
    /// What happens between the steps and the exit.
    pub trim: Option<Trim>,
    pub exit: Exit,
    /// The instruction to blame for the exit.
    pub end: Site,
    /// Whether it may run many times.
    pub is_hot: bool,
}

/// Drops `count` items from under the top `under`. All of them are known to be there.
#[derive(Clone, Copy)]
pub struct Trim {
    pub count: i64,
    pub under: i64,
}

#[derive(Clone)]
pub enum Exit {
    Jump(BlockId),
    /// The last step is a `jz` or a `jn`.
    Branch {
        taken: BlockId,
        otherwise: BlockId,
    },
    /// Only a return from this call leads to `resume`.
    Call {
        callee: BlockId,
        resume: BlockId,
    },
    /// It returns to one of `known`, or if `is_open`, to anywhere.
    Return {
        known: Vec<BlockId>,
        is_open: bool,
    },
    Halt,
    Fail(Failure),
}

/// What a block may assume of the stack when it starts.
#[derive(Clone, Copy)]
pub struct Frame {
    /// This many items from the top are in locals.
    pub window: usize,
    pub least_depth: i64,
}

impl Graph<'_> {
    /// Runs the passes, and gives each block's frame.
    pub fn optimize(&mut self) -> Vec<Frame> {
        self.tidy();
        for pass in [recursion::run, inline::run, tail_calls::run, base_cases::run] {
            heat::mark(self);
            pass(self);
            self.tidy();
        }
        heat::mark(self);
        direct_returns::run(self);
        self.reorder();
        let frames = windows::choose(self).into_iter().zip(depth::least(self));
        frames.map(|(window, least_depth)| Frame { window, least_depth }).collect()
    }

    /// Frames that assume nothing.
    pub fn plain_frames(&mut self) -> Vec<Frame> {
        heat::mark(self);
        vec![Frame { window: 1, least_depth: 0 }; self.blocks.len()]
    }

    /// Drops the blocks that hold no instruction. The graph is then only fit to be drawn.
    pub fn skip_empty_blocks(&mut self) {
        let skip = |(id, block): (BlockId, &Block)| match block.exit {
            Exit::Jump(next) if block.steps.is_empty() => next,
            _ => id,
        };
        let skipped: Vec<BlockId> = self.blocks.iter().enumerate().map(skip).collect();
        self.rename(|id| skipped[id]);
        self.reorder();
    }

    fn tidy(&mut self) {
        thread_jumps::run(self);
        self.reorder();
        merge::run(self);
        self.reorder();
    }

    /// Sorts the blocks, and drops those that cannot be reached.
    fn reorder(&mut self) {
        let successors = |block: BlockId| self.blocks[block].exit.successors();
        let order = order::reverse_postorder(self.blocks.len(), self.roots.clone(), successors);
        let new_id = order::permute(&mut self.blocks, &order);
        self.rename(|id| new_id[id]);
    }

    fn rename(&mut self, new_id: impl Fn(BlockId) -> BlockId) {
        self.blocks.iter_mut().for_each(|block| block.exit.retarget(&new_id));
        self.roots.iter_mut().for_each(|root| *root = new_id(*root));
    }

    /// The blocks that `roots` lead to along `successors`, as a flag for each block.
    fn reached<'a, I: Iterator<Item = BlockId>>(
        &'a self,
        roots: impl IntoIterator<Item = BlockId>,
        successors: impl Fn(&'a Exit) -> I,
    ) -> Vec<bool> {
        let mut reached = vec![false; self.blocks.len()];
        let successors = |block: BlockId| successors(&self.blocks[block].exit);
        for block in order::reverse_postorder(reached.len(), roots, successors) {
            reached[block] = true;
        }
        reached
    }

    /// For each block, those that lead to it along `successors`.
    fn predecessors<'a, I: Iterator<Item = BlockId>>(
        &'a self,
        successors: impl Fn(&'a Exit) -> I,
    ) -> Vec<Vec<BlockId>> {
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for (id, block) in self.blocks.iter().enumerate() {
            successors(&block.exit).for_each(|next| predecessors[next].push(id));
        }
        predecessors
    }

    fn instructions_of(&self, block: &Block) -> impl Iterator<Item = &Instruction> {
        block.steps.iter().map(|step| &self.instructions[step.instruction])
    }

    /// What a block adds to the depth of the stack, at least.
    fn growth(&self, block: &Block) -> i64 {
        self.instructions_of(block).map(Instruction::growth).sum::<i64>() - block.trimmed()
    }

    /// The least depth at the end of a block that starts with at least `depth`.
    fn depth_after(&self, block: &Block, depth: i64) -> i64 {
        let step = |depth, instruction: &Instruction| instruction.depth_after(depth);
        self.instructions_of(block).fold(depth, step) - block.trimmed()
    }

    /// For each step, how far it goes under the top of the stack that the block started with.
    fn reaches(&self, block: &Block) -> impl Iterator<Item = i64> {
        let steps = self.instructions_of(block).map(|step| (step.reach(), step.growth()));
        let trim = block.trim.map(|trim| (trim.under + trim.count, -trim.count));
        steps.chain(trim).scan(0, |height, (reach, growth)| {
            Some(reach - std::mem::replace(height, *height + growth))
        })
    }

    /// Whether a block does nothing but take its exit.
    fn is_idle(&self, block: &Block) -> bool {
        let idle = [Opcode::Label, Opcode::Jump, Opcode::Call, Opcode::Return];
        block.trim.is_none() && self.instructions_of(block).all(|step| idle.contains(&step.opcode))
    }
}

impl Exit {
    /// Every block that it names.
    pub fn successors(&self) -> impl Iterator<Item = BlockId> {
        self.next_to_run().chain(self.resume())
    }

    /// The blocks that can run right after it, as far as they are known.
    fn next_to_run(&self) -> impl Iterator<Item = BlockId> {
        let (pair, known): (_, &[BlockId]) = match *self {
            Self::Jump(target) | Self::Call { callee: target, .. } => ([Some(target), None], &[]),
            Self::Branch { taken, otherwise } => ([Some(taken), Some(otherwise)], &[]),
            Self::Return { ref known, .. } => ([None, None], known),
            Self::Halt | Self::Fail(_) => ([None, None], &[]),
        };
        pair.into_iter().flatten().chain(known.iter().copied())
    }

    /// The blocks that follow it in the same subroutine.
    pub fn local_successors(&self) -> impl Iterator<Item = BlockId> {
        let is_local = matches!(self, Self::Jump(_) | Self::Branch { .. });
        self.next_to_run().filter(move |_| is_local).chain(self.resume())
    }

    pub fn callee(&self) -> Option<BlockId> {
        if let Self::Call { callee, .. } = *self { Some(callee) } else { None }
    }

    fn resume(&self) -> Option<BlockId> {
        if let Self::Call { resume, .. } = *self { Some(resume) } else { None }
    }

    fn retarget(&mut self, new_target: impl Fn(BlockId) -> BlockId) {
        let update = |target: &mut BlockId| *target = new_target(*target);
        match self {
            Self::Jump(target) => update(target),
            Self::Branch { taken: first, otherwise: second }
            | Self::Call { callee: first, resume: second } => {
                update(first);
                update(second);
            }
            Self::Return { known, .. } => known.iter_mut().for_each(update),
            Self::Halt | Self::Fail(_) => {}
        }
    }
}

impl Block {
    fn empty(exit: Exit, end: Site) -> Self {
        Self { label: None, steps: Vec::new(), trim: None, exit, end, is_hot: false }
    }

    /// What a copy of it costs.
    fn weight(&self) -> usize {
        self.steps.len().max(1)
    }

    fn trimmed(&self) -> i64 {
        self.trim.map_or(0, |trim| trim.count)
    }
}
