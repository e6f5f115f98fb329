//! Which `push` an instruction's operand comes from, as far as straight-line code shows.

use super::{Opcode, Written};

/// For each instruction, the index of the `push` that made the item on top when it runs.
pub fn pushed_tops(instructions: &[Written]) -> impl Iterator<Item = Option<usize>> {
    // The top of the stack. What is under it is unknown.
    let mut stack: Vec<Option<usize>> = Vec::new();
    instructions.iter().enumerate().map(move |(index, instruction)| {
        let top = stack.last().copied().flatten();
        let count = usize::try_from(instruction.unlinked().count()).unwrap_or(usize::MAX);
        match instruction.opcode {
            Opcode::Push => stack.push(Some(index)),
            Opcode::Dup | Opcode::Copy => {
                stack.push(stack.iter().nth_back(count).copied().flatten());
            }
            Opcode::Swap => {
                let swapped = [stack.pop().flatten(), stack.pop().flatten()];
                stack.extend(swapped);
            }
            Opcode::Slide => {
                stack.truncate(stack.len().saturating_sub(1).saturating_sub(count));
                stack.push(top);
            }
            Opcode::Label | Opcode::Call => stack.clear(),
            _ => {
                stack.truncate(stack.len().saturating_sub(instruction.unlinked().needs() as usize));
                stack.extend(
                    (0..instruction.unlinked().needs() + instruction.unlinked().growth())
                        .map(|_| None),
                );
            }
        }
        top
    })
}
