//! The lines of `--trace`.

use super::Interpreter;
use super::listing::Instruction;
use crate::error::Attempt;
use crate::state::State;

impl Interpreter {
    /// Prints the next instruction, as a traced executable would.
    pub fn trace(&self, state: &mut State) -> Attempt {
        let values = match &self.listing.instructions[self.next..] {
            [Instruction::Label, ..] | [_] => return Ok(()),
            [Instruction::Tape(_), ..] => state.describe_tape(self.pointer),
            _ => state.describe_stack(state.sp),
        };
        state.trace(self.listing.place(self.next), &values)
    }
}
