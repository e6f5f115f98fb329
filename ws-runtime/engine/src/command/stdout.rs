//! Standard output, with a count of what has gone to it.

use crate::io::Patient;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::binary::BinaryWatch;
use crate::Error;
use crate::blocking::report;
use crate::error::Attempt;
use crate::streams::write_through;

/// There is one standard output, and so one count.
static COUNT: Mutex<Count> = Mutex::new(Count { written: 0, to_drop: 0, watch: None });

pub(super) struct Count {
    pub written: u64,
    /// What comes next has been written by another engine.
    pub to_drop: u64,
    /// It sees what is dropped too, as only the engine that ends the run gives its warning.
    pub watch: Option<BinaryWatch>,
}

pub(super) struct CountedStdout;

impl CountedStdout {
    pub fn count() -> MutexGuard<'static, Count> {
        COUNT.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Reports how the run has ended, and what the watch has seen.
    pub fn finish(outcome: Result<(), Error>) -> ExitCode {
        if let Some(warning) = Self::count().watch.and_then(BinaryWatch::warning) {
            // If standard error is gone, there is nobody to tell.
            let _ = Patient(io::stderr()).write_all(warning.as_bytes());
        }
        report(outcome)
    }

    pub fn write_directly(bytes: &[u8]) -> Attempt {
        write_through(&mut Self, bytes)
    }
}

impl Write for CountedStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut count = Self::count();
        if let Some(watch) = &mut count.watch {
            watch.see(bytes);
        }
        let dropped = count.to_drop.min(bytes.len() as u64);
        count.to_drop -= dropped;
        Patient(io::stdout()).write_all(&bytes[dropped as usize..])?;
        count.written += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Patient(io::stdout()).flush()
    }
}
