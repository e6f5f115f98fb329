//! `pchr`, `pnum`, and integers in messages.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::{Roots, State};
use crate::error::{Attempt, Fault};
use crate::integer::{Word, conversion_cost};

/// Fuel for a line that is written at once, which takes a system call.
const DIRECT_WRITE_FUEL: u64 = 256;

impl State {
    pub fn print_char(&mut self, value: Word) -> Attempt {
        if self.conventions.prints_low_bytes {
            return self.print_text(&[self.arena.integer(value).low_bits() as u8]);
        }
        if self.conventions.bytes
            && let Ok(byte) = u8::try_from(value.index())
        {
            return self.print_text(&[byte]);
        }
        match u32::try_from(value.index()).ok().and_then(char::from_u32) {
            Some(character) if !self.conventions.bytes => {
                self.print_text(character.encode_utf8(&mut [0; 4]).as_bytes())
            }
            _ => Err(Fault::invalid_character(self.describe(value), self.conventions.bytes).into()),
        }
    }

    #[inline]
    pub fn print_number(&mut self, value: Word, roots: Roots) -> Attempt {
        if value.is_small() {
            return self.print_text(itoa::Buffer::new().format(value.value()).as_bytes());
        }
        self.print_large(value, roots)
    }

    #[inline(never)]
    fn print_large(&mut self, value: Word, roots: Roots) -> Attempt {
        let cost = conversion_cost(self.arena.integer(value).bits());
        self.ensure_scratch(cost.bytes, roots, &[value])?;
        self.fuel.charge_long(cost.fuel)?;
        let integer = self.arena.integer(value);
        let digits = self.native_stack.run(integer.bits(), || integer.to_big().to_string());
        self.print_text(digits.as_bytes())
    }

    /// Prints characters that are already encoded.
    #[inline]
    pub fn print_text(&mut self, text: &[u8]) -> Attempt {
        self.output.write(text)?;
        if let Some(writer) = self.output.direct
            && text.contains(&b'\n')
        {
            self.fuel.spend(DIRECT_WRITE_FUEL);
            self.output.drain(writer)?;
        }
        if self.output.is_full() {
            self.fuel.interrupt();
        }
        Ok(())
    }

    /// Moves the output to `text`, which counts toward the memory limit.
    pub fn collect_output(&mut self, text: &mut Vec<u8>, roots: Roots) -> Attempt {
        self.with_room(roots, &[], |state| state.output.collect_into(text, &mut state.budget))
    }

    /// An integer for a message: in full, unless that would be long.
    pub fn describe(&self, value: Word) -> String {
        const SHOWN_BITS: u64 = 256;
        let integer = self.arena.integer(value);
        match integer.bits() {
            ..=SHOWN_BITS => integer.to_big().to_string(),
            bits if integer.is_negative() => format!("a negative integer of {bits} bits"),
            bits => format!("an integer of {bits} bits"),
        }
    }

    /// The top of a stack of `depth` items, as a trace shows it.
    #[cfg(feature = "std")]
    pub fn describe_stack(&self, depth: i64) -> String {
        const SHOWN: i64 = 4;
        let hidden = (depth > SHOWN).then(|| "...".into());
        let shown = ((depth - SHOWN).max(0)..depth).map(|index| self.describe(self.item(index)));
        format!("[{}]", hidden.into_iter().chain(shown).collect::<Vec<String>>().join(", "))
    }

    /// The current cell, as a trace shows it.
    #[cfg(feature = "std")]
    pub fn describe_tape(&self, pointer: usize) -> String {
        format!("cell {pointer} = {}", self.tape_get(pointer))
    }

    /// Prints a line of a trace to standard error, after the output that came before it.
    #[cfg(feature = "std")]
    pub fn trace(&mut self, place: Option<crate::error::Place>, values: &str) -> Attempt {
        use std::io::Write;
        if let Some(writer) = self.output.direct {
            self.output.drain(writer)?;
        }
        let Some(place) = place else { return Ok(()) };
        let line = format!("{:<20} {:<16} {values}\n", place.to_string(), place.words);
        let written = crate::io::Patient(std::io::stderr()).write_all(line.as_bytes());
        written.map_err(|cause| Fault::io("write the trace", cause).into())
    }
}
