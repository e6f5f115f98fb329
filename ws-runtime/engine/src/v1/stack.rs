//! The part of the stack that is in memory.
//!
//! An index may be negative: it reads as zero, and a write to it is dropped.

use super::{Cpu, Word, small};

impl Cpu {
    /// The item at `index`, counted from the bottom.
    #[inline(always)]
    pub fn peek(&self, index: i64) -> Word {
        self.state.item(index)
    }

    /// Writes the item at `index`, counted from the bottom.
    #[inline(always)]
    pub fn poke(&mut self, index: i64, value: Word, site: u32) {
        let stack = self.state.stack.as_mut_slice();
        if (index as usize) < stack.len() {
            stack[index as usize] = value;
        } else if index >= 0 {
            self.poke_above(index as usize, value, site);
        }
    }

    #[cold]
    #[inline(never)]
    fn poke_above(&mut self, index: usize, value: Word, site: u32) {
        self.attempt_or((), site, |state| {
            state.budget.extend_past(&mut state.stack, index, Word::ZERO)?;
            state.stack[index] = value;
            Ok(())
        });
    }

    /// Writes small integers, from `index` up.
    #[inline(never)]
    pub fn poke_all(&mut self, index: i64, values: &[i64], site: u32) {
        for (index, &value) in (index..).zip(values) {
            self.poke(index, small(value), site);
        }
    }
}
