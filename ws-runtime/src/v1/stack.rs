//! The part of the stack that is in memory.
//!
//! Generated code moves items to and from its slots without asking whether they exist, and checks
//! the depth only at the instruction that would underflow. So an index may be negative: it reads
//! as zero, and a write to it is dropped.

use super::{Cpu, Word, small};

impl Cpu {
    /// The item at `index`, counted from the bottom.
    #[inline(always)]
    pub fn peek(&self, index: i64) -> Word {
        let stack = self.stack.as_slice();
        if (index as usize) < stack.len() { stack[index as usize] } else { Word::ZERO }
    }

    /// Writes the item at `index`, counted from the bottom.
    #[inline(always)]
    pub fn poke(&mut self, index: i64, value: Word, site: u32) {
        let stack = self.stack.as_mut_slice();
        if (index as usize) < stack.len() {
            stack[index as usize] = value;
        } else if index >= 0 {
            self.poke_above(index as usize, value, site);
        }
    }

    #[cold]
    #[inline(never)]
    fn poke_above(&mut self, index: usize, value: Word, site: u32) {
        self.attempt_or((), site, |cpu| {
            cpu.budget.extend_past(&mut cpu.stack, index, Word::ZERO)?;
            cpu.stack[index] = value;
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
