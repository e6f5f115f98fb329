//! Diagnostics to the terminal or to an editor, and the exit status that follows.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::AutoStream;
use clap::CommandFactory;
use clap::error::ErrorKind;
use serde_json::json;
use ws_engine::Patient;
use ws_syntax::{Diagnostic, Outcome};

use crate::cli::Cli;

/// Why a command stops early.
pub enum Failure {
    Error(Diagnostic),
    /// Errors that have been printed.
    Reported,
    Usage(&'static str),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

pub type Result<T = ()> = std::result::Result<T, Failure>;

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error)
    }
}

impl Failure {
    /// For a file, or else standard output.
    pub fn of_writing(path: Option<&Path>, cause: &io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Diagnostic::io("write", path.unwrap_or(Path::new("<stdout>")), cause).into(),
        }
    }

    pub fn report(self) -> ExitCode {
        match self {
            Self::Error(error) => print(&error),
            Self::Reported => {}
            Self::Usage(message) => {
                Cli::command().error(ErrorKind::ArgumentConflict, message).exit()
            }
            Self::ClosedPipe => return ExitCode::SUCCESS,
        }
        ExitCode::FAILURE
    }
}

/// Prints the diagnostics, and gives the result unless one of them is an error.
pub fn accept<T>(outcome: Outcome<T>) -> Result<T> {
    outcome.diagnostics.iter().for_each(print);
    let has_failed = outcome.diagnostics.iter().any(Diagnostic::is_error);
    outcome.value.filter(|_| !has_failed).ok_or(Failure::Reported)
}

pub fn print(diagnostic: &Diagnostic) {
    let wants_colour = env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let text = diagnostic.render(wants_colour && is_terminal()) + "\n\n";
    // If standard error is gone, the exit status is all that can be said.
    let _ = Patient(AutoStream::always(io::stderr())).write_all(text.as_bytes());
}

/// Says what the command is doing, or waiting for.
pub fn note(text: &str) {
    let _ = writeln!(Patient(io::stderr()), "{text}");
}

/// Whether standard error understands escape sequences. A Windows console is asked to.
pub fn is_terminal() -> bool {
    io::stderr().is_terminal()
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
        && AutoStream::always(io::stderr()).current_choice() == anstream::ColorChoice::AlwaysAnsi
}

pub fn json_line(diagnostic: &Diagnostic) -> String {
    let span = diagnostic.span();
    let object = json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code(),
        "message": diagnostic.message(),
        "file": diagnostic.file(),
        "line": span.map(|span| span.start.line),
        "column": span.map(|span| span.start.column),
        "end_line": span.map(|span| span.end.line),
        "end_column": span.map(|span| span.end.column),
        "notes": diagnostic.notes(),
        "help": diagnostic.helps(),
        "rendered": diagnostic.render(false),
    });
    format!("{object}\n")
}
