//! The part of the stack that is in memory. It may owe items to the locals: see [`Cpu::require`].

use super::{Cpu, Live, Step, Word, small};
use crate::ErrorKind;

impl Cpu {
    /// Fails unless memory holds `count` items. A local may stand for an item that is not there,
    /// and then memory holds fewer than none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn require(&mut self, count: i64, site: u32) -> Step {
        if self.state.sp < count { Err(self.fail(ErrorKind::StackUnderflow, site)) } else { Ok(()) }
    }

    /// The item that has `depth` above it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn peek(&self, depth: i64) -> Word {
        self.state.item(self.state.sp.wrapping_sub(depth).wrapping_sub(1))
    }

    /// Drops items.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn discard(&mut self, count: i64) {
        self.state.sp = self.state.sp.wrapping_sub(count);
    }

    /// Brings the count of items up to `least`, after a `slide` that may have passed the bottom.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn clamp(&mut self, least: i64) {
        if self.state.sp < least {
            self.state.sp = least;
        }
    }

    /// Takes items, deepest first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn pop<const N: usize>(&mut self) -> [Word; N] {
        self.discard(N as i64);
        let (mut values, mut index) = ([Word::ZERO; N], 0);
        while index < N {
            values[index] = self.state.item(self.state.sp.wrapping_add(index as i64));
            index += 1;
        }
        values
    }

    /// Takes items, deepest first, and fails unless they are there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn take<const N: usize>(&mut self, site: u32) -> Step<[Word; N]> {
        if self.state.sp < N as i64 {
            Err(self.fail(ErrorKind::StackUnderflow, site))
        } else {
            Ok(self.pop())
        }
    }

    /// Adds items, deepest first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn push<const N: usize>(&mut self, values: [Word; N], live: impl Live, site: u32) -> Step {
        let (sp, stack) = (self.state.sp, self.state.stack.as_mut_slice());
        if (sp as u64) < stack.len() as u64 && N <= stack.len() - sp as usize {
            let mut index = 0;
            while index < N {
                stack[sp as usize + index] = values[index];
                index += 1;
            }
            self.state.sp = sp.wrapping_add(N as i64);
            return Ok(());
        }
        // A copy, or the array would be put in memory on the quick way too.
        let (mut copy, mut index) = ([Word::ZERO; N], 0);
        while index < N {
            copy[index] = values[index];
            index += 1;
        }
        self.push_beyond(&copy, live.words().as_ref(), site)
    }

    /// Adds small integers, deepest first.
    #[inline(never)]
    pub fn push_all(&mut self, values: &[i64], live: &[Word], site: u32) -> Step {
        values.iter().try_for_each(|&value| self.push([small(value)], live, site))
    }

    /// Adds an item for each byte, and leaves the first on top.
    #[inline(never)]
    pub fn push_text(&mut self, text: &[u8], live: &[Word], site: u32) -> Step {
        text.iter().rev().try_for_each(|&byte| self.push_all(&[byte.into()], live, site))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn push_beyond(&mut self, values: &[Word], live: &[Word], site: u32) -> Step {
        let pushed = self.state.push_all(values, Some(live));
        self.blame(pushed, site)
    }
}
