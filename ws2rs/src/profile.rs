//! `ws2rs profile`: a run on the standard streams, and its report in each form.

use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use inferno::flamegraph;
use serde_json::{Value, json};
use ws_engine::Patient;
use ws_syntax::{Diagnostic, Source};
use ws_tools::Terminal;
use ws_tools::profile::{Ending, Profile};

use crate::cli::{Format, Profiling};
use crate::files;
use crate::interrupt::Interrupt;
use crate::output::Output;
use crate::report::{Failure, Result};

const CHUNK_BYTES: usize = 64 << 10;
/// How long a wait for input may keep a Ctrl-C waiting.
const POLL: Duration = Duration::from_millis(50);

pub fn profile(request: Profiling) -> Result<ExitCode> {
    let program = files::load_standalone(&request.file, request.translation.into())?;
    let open = |path| {
        Output::new(Some(path), &request.file)?.sparing(program.sources().filter_map(Source::path))
    };
    let report_file = request.output.as_deref().map(open).transpose()?;
    let picture_file = request.flamegraph.as_deref().map(open).transpose()?;

    let has_input = !files::is_standard_stream(&request.file);
    let mut streams = Streams {
        has_input,
        chunks: None,
        interrupt: Interrupt::catch(),
        is_mid_line: false,
        is_closed: false,
    };
    let profile = ws_tools::profile::profile(program, request.limits.into(), &mut streams)?;

    let mut notes = String::from(if streams.is_mid_line { "\n" } else { "" });
    if let (Ending::Failed(error), Format::Human) = (&profile.ending, request.format) {
        notes += &format!("error: {error}\n\n");
    }
    let report = match request.format {
        Format::Human => profile.to_string(),
        Format::Json => format!("{}\n", json(&profile)),
    };
    match report_file {
        Some(file) => file.write(&report)?,
        None => notes += &report,
    }
    // If standard error is gone, there is nobody to tell.
    let _ = Patient(io::stderr()).write_all(if notes == "\n" { b"" } else { notes.as_bytes() });
    if let Some(file) = picture_file {
        file.write(picture(&profile, program.source.name())?)?;
    }
    let is_success = matches!(profile.ending, Ending::Finished) || streams.is_closed;
    Ok(if is_success { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn json(profile: &Profile) -> Value {
    let (ending, error) = match &profile.ending {
        Ending::Finished => ("finished", None),
        Ending::Failed(error) => ("failed", Some(error.to_string())),
        Ending::Interrupted => ("interrupted", None),
    };
    let subroutines = profile.subroutines.iter().map(|one| {
        json!({ "name": one.name, "calls": one.calls, "own": one.share.own, "total": one.share.total })
    });
    let lines = profile.lines.iter().map(|line| {
        json!({ "file": line.file, "line": line.number, "own": line.share.own, "total": line.share.total })
    });
    json!({
        "ending": ending,
        "error": error,
        "instructions": profile.instructions,
        "deepest_stack": profile.deepest_stack,
        "deepest_calls": profile.deepest_calls,
        "cells": profile.cells,
        "subroutines": subroutines.collect::<Value>(),
        "lines": lines.collect::<Value>(),
    })
}

fn picture(profile: &Profile, title: &str) -> Result<String> {
    // A label may spell anything, and in this format `;` parts the frames.
    let frame = |name: &String| name.replace(';', "\u{ff1b}").replace(' ', "\u{a0}");
    let folded = |(chain, count): &(Vec<String>, u64)| {
        format!("{} {count}", chain.iter().map(frame).collect::<Vec<String>>().join(";"))
    };
    let lines: Vec<String> = profile.stacks.iter().map(folded).collect();
    if lines.is_empty() {
        return Ok("<svg xmlns=\"http://www.w3.org/2000/svg\"><text y=\"20\">No instruction ran.</text></svg>\n".to_owned());
    }
    let mut options = flamegraph::Options::default();
    (options.title, options.count_name) = (title.to_owned(), "instructions".to_owned());
    options.deterministic = true;
    let mut svg = Vec::new();
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg).map_err(
        |cause| Diagnostic::error("io", format!("cannot draw the flame graph: {cause}")),
    )?;
    Ok(String::from_utf8_lossy(&svg).into_owned())
}

struct Streams {
    has_input: bool,
    /// A thread reads, so that a Ctrl-C is answered while it waits.
    chunks: Option<Receiver<io::Result<Vec<u8>>>>,
    interrupt: Interrupt,
    is_mid_line: bool,
    /// Whoever read the output has seen enough.
    is_closed: bool,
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
        match Output::STANDARD.write(bytes) {
            Err(Failure::ClosedPipe) => self.is_closed = true,
            written => written?,
        }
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
