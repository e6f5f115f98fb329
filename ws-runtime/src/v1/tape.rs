//! The tape of the Hodin dialect. Its length is observable: `<` at cell 0 goes to the last cell.

use super::{Cpu, Io, Step, small};
use crate::error::{ErrorKind, Fault};

impl Cpu {
    /// The byte at `pointer`, which is 0 past the end.
    #[inline(always)]
    pub fn tape(&self, pointer: usize) -> u8 {
        let tape = self.tape.as_slice();
        if pointer < tape.len() { tape[pointer] } else { 0 }
    }

    /// Adds to the byte at `pointer`, growing the tape up to it.
    #[inline(always)]
    pub fn tape_add(&mut self, pointer: usize, amount: u8, site: u32) {
        let tape = self.tape.as_mut_slice();
        if pointer < tape.len() {
            tape[pointer] = tape[pointer].wrapping_add(amount);
        } else {
            self.tape_append(pointer, amount, site);
        }
    }

    /// Sets the byte at `pointer` to 0, without growing the tape.
    #[inline(always)]
    pub fn tape_clear(&mut self, pointer: usize) {
        let tape = self.tape.as_mut_slice();
        if pointer < tape.len() {
            tape[pointer] = 0;
        }
    }

    #[cold]
    #[inline(never)]
    fn tape_append(&mut self, pointer: usize, byte: u8, site: u32) {
        self.attempt_or((), site, |cpu| {
            cpu.budget.reserve(&mut cpu.tape, pointer.saturating_add(1))?;
            cpu.tape.resize(pointer, 0);
            cpu.tape.push(byte);
            Ok(())
        });
    }

    /// The pointer after `steps` moves left. The moves have consecutive sites.
    #[inline(always)]
    pub fn tape_left(&mut self, pointer: usize, steps: usize, site: u32) -> Step<usize> {
        if pointer >= steps { Ok(pointer - steps) } else { self.tape_wrap(pointer, steps, site) }
    }

    #[cold]
    #[inline(never)]
    fn tape_wrap(&mut self, pointer: usize, steps: usize, site: u32) -> Step<usize> {
        match self.tape.len() {
            0 => Err(self.stop(Fault::of_kind(ErrorKind::EmptyTape), site + pointer as u32)),
            length => Ok(length - 1 - (steps - pointer - 1) % length),
        }
    }

    /// Prints the byte at `pointer`.
    #[inline(never)]
    pub fn tape_print(&mut self, io: &mut Io, pointer: usize, site: u32) -> Step {
        self.print_char(io, small(self.tape(pointer).into()), site)
    }

    /// Reads a byte to `pointer`, growing the tape up to it.
    #[inline(never)]
    pub fn tape_read(&mut self, io: &mut Io, pointer: usize, site: u32) -> Step {
        let byte = self.read_char(io, site)?.value() as u8;
        self.tape_clear(pointer);
        self.tape_add(pointer, byte, site);
        Ok(())
    }

    /// Prints the command about to run and the current cell, to standard error.
    #[inline(never)]
    pub fn tape_trace(&mut self, io: &mut Io, pointer: usize, site: u32) -> Step {
        self.ensure_running()?;
        self.trace_line(io, &format!("cell {pointer} = {}", self.tape(pointer)), site)
    }
}
