//! A copy of the reader's buffer, so that a character costs no dynamic call.

use std::io::{self, BufRead};

const CHUNK_BYTES: usize = 8 << 10;

/// The reader is only told of bytes that the program really took, so the rest stay in it.
#[derive(Default)]
pub(crate) struct Input {
    chunk: Vec<u8>,
    taken: usize,
    /// The reader's buffer held more than the chunk, so a refill cannot wait.
    more_buffered: bool,
    /// Bytes below this are characters by themselves. Zero closes the fast path.
    pub plain_below: u32,
}

impl Input {
    #[inline(always)]
    pub fn take_plain(&mut self) -> Option<u8> {
        let chunk = self.chunk.as_slice();
        if self.taken < chunk.len() && (chunk[self.taken] as u32) < self.plain_below {
            self.taken += 1;
            return Some(chunk[self.taken - 1]);
        }
        None
    }

    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.chunk[self.taken..]
    }

    #[inline]
    pub fn take(&mut self, count: usize) {
        self.taken += count;
    }

    pub fn refill_may_wait(&self) -> bool {
        !self.more_buffered
    }

    /// Fetches the next chunk, which is empty at the end of the input.
    pub fn refill(&mut self, reader: &mut dyn BufRead) -> io::Result<()> {
        self.release(reader);
        loop {
            match reader.fill_buf() {
                Ok(buffered) => {
                    self.more_buffered = buffered.len() > CHUNK_BYTES;
                    self.chunk.extend_from_slice(&buffered[..buffered.len().min(CHUNK_BYTES)]);
                    return Ok(());
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Tells the reader what was taken, and forgets the copy.
    pub fn release(&mut self, reader: &mut dyn BufRead) {
        if self.taken > 0 {
            reader.consume(self.taken);
        }
        self.chunk.clear();
        self.taken = 0;
        self.more_buffered = false;
    }
}
