//! The tape of the Hodin dialect. A pointer is a small word that is not negative.

use super::{Cpu, Operand, Step, Word, small};
use crate::ErrorKind;

#[inline(always)]
pub(super) fn index(pointer: Word) -> usize {
    let index = pointer.0 as u64 >> 1;
    if index > usize::MAX as u64 { usize::MAX } else { index as usize }
}

impl Cpu {
    /// The byte at `pointer`, which is 0 past the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn tape(&self, pointer: impl Operand) -> Word {
        let pointer = pointer.word();
        small(self.state.tape_get(index(pointer)) as i64)
    }

    /// Adds to the byte at `pointer`, growing the tape up to it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn tape_add(&mut self, pointer: impl Operand, amount: impl Operand, site: u32) -> Step {
        let (pointer, amount) = (pointer.word(), amount.word());
        let amount = amount.value() as u8;
        if self.state.tape_add(index(pointer), amount) {
            Ok(())
        } else {
            self.tape_append(pointer, amount, site)
        }
    }

    /// Sets the byte at `pointer` to 0, without growing the tape.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn tape_clear(&mut self, pointer: impl Operand) {
        let pointer = pointer.word();
        self.state.tape_clear(index(pointer));
    }

    /// The pointer after `steps` moves left. The moves have consecutive sites.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn tape_left(
        &mut self,
        pointer: impl Operand,
        steps: impl Operand,
        site: u32,
    ) -> Step<Word> {
        let (pointer, steps) = (pointer.word(), steps.word());
        if pointer.less(steps) {
            self.tape_wrap(pointer, steps, site)
        } else {
            Ok(pointer.minus(steps))
        }
    }

    #[cold]
    #[inline(never)]
    fn tape_append(&mut self, pointer: Word, byte: u8, site: u32) -> Step {
        let appended = self.state.tape_append(index(pointer), byte, Some(&[]));
        self.blame(appended, site)
    }

    #[cold]
    #[inline(never)]
    fn tape_wrap(&mut self, pointer: Word, steps: Word, site: u32) -> Step<Word> {
        match self.state.tape_wrap(index(pointer), index(steps)) {
            Some(wrapped) => Ok(small(wrapped as i64)),
            None => Err(self.fail(ErrorKind::EmptyTape, site + index(pointer) as u32)),
        }
    }
}
