//! The tape of the Hodin dialect.

use super::{Cpu, Io, Step, small};
use crate::error::ErrorKind;

impl Cpu {
    /// The byte at `pointer`, which is 0 past the end.
    #[inline(always)]
    pub fn tape(&self, pointer: usize) -> u8 {
        self.state.tape_get(pointer)
    }

    /// Adds to the byte at `pointer`, growing the tape up to it.
    #[inline(always)]
    pub fn tape_add(&mut self, pointer: usize, amount: u8, site: u32) {
        if !self.state.tape_add(pointer, amount) {
            self.tape_append(pointer, amount, site);
        }
    }

    /// Sets the byte at `pointer` to 0, without growing the tape.
    #[inline(always)]
    pub fn tape_clear(&mut self, pointer: usize) {
        self.state.tape_clear(pointer);
    }

    #[cold]
    #[inline(never)]
    fn tape_append(&mut self, pointer: usize, byte: u8, site: u32) {
        self.attempt_or((), site, |state| state.tape_append(pointer, byte, None));
    }

    /// The pointer after `steps` moves left. The moves have consecutive sites.
    #[inline(always)]
    pub fn tape_left(&mut self, pointer: usize, steps: usize, site: u32) -> Step<usize> {
        if pointer >= steps { Ok(pointer - steps) } else { self.tape_wrap(pointer, steps, site) }
    }

    #[cold]
    #[inline(never)]
    fn tape_wrap(&mut self, pointer: usize, steps: usize, site: u32) -> Step<usize> {
        let wrapped = self.state.tape_wrap(pointer, steps);
        wrapped.ok_or_else(|| self.stop(ErrorKind::EmptyTape.into(), site + pointer as u32))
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
        self.trace_line(io, site, |state| state.describe_tape(pointer))
    }
}
