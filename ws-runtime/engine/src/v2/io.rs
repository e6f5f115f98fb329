//! Printing and reading. Both use buffers, which the driver empties and fills.

use super::{Cpu, Operand, Reason, Step, Stop, Word, small};
use crate::state::{Reading, instructions};

impl Cpu {
    /// Prints a character.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn print_char(&mut self, value: impl Operand, site: u32) -> Step {
        let value = value.word();
        if self.state.output.put_plain(value.index()) {
            Ok(())
        } else {
            self.print_any_char(value, site)
        }
    }

    #[cold]
    #[inline(never)]
    fn print_any_char(&mut self, value: Word, site: u32) -> Step {
        let printed = self.state.print_char(value);
        self.blame(printed, site)
    }

    /// Prints an integer in decimal.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn print_number(&mut self, value: impl Operand, live: &[Word], site: u32) -> Step {
        self.print_word(value.word(), live, site)
    }

    #[inline(never)]
    fn print_word(&mut self, value: Word, live: &[Word], site: u32) -> Step {
        let printed = self.state.print_number(value, Some(live));
        self.blame(printed, site)
    }

    /// Prints characters that are already encoded.
    #[inline(never)]
    pub fn print_text(&mut self, text: &[u8], site: u32) -> Step {
        let printed = self.state.print_text(text);
        self.blame(printed, site)
    }

    /// Reads a character, or stops and leaves the read to the driver.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn read_char(&mut self) -> Step<Word> {
        match self.state.input.take_plain() {
            Some(byte) => Ok(small(byte as i64)),
            None => self.read_any_char(),
        }
    }

    #[cold]
    #[inline(never)]
    fn read_any_char(&mut self) -> Step<Word> {
        self.state.read_whole_char().ok_or_else(|| self.wait(Reading::Character))
    }

    /// Reads a number, or stops and leaves the read to the driver.
    #[inline(never)]
    pub fn read_number(&mut self) -> Step<Word> {
        self.state.read_plain_number().ok_or_else(|| self.wait(Reading::Number))
    }

    /// Stores what was just read, unless that met the end of the input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn store_input(
        &mut self,
        address: impl Operand,
        value: impl Operand,
        live: &[Word],
        site: u32,
    ) -> Step {
        self.store_word(address.word(), value.word(), live, site)
    }

    #[inline(never)]
    fn store_word(&mut self, address: Word, value: Word, live: &[Word], site: u32) -> Step {
        let stored = instructions::store_input(&mut self.state, address, value, Some(live));
        self.blame(stored, site)
    }

    #[cold]
    fn wait(&mut self, reading: Reading) -> Stop {
        self.reason = Reason::Read(reading);
        Stop
    }

    /// Prints the instruction about to run and the top of the stack, to standard error.
    #[cfg(feature = "std")]
    #[inline(never)]
    pub fn trace(&mut self, site: u32) -> Step {
        self.trace_with(&self.state.describe_stack(self.state.sp), site)
    }

    /// Prints the command about to run and the current cell, to standard error.
    #[cfg(feature = "std")]
    #[inline(never)]
    pub fn tape_trace(&mut self, pointer: Word, site: u32) -> Step {
        self.trace_with(&self.state.describe_tape(super::tape::index(pointer)), site)
    }

    #[cfg(feature = "std")]
    fn trace_with(&mut self, values: &str, site: u32) -> Step {
        let traced = self.state.trace(self.image.places().site(site), values);
        self.blame(traced, site)
    }
}
