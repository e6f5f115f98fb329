//! Standard input, locked only by a program that reads it.

use std::io::{self, BufRead, Read, StdinLock};

use super::Patient;

/// Lets a program that only prints run while another thread waits for input.
#[derive(Default)]
pub(crate) struct LazyStdin(Option<Patient<StdinLock<'static>>>);

impl LazyStdin {
    fn locked(&mut self) -> &mut Patient<StdinLock<'static>> {
        self.0.get_or_insert_with(|| Patient(io::stdin().lock()))
    }
}

impl Read for LazyStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.locked().read(buffer)
    }
}

impl BufRead for LazyStdin {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.locked().fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.locked().consume(amount);
    }
}
