//! The interpreter's side.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::time::Duration;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::process::ExitCode;
use std::time::Instant;

use ws_code::Listing;

use super::binary::BinaryWatch;
use super::stdout::CountedStdout;
use super::transcript::Transcript;
use crate::engine::Engine;
use crate::event::Event;
use crate::io::Patient;
use crate::limits::Limits;
use crate::streams::{Io, Sink};

/// More than the standard library's own buffer holds.
const BUFFER_BYTES: usize = 64 << 10;

/// A program in the interpreter, as a whole process.
pub struct Interpretation {
    /// The program.
    pub listing: Listing,
    /// Its limits.
    pub limits: Limits,
    /// Whether it reads standard input, or has no input.
    pub has_input: bool,
    /// Whether each instruction is printed to standard error.
    pub is_traced: bool,
    /// Whether it warns of output that looks binary.
    pub is_watched: bool,
    /// The most units of fuel between two pauses.
    pub slice: u64,
    /// Past this much input, there is no transcript.
    pub most_kept_bytes: usize,
}

impl Interpretation {
    /// Runs to the end, and reports a failure. At each pause, `observer` is given the time spent
    /// on computing, and the transcript if there is one.
    pub fn run(self, mut observer: impl FnMut(Duration, Option<&Transcript>)) -> ExitCode {
        let mut engine = Engine::interpreting(self.listing.into());
        engine.state_mut().set_limits(self.limits);
        if self.is_traced || io::stdout().is_terminal() {
            engine.state_mut().output.direct = Some(CountedStdout::write_directly);
        }
        CountedStdout::count().watch = self.is_watched.then(BinaryWatch::default);
        engine.start();

        let transcript = RefCell::new(Some(Transcript::default()));
        let room = self.most_kept_bytes;
        let mut recorder =
            BufReader::with_capacity(BUFFER_BYTES, Recorder { transcript: &transcript, room });
        let reader: &mut dyn BufRead =
            if self.has_input { &mut recorder } else { &mut io::empty() };
        let (mut computing, mut last_event) = (Duration::ZERO, Event::Yielded);
        let mut advance = |engine: &mut Engine| {
            if let Some(transcript) = &mut *transcript.borrow_mut() {
                transcript.output_bytes = CountedStdout::count().written;
            }
            observer(computing, transcript.borrow().as_ref());
            if self.is_traced && last_event != Event::NeedsInput {
                engine.trace();
            }
            let start = Instant::now();
            last_event = engine.advance(if self.is_traced { 0 } else { self.slice })?;
            computing += start.elapsed();
            Ok(last_event)
        };
        let mut writer = CountedStdout;
        CountedStdout::finish(engine.complete_by(
            &mut Io::new(reader, Sink::Writer(&mut writer)),
            &mut advance,
            &mut |_| {},
        ))
    }
}

/// Standard input, with every read written down.
struct Recorder<'a> {
    transcript: &'a RefCell<Option<Transcript>>,
    room: usize,
}

impl Read for Recorder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Nothing may stay behind in this process, where the executable would not find it.
        let mut stdin = Patient(io::stdin().lock());
        let read = stdin.fill_buf()?;
        let count = read.len().min(buffer.len());
        buffer[..count].copy_from_slice(&read[..count]);
        let is_whole = count == read.len();
        stdin.consume(count);

        let mut transcript = self.transcript.borrow_mut();
        match (&mut *transcript, self.room.checked_sub(count + size_of::<Vec<u8>>())) {
            (Some(transcript), Some(room)) if is_whole => {
                transcript.reads.push_back(buffer[..count].to_vec());
                self.room = room;
            }
            _ => *transcript = None,
        }
        Ok(count)
    }
}
