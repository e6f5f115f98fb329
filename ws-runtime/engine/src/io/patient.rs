//! Standard streams that a parent process has set not to block.

use core::time::Duration;
use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::thread;

const FIRST_WAIT: Duration = Duration::from_micros(50);
const LONGEST_WAIT: Duration = Duration::from_millis(10);

/// A stream that waits where its inner one would block.
pub struct Patient<T>(pub T);

/// It sleeps, as the standard library has no safe way to wait for a descriptor.
fn wait_for<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let mut wait = FIRST_WAIT;
    loop {
        match attempt() {
            Err(cause) if cause.kind() == ErrorKind::WouldBlock => thread::sleep(wait),
            done => return done,
        }
        wait = LONGEST_WAIT.min(2 * wait);
    }
}

impl<T: Read> Read for Patient<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        wait_for(|| self.0.read(buffer))
    }
}

impl<T: BufRead> BufRead for Patient<T> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        // Asking again at the end would make a terminal wait for more.
        let is_at_end = wait_for(|| self.0.fill_buf().map(<[u8]>::is_empty))?;
        if is_at_end { Ok(&[]) } else { self.0.fill_buf() }
    }

    fn consume(&mut self, amount: usize) {
        self.0.consume(amount);
    }
}

impl<T: Write> Write for Patient<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        wait_for(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        wait_for(|| self.0.flush())
    }
}
