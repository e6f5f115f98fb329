//! Printing and reading, on the host's own reader and writer.

use super::{Cpu, Io, Step, Word, small};
use crate::error::Attempt;
use crate::state::{Reading, State};

impl Cpu {
    /// Prints a character.
    #[inline(always)]
    pub fn print_char(&mut self, io: &mut Io, value: Word, site: u32) -> Step {
        if self.state.output.put_plain(value.index()) {
            Ok(())
        } else {
            self.print_any_char(io, value, site)
        }
    }

    #[cold]
    #[inline(never)]
    fn print_any_char(&mut self, io: &mut Io, value: Word, site: u32) -> Step {
        self.print(io, site, |state| state.print_char(value))
    }

    /// Prints an integer in decimal.
    #[inline(never)]
    pub fn print_number(&mut self, io: &mut Io, value: Word, site: u32) -> Step {
        self.print(io, site, |state| state.print_number(value, None))
    }

    /// Prints characters that are already encoded.
    #[inline(never)]
    pub fn print_text(&mut self, io: &mut Io, text: &[u8], site: u32) -> Step {
        self.print(io, site, |state| state.print_text(text))
    }

    fn print(&mut self, io: &mut Io, site: u32, print: impl FnOnce(&mut State) -> Attempt) -> Step {
        self.attempt(site, |state| {
            print(state)?;
            if state.output.is_full() { io.flush(state, None) } else { Ok(()) }
        })
    }

    /// Reads a character.
    #[inline(always)]
    pub fn read_char(&mut self, io: &mut Io, site: u32) -> Step<Word> {
        match self.state.input.take_plain() {
            Some(byte) => Ok(small(byte as i64)),
            None => self.read(io, Reading::Character, site),
        }
    }

    /// Reads a line that holds an integer.
    #[inline(never)]
    pub fn read_number(&mut self, io: &mut Io, site: u32) -> Step<Word> {
        self.read(io, Reading::Number, site)
    }

    #[cold]
    #[inline(never)]
    fn read(&mut self, io: &mut Io, reading: Reading, site: u32) -> Step<Word> {
        self.attempt(site, |state| {
            loop {
                match state.read(reading, None)? {
                    Some(value) => return Ok(value),
                    None => io.refill(state, None)?,
                }
            }
        })
    }

    /// Prints the instruction about to run and the top of the stack, to standard error.
    #[inline(never)]
    pub fn trace(&mut self, io: &mut Io, sp: i64, site: u32) -> Step {
        self.trace_line(io, site, |state| state.describe_stack(sp))
    }

    pub(super) fn trace_line(
        &mut self,
        io: &mut Io,
        site: u32,
        values: impl FnOnce(&State) -> alloc::string::String,
    ) -> Step {
        let (place, _) = self.image.locate(site, &[]);
        self.attempt(site, |state| {
            // Output and trace then appear in the order in which they happened.
            io.flush(state, None)?;
            state.trace(place, &values(state))
        })
    }
}
