//! A program as a whole process.

use crate::io::Patient;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::{Error, Limits, Program};

/// Runs on standard input and output, and reports a failure as a command would.
pub fn main(program: Program, limits: Limits) -> ExitCode {
    report(program.run_stdio_within(limits))
}

/// Like [`main`], for a program that traces itself, whose output must keep pace with the trace.
pub fn traced_main(program: Program, limits: Limits) -> ExitCode {
    report(super::run_stdio(super::Runner::of(program), limits, true))
}

pub(crate) fn report(outcome: Result<(), Error>) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever read the output has seen enough.
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            // If standard error is gone too, the status is all that can be said.
            let _ = writeln!(Patient(io::stderr()), "error: {error}");
            ExitCode::FAILURE
        }
    }
}
