//! The tape of the Hodin dialect. Its length is observable: `<` at cell 0 goes to the last cell.

use super::{Roots, State};
use crate::error::Attempt;

impl State {
    /// The byte at `pointer`, which is 0 past the end.
    #[inline(always)]
    pub fn tape_get(&self, pointer: usize) -> u8 {
        let tape = self.tape.as_slice();
        if pointer < tape.len() { tape[pointer] } else { 0 }
    }

    /// Adds to the byte at `pointer`, unless the tape is too short.
    #[inline(always)]
    pub fn tape_add(&mut self, pointer: usize, amount: u8) -> bool {
        let tape = self.tape.as_mut_slice();
        let is_there = pointer < tape.len();
        if is_there {
            tape[pointer] = tape[pointer].wrapping_add(amount);
        }
        is_there
    }

    /// Sets the byte at `pointer` to 0, without growing the tape.
    #[inline(always)]
    pub fn tape_clear(&mut self, pointer: usize) {
        let tape = self.tape.as_mut_slice();
        if pointer < tape.len() {
            tape[pointer] = 0;
        }
    }

    /// Grows the tape up to `pointer`, and puts `byte` there.
    pub fn tape_append(&mut self, pointer: usize, byte: u8, roots: Roots) -> Attempt {
        self.fuel.charge((pointer - self.tape.len()) as u64 / 8)?;
        let length = pointer.saturating_add(1);
        self.with_room(roots, &[], |state| Ok(state.budget.reserve(&mut state.tape, length)?))?;
        self.tape.resize(pointer, 0);
        self.tape.push(byte);
        Ok(())
    }

    /// The pointer after moves left that pass cell 0, unless the tape is empty.
    pub fn tape_wrap(&self, pointer: usize, steps: usize) -> Option<usize> {
        let length = self.tape.len();
        Some(length.checked_sub(1)? - (steps - pointer - 1) % length)
    }
}
