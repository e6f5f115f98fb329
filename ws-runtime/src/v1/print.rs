//! `pchr` and `pnum`.

use super::{Cpu, Io, Step, Word};
use crate::error::Fault;
use crate::integer::conversion_cost;
use crate::io::WriteError;

impl Cpu {
    /// Prints a character.
    #[inline(always)]
    pub fn print_char(&mut self, io: &mut Io, value: Word, site: u32) -> Step {
        if self.output.put_plain(value.index()) {
            Ok(())
        } else {
            self.print_any_char(io, value, site)
        }
    }

    #[cold]
    #[inline(never)]
    fn print_any_char(&mut self, io: &mut Io, value: Word, site: u32) -> Step {
        self.ensure_running()?;
        let bytes = self.image.bytes;
        if bytes && let Ok(byte) = u8::try_from(value.index()) {
            return self.print_text(io, &[byte], site);
        }
        match u32::try_from(value.index()).ok().and_then(char::from_u32) {
            Some(character) if !bytes => {
                self.print_text(io, character.encode_utf8(&mut [0; 4]).as_bytes(), site)
            }
            _ => Err(self.stop(Fault::invalid_character(self.describe(value), bytes), site)),
        }
    }

    /// Prints an integer in decimal.
    #[inline(never)]
    pub fn print_number(&mut self, io: &mut Io, value: Word, site: u32) -> Step {
        if value.is_small() {
            return self.print_text(io, itoa::Buffer::new().format(value.value()).as_bytes(), site);
        }
        let digits = self.attempt(site, |cpu| {
            let integer = cpu.arena.integer(value);
            let cost = conversion_cost(integer.bits());
            cpu.budget.check(cost.bytes)?;
            cpu.fuel.charge(cost.fuel)?;
            Ok(integer.to_big().to_string())
        })?;
        self.print_text(io, digits.as_bytes(), site)
    }

    /// Prints characters that are already encoded.
    #[inline(never)]
    pub fn print_text(&mut self, io: &mut Io, text: &[u8], site: u32) -> Step {
        self.ensure_running()?;
        let written = self.output.write(text, &mut io.sink, &mut self.budget);
        written.map_err(|error| self.stop(self.write_fault(error), site))
    }

    pub(super) fn flush(&mut self, io: &mut Io, site: u32) -> Step {
        let flushed = self.output.flush(&mut io.sink, &mut self.budget);
        flushed.map_err(|error| self.stop(self.write_fault(error), site))
    }

    #[cold]
    pub(super) fn write_fault(&self, error: WriteError) -> Fault {
        match error {
            WriteError::Io(cause) => Fault::io("write the output", cause),
            WriteError::Limit(exceeded) => Fault::limit(exceeded, &self.limits),
        }
    }

    /// An integer for a message: in full, unless that would be long.
    pub(super) fn describe(&self, value: Word) -> String {
        const SHOWN_BITS: u64 = 256;
        let integer = self.arena.integer(value);
        match integer.bits() {
            ..=SHOWN_BITS => integer.to_big().to_string(),
            bits if integer.is_negative() => format!("a negative integer of {bits} bits"),
            bits => format!("an integer of {bits} bits"),
        }
    }
}
