//! The lines of `--trace`.

use super::{Instruction, Interpreter};
use crate::error::{Attempt, Place};
use crate::state::State;

impl Interpreter {
    /// Prints the next instruction, as a traced executable would.
    pub fn trace(&self, state: &mut State) -> Attempt {
        let values = match self.listing.code.instructions[self.next] {
            _ if self.next + 1 == self.listing.lines.len() => return Ok(()),
            Instruction::Label => return Ok(()),
            Instruction::Tape(_) => state.describe_tape(state.pointer),
            _ => state.describe_stack(state.sp),
        };
        state.trace(Place::in_listing(&self.listing, self.next), &values)
    }
}
