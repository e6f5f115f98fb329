//! The executable's side.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};
use std::process::ExitCode;

use super::binary::BinaryWatch;
use super::stdout::CountedStdout;
use super::transcript::Transcript;
use crate::blocking::main;
use crate::io::LazyStdin;
use crate::{Limits, Program};

/// Stands before the path of a transcript, which the executable removes.
pub const TAKE_OVER_FLAG: &str = "--ws2rs-take-over";
/// Comes first, if the executable is to warn of output that looks binary.
pub const WATCH_FLAG: &str = "--ws2rs-watch-output";

/// The `main` of an executable that the command builds.
pub fn resuming_main(program: Program, limits: Limits) -> ExitCode {
    let mut arguments = std::env::args_os().skip(1).peekable();
    let is_watched = arguments.next_if(|flag| flag == WATCH_FLAG).is_some();
    CountedStdout::count().watch = is_watched.then(BinaryWatch::default);
    let path = arguments.next().filter(|flag| flag == TAKE_OVER_FLAG).and(arguments.next());
    match path.map(|path| take_transcript(&path)) {
        None if is_watched => take_over(program, limits, Transcript::default()),
        None => main(program, limits),
        Some(Ok(transcript)) => take_over(program, limits, transcript),
        Some(Err(cause)) => {
            let _ = writeln!(io::stderr(), "error: cannot take over the run: {cause}");
            ExitCode::FAILURE
        }
    }
}

fn take_transcript(path: &OsStr) -> io::Result<Transcript> {
    let transcript = Transcript::read_from(BufReader::new(File::open(path)?))?;
    // The cache clears away what is left.
    let _ = fs::remove_file(path);
    Ok(transcript)
}

fn take_over(program: Program, limits: Limits, transcript: Transcript) -> ExitCode {
    CountedStdout::count().to_drop = transcript.output_bytes;
    let input = Replay { reads: transcript.reads, taken: 0, rest: LazyStdin::default() };
    let mut machine = program.machine(input, CountedStdout).limits(limits);
    if io::stdout().is_terminal() {
        machine.state_mut().output.direct = Some(CountedStdout::write_directly);
    }
    CountedStdout::finish(machine.run())
}

/// The reads of a transcript, and then standard input.
struct Replay {
    reads: VecDeque<Vec<u8>>,
    /// Of the first read.
    taken: usize,
    rest: LazyStdin,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        if count > 0 {
            self.consume(count);
        }
        Ok(count)
    }
}

impl BufRead for Replay {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.reads.front().map(Vec::len) {
            None => self.rest.fill_buf(),
            Some(0) => {
                self.reads.pop_front();
                Ok(&[])
            }
            Some(_) => Ok(&self.reads[0][self.taken..]),
        }
    }

    fn consume(&mut self, amount: usize) {
        let Some(first) = self.reads.front() else { return self.rest.consume(amount) };
        self.taken += amount;
        if self.taken == first.len() {
            self.reads.pop_front();
            self.taken = 0;
        }
    }
}
