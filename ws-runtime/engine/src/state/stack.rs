//! The part of the stack that is in memory.
//!
//! Generated code moves items to and from its locals without asking whether they exist, and checks
//! the depth only at the instruction that would underflow. So an index may be negative: it reads
//! as zero, and a write to it is dropped.

use super::{Roots, State};
use crate::error::Attempt;
use crate::integer::Word;

impl State {
    pub fn items(&self) -> &[Word] {
        &self.stack[..usize::try_from(self.sp).unwrap_or(0).min(self.stack.len())]
    }

    /// The item at `index`, counted from the bottom.
    #[inline(always)]
    pub fn item(&self, index: i64) -> Word {
        let stack = self.stack.as_slice();
        if (index as u64) < stack.len() as u64 { stack[index as usize] } else { Word::ZERO }
    }

    /// Pushes `values`, the deepest first.
    #[inline(never)]
    pub fn push_all(&mut self, values: &[Word], roots: Roots) -> Attempt {
        let end = self.sp + values.len() as i64;
        if let Ok(end @ 1..) = usize::try_from(end) {
            if end > self.stack.len() {
                self.with_room(roots, values, |state| {
                    Ok(state.budget.extend_past(&mut state.stack, end - 1, Word::ZERO)?)
                })?;
            }
            let real = &values[values.len().saturating_sub(end)..];
            self.stack[end - real.len()..end].copy_from_slice(real);
        }
        self.sp = end;
        Ok(())
    }

    /// Opens a call that goes on at `point`.
    #[inline]
    pub fn push_return(&mut self, point: u32) -> Attempt {
        if self.returns.len() == self.returns.capacity() {
            self.reserve_frames(1, 0, &[])?;
        }
        self.returns.push(point);
        Ok(())
    }

    /// Makes room for more open calls, and more of their values.
    #[inline(never)]
    pub fn reserve_frames(&mut self, calls: usize, values: usize, roots: &[Word]) -> Attempt {
        self.with_room(Some(roots), &[], |Self { budget, returns, frames, .. }| {
            budget.reserve(returns, returns.len() + calls)?;
            Ok(budget.reserve(frames, frames.len() + values)?)
        })
    }
}
