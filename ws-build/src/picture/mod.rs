//! The control flow as a Graphviz picture.

mod dot;

pub use dot::{Arrow, Group, Picture, Stroke};

use crate::check::Checked;
use crate::flow::BlockId;
use crate::flow::blocks::{self, Block, Exit, Graph};
use crate::options::Options;
use crate::syntax::{Instruction, Listing, Opcode, Operand};

/// A box of assembly for each block that can be reached, grouped by subroutine.
pub fn of_blocks(program: &Checked, options: &Options) -> Picture {
    let mut graph = blocks::split(program, options);
    graph.skip_empty_blocks();
    let mut picture = Picture::default();
    for members in subroutines(&graph) {
        let label = graph.blocks[members[0]].label.filter(|_| members[0] != graph.roots[0]);
        let name = label.map(|label| program.listing.labels.get(label).words());
        let lines = |id: BlockId| (id, lines(&graph.blocks[id], &program.listing));
        let boxes = members.into_iter().map(lines).collect();
        picture.groups.push(Group { name: name.unwrap_or_else(|| "(start)".to_owned()), boxes });
    }
    for (from, block) in graph.blocks.iter().enumerate() {
        let mut draw = |to, stroke| picture.arrows.push(Arrow { from, to, stroke });
        match block.exit {
            Exit::Jump(target) => draw(target, Stroke::Plain),
            Exit::Branch { taken, otherwise } => {
                let opcode = graph.instructions[block.end.instruction].opcode;
                let when = if opcode == Opcode::JumpIfZero { "zero" } else { "negative" };
                draw(taken, Stroke::Branch(when));
                draw(otherwise, Stroke::Otherwise);
            }
            Exit::Call { callee, resume } => {
                draw(callee, Stroke::Call);
                draw(resume, Stroke::Plain);
            }
            Exit::Return { .. } | Exit::Halt | Exit::Fail(_) => {}
        }
    }
    picture
}

/// The blocks of the start and of each subroutine, its entry first. A shared one is listed once.
fn subroutines(graph: &Graph) -> Vec<Vec<BlockId>> {
    let callees = graph.blocks.iter().filter_map(|block| block.exit.callee());
    let mut is_taken = vec![false; graph.blocks.len()];
    let mut take = |id: &BlockId| !std::mem::replace(&mut is_taken[*id], true);
    let entries = graph.roots.iter().copied().chain(callees).filter(&mut take);
    let mut subroutines: Vec<Vec<BlockId>> = entries.map(|entry| vec![entry]).collect();
    for members in &mut subroutines {
        let mut next = 0;
        while let Some(&id) = members.get(next) {
            members.extend(graph.blocks[id].exit.local_successors().filter(&mut take));
            next += 1;
        }
    }
    subroutines
}

fn lines(block: &Block, listing: &Listing) -> Vec<String> {
    if block.steps.is_empty() {
        let is_ending = block.end.instruction == listing.instructions.len();
        let words = if is_ending {
            listing.words(block.end.instruction)
        } else {
            "undefined label".to_owned()
        };
        return vec![format!("({words})")];
    }
    let line = |index: usize| match listing.instructions[index] {
        Instruction { opcode: Opcode::Label, operand: Operand::Label(label), .. } => {
            format!("{}:", listing.labels.get(label).words())
        }
        _ => format!("  {}", listing.words(index)),
    };
    block.steps.iter().map(|step| line(step.instruction)).collect()
}
