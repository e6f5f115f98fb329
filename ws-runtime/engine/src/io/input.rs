//! Input that has arrived and has not been read.

use crate::budget::exact_copy;
use alloc::vec::Vec;

use crate::budget::Budget;
use crate::limits::Exceeded;

/// A buffer of this size is not counted toward the memory limit.
const FREE_BYTES: usize = 16 << 10;

#[derive(Default)]
pub(crate) struct Input {
    buffer: Vec<u8>,
    taken: usize,
    /// The `inum` that waits has found no line feed in this many unread bytes.
    pub searched: usize,
    /// What comes next is the rest of a line that has been refused.
    pub drops_line: bool,
    /// Nothing more will come.
    pub is_closed: bool,
    /// The end holds for one read only.
    pub may_reopen: bool,
    /// Bytes below this are characters by themselves. Zero closes the fast path.
    pub plain_below: u32,
}

impl Clone for Input {
    fn clone(&self) -> Self {
        Self { buffer: exact_copy(&self.buffer), ..*self }
    }
}

impl Input {
    #[inline(always)]
    pub fn take_plain(&mut self) -> Option<u8> {
        let buffer = self.buffer.as_slice();
        if self.taken < buffer.len() && (buffer[self.taken] as u32) < self.plain_below {
            self.taken += 1;
            return Some(buffer[self.taken - 1]);
        }
        None
    }

    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }

    #[inline]
    pub fn take(&mut self, count: usize) {
        self.taken += count;
    }

    pub fn append(&mut self, mut bytes: &[u8], budget: &mut Budget) -> Result<(), Exceeded> {
        if self.drops_line {
            let line_feed = bytes.iter().position(|&byte| byte == b'\n');
            bytes = line_feed.map_or(&[], |end| &bytes[end + 1..]);
            self.drops_line = line_feed.is_none();
        }
        // Moving the unread bytes costs no more than reading the others did.
        if self.taken >= self.unread().len() {
            self.buffer.drain(..core::mem::take(&mut self.taken));
        }
        let (length, capacity) = (self.buffer.len() + bytes.len(), self.buffer.capacity());
        if length > capacity {
            let charged = self.bytes();
            budget.check((length.saturating_sub(FREE_BYTES) as u64).saturating_sub(charged))?;
            let spare = usize::try_from(budget.available() / 2).unwrap_or(usize::MAX);
            let target = length.max(capacity + capacity.min(spare));
            let reserved = self.buffer.try_reserve_exact(target - self.buffer.len());
            reserved.map_err(|_| Exceeded::SystemMemory)?;
            budget.record(self.bytes() - charged);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    /// Forgets the last `count` unread bytes.
    #[cfg(feature = "std")]
    pub fn retract(&mut self, count: usize) {
        self.buffer.truncate(self.buffer.len() - count);
    }

    /// Gives back the memory of what has been read, if it was charged.
    pub fn shrink(&mut self, budget: &mut Budget) {
        if self.bytes() > 0 {
            budget.release(self.bytes());
            self.buffer.drain(..core::mem::take(&mut self.taken));
            self.buffer.shrink_to_fit();
            budget.record(self.bytes());
        }
    }

    /// What it has been charged for.
    pub fn bytes(&self) -> u64 {
        self.buffer.capacity().saturating_sub(FREE_BYTES) as u64
    }
}
