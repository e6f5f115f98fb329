//! The output buffer.

use std::io::{self, Write};

use crate::limits::Exceeded;
use crate::memory::Budget;

const BUFFER_BYTES: usize = 32 << 10;

/// Where output goes.
pub(crate) enum Sink<'a> {
    Writer(&'a mut dyn Write),
    /// The text of `run_str`, which counts toward the memory limit.
    Memory(&'a mut Vec<u8>),
}

pub(crate) enum WriteError {
    Io(io::Error),
    Limit(Exceeded),
}

#[derive(Default)]
pub(crate) struct Output {
    /// Empty until the first write, which many calls never make.
    buffer: Box<[u8]>,
    length: usize,
    /// Values below this are printed as one byte. Zero closes the fast path.
    pub plain_below: u64,
    pub flush_lines: bool,
}

impl Output {
    /// Buffers the character `code`, if it is one byte and there is room.
    #[inline(always)]
    pub fn put_plain(&mut self, code: u64) -> bool {
        let fits = code < self.plain_below && self.length < self.buffer.len();
        if fits {
            self.buffer[self.length] = code as u8;
            self.length += 1;
        }
        fits
    }

    #[inline]
    pub fn write(
        &mut self,
        bytes: &[u8],
        sink: &mut Sink,
        budget: &mut Budget,
    ) -> Result<(), WriteError> {
        match self.buffer.get_mut(self.length..self.length + bytes.len()) {
            Some(room) => {
                room.copy_from_slice(bytes);
                self.length += bytes.len();
            }
            None => self.write_overflowing(bytes, sink, budget)?,
        }
        if self.flush_lines && bytes.contains(&b'\n') {
            self.flush(sink, budget)?;
        }
        Ok(())
    }

    #[cold]
    fn write_overflowing(
        &mut self,
        bytes: &[u8],
        sink: &mut Sink,
        budget: &mut Budget,
    ) -> Result<(), WriteError> {
        if self.buffer.is_empty() {
            self.buffer = vec![0; BUFFER_BYTES].into();
        }
        for piece in bytes.chunks(BUFFER_BYTES) {
            self.flush(sink, budget)?;
            self.buffer[..piece.len()].copy_from_slice(piece);
            self.length = piece.len();
        }
        Ok(())
    }

    pub fn flush(&mut self, sink: &mut Sink, budget: &mut Budget) -> Result<(), WriteError> {
        if let Sink::Memory(text) = sink {
            budget.reserve(text, text.len() + self.length).map_err(WriteError::Limit)?;
        }
        self.deliver(sink)
    }

    /// The last flush of a run. It may pass the limit by one buffer, rather than lose output.
    pub fn finish(&mut self, sink: &mut Sink, budget: &mut Budget) -> Result<(), WriteError> {
        if let Sink::Memory(text) = sink {
            budget.release(text.capacity() as u64);
            if text.try_reserve_exact(self.length).is_err() {
                self.length = 0;
                return Err(WriteError::Limit(Exceeded::SystemMemory));
            }
        }
        self.deliver(sink)
    }

    fn deliver(&mut self, sink: &mut Sink) -> Result<(), WriteError> {
        // Taken first: a writer that fails may have accepted a part, which must not be repeated.
        let pending = &self.buffer[..std::mem::take(&mut self.length)];
        match sink {
            _ if pending.is_empty() => {}
            Sink::Memory(text) => text.extend_from_slice(pending),
            Sink::Writer(writer) => write_through(*writer, pending).map_err(WriteError::Io)?,
        }
        Ok(())
    }
}

fn write_through(writer: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    writer.write_all(bytes)?;
    loop {
        match writer.flush() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
