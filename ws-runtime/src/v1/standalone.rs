//! A program as a whole process.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::{Limits, Program};

/// Runs on standard input and output, and reports a failure as a command would.
pub fn main(program: Program, limits: Limits) -> ExitCode {
    match program.run_stdio_within(limits) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever read the output has seen enough.
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            // If standard error is gone too, the status is all that can be said.
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
    }
}
