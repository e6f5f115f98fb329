//! Cuts a listing into basic blocks.

use super::{Block, Exit, Graph, MOST_ARITHMETIC, MOST_STEPS};
use crate::check::Checked;
use crate::flow::{BlockId, Failure, Site};
use crate::options::Options;
use crate::syntax::{Ending, Opcode};

pub fn split<'a>(program: &'a Checked, options: &Options) -> Graph<'a> {
    let instructions = &program.listing.instructions;
    let (mut blocks, starts) = cut(program);
    let ending = match program.listing.ending {
        Ending::Clean if options.implicit_end => Exit::Halt,
        Ending::Clean => Exit::Fail(Failure::MissingEnd),
        _ => Exit::Fail(Failure::Malformed),
    };
    blocks.push(Block::empty(ending, site(instructions.len())));

    for id in 0..blocks.len() {
        let end = blocks[id].end;
        let Some(last) = blocks[id].steps.last().map(|last| &instructions[last.instruction]) else {
            continue;
        };
        let target = last.target().map(|label| {
            starts[label].unwrap_or_else(|| {
                blocks.push(Block::empty(Exit::Fail(Failure::UndefinedLabel), end));
                blocks.len() - 1
            })
        });
        let is_defined = last.target().is_some_and(|label| starts[label].is_some());
        blocks[id].exit = match (last.opcode, target) {
            (Opcode::Call, Some(callee)) if is_defined => Exit::Call { callee, resume: id + 1 },
            (Opcode::Call | Opcode::Jump, Some(target)) => Exit::Jump(target),
            (_, Some(taken)) => Exit::Branch { taken, otherwise: id + 1 },
            (Opcode::Return, _) => Exit::Return { known: Vec::new(), is_open: true },
            (Opcode::Exit, _) => Exit::Halt,
            _ => continue,
        };
    }

    let mut roots = vec![0];
    for start in program.exports.iter().filter_map(|&(_, label)| starts[label]) {
        roots.push(blocks.len());
        blocks.push(Block::empty(Exit::Jump(start), blocks[start].steps[0]));
    }
    let mut graph = Graph { instructions, blocks, roots, inlined_calls: Vec::new() };
    graph.reorder();
    graph
}

/// Blocks that each fall into the next, and each label's block.
fn cut(program: &Checked) -> (Vec<Block>, Vec<Option<BlockId>>) {
    let instructions = &program.listing.instructions;
    let mut blocks = Vec::new();
    let mut starts = vec![None; program.definitions.len()];
    let (mut label, mut steps, mut arithmetic) = (None, Vec::new(), 0);
    let mut close = |label, steps: Vec<Site>, next: usize| {
        let end = steps.last().copied().unwrap_or(site(next));
        blocks.push(Block { label, steps, ..Block::empty(Exit::Jump(blocks.len() + 1), end) });
        blocks.len()
    };
    for (index, instruction) in instructions.iter().enumerate() {
        if let Some(defined) =
            instruction.label().filter(|&id| program.definitions[id] == Some(index))
        {
            // Even an empty block is closed: the start and a return point are never a label.
            starts[defined] =
                Some(close(label.replace(defined), std::mem::take(&mut steps), index));
            arithmetic = 0;
        }
        steps.push(site(index));
        arithmetic += usize::from(instruction.opcode.is_arithmetic());
        let leaves = instruction.target().is_some() || !instruction.opcode.continues();
        if leaves || steps.len() == MOST_STEPS || arithmetic == MOST_ARITHMETIC {
            close(label.take(), std::mem::take(&mut steps), index);
            arithmetic = 0;
        }
    }
    close(label, steps, instructions.len());
    (blocks, starts)
}

fn site(instruction: usize) -> Site {
    Site { instruction, inlined_at: None }
}
