//! `ichr` and `inum`.

use super::{Cpu, Io, Step, Word, small};
use crate::error::{ErrorKind, Fault};
use crate::integer::{Digits, Integer, conversion_cost};
use crate::limits::Exceeded;

impl Cpu {
    /// Reads a character.
    #[inline(always)]
    pub fn read_char(&mut self, io: &mut Io, site: u32) -> Step<Word> {
        match self.input.take_plain() {
            Some(byte) => Ok(small(byte as i64)),
            None => self.read_any_char(io, site),
        }
    }

    #[cold]
    #[inline(never)]
    fn read_any_char(&mut self, io: &mut Io, site: u32) -> Step<Word> {
        self.ensure_running()?;
        let mut encoded = [0; 4];
        for length in 1..=encoded.len() {
            match self.unread(io, site)?.first() {
                None if length == 1 => return self.end_of_input(site),
                Some(&byte) if length == 1 || byte & 0xC0 == 0x80 => encoded[length - 1] = byte,
                _ => return Err(self.stop(Fault::input_not_utf8(&encoded[..length - 1]), site)),
            }
            self.input.take(1);
            if self.image.bytes {
                return Ok(small(encoded[0].into()));
            }
            match str::from_utf8(&encoded[..length]).map(str::parse::<char>) {
                Ok(Ok(character)) => return Ok(small(u32::from(character).into())),
                Err(incomplete) if incomplete.error_len().is_none() => {}
                _ => return Err(self.stop(Fault::input_not_utf8(&encoded[..length]), site)),
            }
        }
        Err(self.stop(Fault::input_not_utf8(&encoded), site))
    }

    /// Reads a line that holds an integer.
    #[inline(never)]
    pub fn read_number(&mut self, io: &mut Io, site: u32) -> Step<Word> {
        self.ensure_running()?;
        if let Some((value, length)) = plain_line(self.input.unread()) {
            self.input.take(length);
            return Ok(small(value));
        }
        let mut line = Vec::new();
        let number =
            self.read_line(io, &mut line, site).and_then(|()| self.parse_line(&line, site));
        self.budget.release(line.capacity() as u64);
        number
    }

    fn read_line(&mut self, io: &mut Io, line: &mut Vec<u8>, site: u32) -> Step {
        while line.last() != Some(&b'\n') {
            let unread = self.unread(io, site)?;
            let Some(piece) = unread.split_inclusive(|&byte| byte == b'\n').next() else { break };
            let length = piece.len();
            self.attempt(site, |cpu| {
                // By the total so far, so that the charge does not depend on the reader's pieces.
                cpu.fuel.charge(((line.len() + length) / 32 - line.len() / 32) as u64 * 8)?;
                cpu.budget.reserve(line, line.len() + length)
            })?;
            line.extend_from_slice(&self.input.unread()[..length]);
            self.input.take(length);
        }
        Ok(())
    }

    fn parse_line(&mut self, line: &[u8], site: u32) -> Step<Word> {
        if line.is_empty() {
            return self.end_of_input(site);
        }
        let Some(digits) = Digits::recognize(line) else {
            return Err(self.stop(Fault::invalid_number(line), site));
        };
        self.attempt(site, |cpu| {
            let bits = digits.least_bits();
            if bits >= u64::from(u64::BITS) {
                if bits > cpu.limits.integer_bits {
                    return Err(Exceeded::IntegerBits);
                }
                let cost = conversion_cost(bits);
                cpu.budget.check(cost.bytes)?;
                cpu.fuel.charge(cost.fuel)?;
            }
            cpu.store(digits.value())
        })
    }

    /// The input that is at hand. It is empty only at the end.
    fn unread(&mut self, io: &mut Io, site: u32) -> Step<&[u8]> {
        if self.input.unread().is_empty() {
            if self.input.refill_may_wait() {
                self.flush(io, site)?;
            }
            let refilled = self.input.refill(io.reader);
            refilled.map_err(|cause| self.stop(Fault::io("read the input", cause), site))?;
        }
        Ok(self.input.unread())
    }

    fn end_of_input(&mut self, site: u32) -> Step<Word> {
        match self.image.eof {
            Some(value) => self.attempt(site, |cpu| cpu.store(Integer::Wide(value.into()))),
            None => Err(self.stop(Fault::of_kind(ErrorKind::EndOfInput), site)),
        }
    }
}

/// The value and length of a first line that is a short decimal number and nothing else.
#[inline]
fn plain_line(text: &[u8]) -> Option<(i64, usize)> {
    const MAX_DIGITS: usize = 18;
    let start = usize::from(*text.first()? == b'-');
    let (mut value, mut end) = (0, start);
    while end - start < MAX_DIGITS && text.get(end)?.is_ascii_digit() {
        value = value * 10 + i64::from(text[end] - b'0');
        end += 1;
    }
    let line_feed = end + usize::from(*text.get(end)? == b'\r');
    let complete = end > start && *text.get(line_feed)? == b'\n';
    complete.then_some((if start == 1 { -value } else { value }, line_feed + 1))
}
