//! Diagnostics to the terminal or to an editor, and the exit status that follows.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::AutoStream;
use anstream::stream::{AsLockedWrite, RawStream};
use clap::CommandFactory;
use clap::builder::StyledStr;
use clap::error::ErrorKind;
use serde_json::json;
use ws_engine::Patient;
use ws_syntax::{Diagnostic, Outcome};

use crate::cli::Cli;

const WRONG_USAGE: u8 = 2;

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
                return explain_usage(&named_command().error(ErrorKind::ArgumentConflict, message));
            }
            Self::ClosedPipe => return ExitCode::SUCCESS,
        }
        ExitCode::FAILURE
    }
}

/// The subcommand that the first argument names, or else the whole command.
fn named_command() -> clap::Command {
    let mut whole = Cli::command();
    whole.build();
    env::args_os().nth(1).and_then(|name| whole.find_subcommand(name).cloned()).unwrap_or(whole)
}

/// Prints the help, the version or a mistake of usage. Clap would give up at a stream that is full.
pub fn explain_usage(usage: &clap::Error) -> ExitCode {
    fn write(stream: impl RawStream + AsLockedWrite, text: &StyledStr) -> io::Result<()> {
        let is_plain = AutoStream::choice(&stream) == anstream::ColorChoice::Never;
        let text = if is_plain { text.to_string() } else { text.ansi().to_string() };
        let mut stream = Patient(AutoStream::always(stream));
        stream.write_all(text.as_bytes()).and_then(|()| stream.flush())
    }
    if usage.use_stderr() {
        let _ = write(io::stderr(), &usage.render());
        return ExitCode::from(WRONG_USAGE);
    }
    match write(io::stdout(), &usage.render()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => Failure::of_writing(None, &cause).report(),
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
