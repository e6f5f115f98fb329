//! A reader and a writer that may block, lent to one run.

use alloc::vec::Vec;
use std::io::{self, BufRead, Write};

use crate::error::{Attempt, Fault};
use crate::state::{Roots, State};

const CHUNK_BYTES: usize = 8 << 10;

/// Where output goes.
pub(crate) enum Sink<'a> {
    Writer(&'a mut dyn Write),
    /// The text of `run_str`, which counts toward the memory limit.
    Memory(&'a mut Vec<u8>),
}

/// The host's reader and writer, lent to one run.
pub struct Io<'a> {
    reader: &'a mut dyn BufRead,
    sink: Sink<'a>,
    /// This many bytes at the end of the machine's input are a copy of the reader's buffer. The
    /// reader is only told of those that the program needed, so the rest stay in it.
    copied: usize,
    /// The reader's buffer held more than was copied, so a refill cannot wait.
    has_more: bool,
}

impl<'a> Io<'a> {
    pub(crate) fn new(reader: &'a mut dyn BufRead, sink: Sink<'a>) -> Self {
        Self { reader, sink, copied: 0, has_more: false }
    }

    /// Fetches more for a read that has used all that there is. `roots` are as for the state.
    pub(crate) fn refill(&mut self, state: &mut State, roots: Roots) -> Attempt {
        if !self.has_more {
            self.flush(state, roots)?;
        }
        if self.copied > 0 {
            self.reader.consume(core::mem::take(&mut self.copied));
        }
        loop {
            let buffered = match self.reader.fill_buf() {
                Ok(buffered) => buffered,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
                Err(cause) => return Err(Fault::io("read the input", cause).into()),
            };
            let chunk = &buffered[..buffered.len().min(CHUNK_BYTES)];
            state.feed(chunk, roots)?;
            (state.input.is_closed, state.input.may_reopen) = (chunk.is_empty(), true);
            (self.copied, self.has_more) = (chunk.len(), buffered.len() > chunk.len());
            return Ok(());
        }
    }

    /// Tells the reader what was taken, and forgets the rest of the copy.
    pub(crate) fn release(&mut self, state: &mut State) {
        let copied = core::mem::take(&mut self.copied);
        let untouched = copied.min(state.input.unread().len());
        state.input.retract(untouched);
        state.input.is_closed = false;
        if copied > untouched {
            self.reader.consume(copied - untouched);
        }
    }

    pub(crate) fn flush(&mut self, state: &mut State, roots: Roots) -> Attempt {
        match &mut self.sink {
            Sink::Writer(writer) => state.output.drain(|pending| write_through(*writer, pending)),
            Sink::Memory(text) => state.collect_output(text, roots),
        }
    }

    /// The last flush of a run.
    pub(crate) fn finish(&mut self, state: &mut State) -> Attempt {
        let Sink::Memory(text) = &mut self.sink else { return self.flush(state, None) };
        let finished = state.output.finish_into(text, &mut state.budget);
        state.budget.release(text.capacity() as u64);
        finished
    }
}

pub(crate) fn write_through(writer: &mut dyn Write, bytes: &[u8]) -> Attempt {
    let written = writer.write_all(bytes).and_then(|()| {
        loop {
            match writer.flush() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    });
    written.map_err(|cause| Fault::io("write the output", cause).into())
}
