//! Output that the host has not been given yet.

use alloc::vec::Vec;

use crate::budget::Budget;
use crate::error::Attempt;
use crate::limits::Exceeded;

/// With this much in the buffer, running code yields at its next poll.
const FULL_BYTES: usize = 32 << 10;
const LEAST_BYTES: usize = 256;

/// Writes at once, for output that must not wait for a poll.
pub(crate) type DirectWriter = fn(&[u8]) -> Attempt;

#[derive(Clone, Default)]
pub(crate) struct Output {
    buffer: Vec<u8>,
    /// Values below this are printed as one byte. Zero closes the fast path.
    pub plain_below: u64,
    /// Where each line goes as soon as it ends, as on a terminal.
    pub direct: Option<DirectWriter>,
}

impl Output {
    /// Buffers the character `code`, if it is one byte and there is room.
    #[inline(always)]
    pub fn put_plain(&mut self, code: u64) -> bool {
        let fits = code < self.plain_below && self.buffer.len() != self.buffer.capacity();
        if fits {
            self.buffer.push(code as u8);
        }
        fits
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Exceeded> {
        if bytes.len() > self.buffer.capacity() - self.buffer.len() {
            self.grow(bytes.len())?;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    #[cold]
    fn grow(&mut self, count: usize) -> Result<(), Exceeded> {
        let step = self.buffer.len().clamp(LEAST_BYTES, FULL_BYTES / 4);
        self.buffer.try_reserve_exact(count.max(step)).map_err(|_| Exceeded::SystemMemory)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.buffer.is_empty()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.buffer.len() >= FULL_BYTES
    }

    /// What the buffer holds beyond the size that is free of charge.
    pub fn excess(&self) -> u64 {
        self.buffer.len().saturating_sub(FULL_BYTES) as u64
    }

    /// Hands the buffer to `writer`, and empties it whatever happens: a writer that fails or
    /// panics may have accepted a part, which must not be repeated.
    pub fn drain(&mut self, writer: impl FnOnce(&[u8]) -> Attempt) -> Attempt {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let mut pending = core::mem::take(&mut self.buffer);
        let written = writer(&pending);
        pending.clear();
        pending.shrink_to(FULL_BYTES + FULL_BYTES / 4);
        self.buffer = pending;
        written
    }

    /// Puts output that was collected back before what waits.
    pub fn put_back(&mut self, mut earlier: Vec<u8>) {
        earlier.append(&mut self.buffer);
        self.buffer = earlier;
    }

    /// Moves the buffer to `text`, which counts toward the limit. If that refuses, the buffer is
    /// left for [`Self::finish_into`].
    pub fn collect_into(&mut self, text: &mut Vec<u8>, budget: &mut Budget) -> Attempt {
        budget.reserve(text, text.len() + self.buffer.len())?;
        self.drain(|pending| {
            text.extend_from_slice(pending);
            Ok(())
        })
    }

    /// The last move of a run. It may pass the limit by one buffer, rather than lose output.
    #[inline]
    pub fn finish_into(&mut self, text: &mut Vec<u8>, budget: &mut Budget) -> Attempt {
        self.drain(|pending| {
            // An instance comes here after every call, so the text should grow by doubling if it can.
            let _ = budget.reserve(text, text.len() + pending.len());
            let capacity = text.capacity();
            text.try_reserve_exact(pending.len()).map_err(|_| Exceeded::SystemMemory)?;
            budget.record((text.capacity() - capacity) as u64);
            text.extend_from_slice(pending);
            Ok(())
        })
    }
}
