//! The standard streams, as the terminal of a run that `ws-tools` drives.

use std::io::{self, IsTerminal, Read, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use ws_engine::{BinaryWatch, Patient};
use ws_syntax::{Diagnostic, Unit};
use ws_tools::{Ending, Response, Terminal};

use crate::interrupt::Interrupt;
use crate::output::Output;
use crate::report::{Failure, Result};

const CHUNK_BYTES: usize = 64 << 10;
/// How long a wait for input may keep a Ctrl-C waiting.
const POLL: Duration = Duration::from_millis(50);

/// Whether a run is to warn of output that looks binary: it goes to a file or a pipe, and as UTF-8
/// only for lack of a choice.
pub fn is_watched(program: &Unit) -> bool {
    program.options.io.is_none() && !program.is_dialect() && !io::stdout().is_terminal()
}

pub struct Streams {
    has_input: bool,
    /// A thread reads, so that a Ctrl-C is answered while it waits.
    chunks: Option<Receiver<io::Result<Vec<u8>>>>,
    interrupt: Interrupt,
    is_mid_line: bool,
    /// Whoever read the output has seen enough.
    is_closed: bool,
    watch: Option<BinaryWatch>,
}

impl Streams {
    /// `has_input` says whether standard input is still there for the program.
    pub fn new(program: &Unit, has_input: bool) -> Self {
        let watch = is_watched(program).then(BinaryWatch::default);
        let interrupt = Interrupt::catch();
        Self { has_input, chunks: None, interrupt, is_mid_line: false, is_closed: false, watch }
    }

    /// Writes to standard error, from the start of a line.
    pub fn note(&mut self, text: &str) {
        if !text.is_empty() {
            let start = if std::mem::take(&mut self.is_mid_line) { "\n" } else { "" };
            // If standard error is gone, there is nobody to tell.
            let _ = Patient(io::stderr()).write_all(format!("{start}{text}").as_bytes());
        }
    }

    /// Says what there is to say of the output, and gives the exit status.
    pub fn finish(mut self, ending: &Ending) -> ExitCode {
        self.note(self.watch.and_then(BinaryWatch::warning).unwrap_or_default());
        let is_success = matches!(ending, Ending::Finished) || self.is_closed;
        if is_success { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}

impl Terminal for Streams {
    type Error = Failure;

    fn take_interrupt(&mut self) -> bool {
        self.is_closed || self.interrupt.take()
    }

    fn read_input(&mut self) -> Result<Option<Vec<u8>>> {
        while self.has_input {
            match self.chunks.get_or_insert_with(start_reading).recv_timeout(POLL) {
                Ok(Ok(chunk)) => return Ok(Some(chunk)),
                Ok(Err(cause)) => {
                    return Err(Diagnostic::io("read", "<stdin>".as_ref(), &cause).into());
                }
                Err(RecvTimeoutError::Disconnected) => self.has_input = false,
                Err(RecvTimeoutError::Timeout) if self.interrupt.take() => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Ok(Some(Vec::new()))
    }

    fn write(&mut self, bytes: &[u8]) -> Result {
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        if let Some(watch) = &mut self.watch {
            watch.see(bytes);
        }
        match Output::STANDARD.write(bytes) {
            Err(Failure::ClosedPipe) => self.is_closed = true,
            written => written?,
        }
        Ok(())
    }

    fn ask(&mut self, prompt: &str, mistake: Option<&str>) -> Result<Response> {
        if !(self.has_input && io::stdin().is_terminal() && io::stderr().is_terminal()) {
            return Ok(Response::Nobody);
        }
        let mistake = mistake.map(|mistake| format!("error: {mistake}\n")).unwrap_or_default();
        self.note(&(mistake + prompt));
        // A terminal hands over one line at a time.
        let response = match self.read_input()? {
            Some(line) if !line.is_empty() => {
                return Ok(Response::Line(String::from_utf8_lossy(&line).into_owned()));
            }
            Some(_) => Response::Nobody,
            None => Response::Interrupted,
        };
        self.is_mid_line = true;
        Ok(response)
    }

    fn tell(&mut self, call: &str) -> Result {
        self.note(&format!("{call}\n"));
        Ok(())
    }
}

/// The channel closes at the end of the input.
fn start_reading() -> Receiver<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::sync_channel(0);
    thread::spawn(move || {
        let mut buffer = vec![0; CHUNK_BYTES];
        loop {
            let chunk =
                Patient(io::stdin()).read(&mut buffer).map(|length| buffer[..length].to_vec());
            if chunk.as_ref().is_ok_and(Vec::is_empty) || sender.send(chunk).is_err() {
                break;
            }
        }
    });
    receiver
}
