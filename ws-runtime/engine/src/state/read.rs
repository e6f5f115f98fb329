//! `ichr` and `inum`. A read takes nothing until all that it needs has arrived.

use super::{Roots, State};
use crate::error::{Attempt, ErrorKind, Fault};
use crate::integer::{Digits, Integer, Word, conversion_cost, small};
use crate::limits::Exceeded;

/// Fuel for a read at the end of the input, where each one flushes and asks the reader again.
const END_OF_INPUT_FUEL: u64 = 128;
/// Fuel for a line that is more than a short decimal number.
const ODD_LINE_FUEL: u64 = 16;

/// A line that is longer than this is judged before its end, and again each time that it doubles.
const FIRST_LOOK: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Character,
    Number,
}

impl State {
    pub fn feed(&mut self, bytes: &[u8], roots: Roots) -> Attempt {
        self.with_room(roots, &[], |state| Ok(state.input.append(bytes, &mut state.budget)?))
    }

    /// Gives `None` if more input is needed.
    pub fn read(&mut self, reading: Reading, roots: Roots) -> Attempt<Option<Word>> {
        if self.input.unread().is_empty() {
            return if self.input.is_closed {
                self.end_of_input(roots).map(Some)
            } else {
                Ok(None)
            };
        }
        match reading {
            Reading::Character => match self.read_whole_char() {
                None => self.read_broken_char(),
                whole => Ok(whole),
            },
            Reading::Number => match self.read_plain_number() {
                None => self.read_line(roots),
                plain => Ok(plain),
            },
        }
    }

    /// The next character, if all of it is there and it is valid.
    pub fn read_whole_char(&mut self) -> Option<Word> {
        let unread = self.input.unread();
        let (code, length) = if self.conventions.bytes {
            (u32::from(*unread.first()?), 1)
        } else {
            let first =
                unread[..unread.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
            (first.into(), first.len_utf8())
        };
        self.input.take(length);
        Some(small(code.into()))
    }

    fn read_broken_char(&mut self) -> Attempt<Option<Word>> {
        let unread = self.input.unread();
        let is_unfinished = |length: &usize| {
            str::from_utf8(&unread[..*length]).is_err_and(|error| error.error_len().is_none())
        };
        let sound = (1..=unread.len().min(3)).take_while(is_unfinished).count();
        let length = match unread.get(sound) {
            None if !self.input.is_closed => return Ok(None),
            Some(byte) if sound == 0 || byte & 0xC0 == 0x80 => sound + 1,
            _ => sound,
        };
        let fault = Fault::input_not_utf8(&unread[..length]);
        self.input.take(length);
        Err(fault.into())
    }

    /// The next line, if it is a short decimal number and nothing else.
    #[inline]
    pub fn read_plain_number(&mut self) -> Option<Word> {
        let (value, length) = plain_line(self.input.unread())?;
        self.input.take(length);
        self.input.searched = 0;
        Some(small(value))
    }

    fn read_line(&mut self, roots: Roots) -> Attempt<Option<Word>> {
        let (unread, searched) = (self.input.unread(), self.input.searched);
        let line_feed = unread[searched..].iter().position(|&byte| byte == b'\n');
        let length = line_feed.map_or(unread.len(), |offset| searched + offset + 1);
        // By the total so far, so that the charge does not depend on how the input was split.
        let stretches = length / 32 - searched / 32;
        if stretches > 0 {
            self.fuel.charge_long(stretches as u64 * 8)?;
        }
        // Always at the same lengths, for the same reason.
        let looks = (FIRST_LOOK.ilog2()..usize::BITS).map(|power| 1 << power);
        let due = looks.take_while(|&look| look < length).filter(|&look| look >= searched);
        if let Err(refusal) = { due }.try_for_each(|look| self.judge_start(look)) {
            self.input.searched = 0;
            self.input.take(length);
            self.input.drops_line = line_feed.is_none();
            return Err(refusal);
        }
        if line_feed.is_none() && !self.input.is_closed {
            self.input.searched = length;
            return Ok(None);
        }
        self.input.searched = 0;
        let number = self.parse_line(length, roots);
        self.input.take(length);
        self.store(number?, roots).map(Some)
    }

    /// Refuses a line whose first bytes already rule out a number within the limit.
    fn judge_start(&self, length: usize) -> Attempt {
        let start = &self.input.unread()[..length];
        match Digits::recognize(start) {
            Some(digits)
                if digits.least_bits() > self.limits.integer_bits.max(u64::BITS.into()) =>
            {
                Err(Exceeded::IntegerBits.into())
            }
            None if !Digits::may_follow(start) => Err(Fault::invalid_number(start).into()),
            _ => Ok(()),
        }
    }

    fn parse_line(&mut self, length: usize, roots: Roots) -> Attempt<Integer> {
        self.fuel.charge(ODD_LINE_FUEL)?;
        let bits = digits_of(&self.input.unread()[..length])?.least_bits();
        if bits >= u64::from(u64::BITS) {
            if bits > self.limits.integer_bits {
                return Err(Exceeded::IntegerBits.into());
            }
            let cost = conversion_cost(bits);
            self.ensure_scratch(cost.bytes, roots, &[])?;
            self.fuel.charge_long(cost.fuel)?;
        }
        let digits = digits_of(&self.input.unread()[..length])?;
        Ok(self.native_stack.run(bits, || digits.value()))
    }

    fn end_of_input(&mut self, roots: Roots) -> Attempt<Word> {
        self.skips_store = self.conventions.keeps_cell;
        let value =
            self.conventions.eof.or(self.skips_store.then_some(0)).ok_or(ErrorKind::EndOfInput)?;
        self.fuel.spend(END_OF_INPUT_FUEL);
        // A terminal may give more after its end, so a reader is asked again.
        self.input.is_closed = !self.input.may_reopen;
        self.store(Integer::Wide(value.into()), roots)
    }
}

fn digits_of(line: &[u8]) -> Attempt<Digits<'_>> {
    Digits::recognize(line).ok_or_else(|| Fault::invalid_number(line).into())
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
