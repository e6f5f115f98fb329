//! The lines of `--trace`.

use super::{Instruction, Interpreter};
use crate::error::Attempt;
use crate::state::State;

impl Interpreter {
    /// Prints the next instruction, as a traced executable would.
    pub fn trace(&self, state: &mut State) -> Attempt {
        let values = match self.listing.lines[self.next].instruction {
            _ if self.next + 1 == self.listing.lines.len() => return Ok(()),
            Instruction::Label => return Ok(()),
            Instruction::Tape(_) => state.describe_tape(state.pointer),
            _ => state.describe_stack(state.sp),
        };
        state.trace(self.listing.place(self.next), &values)
    }
}
