//! This command, started again to do one job. If that fails, it prints the error as JSON.

use std::process::{Child, Command, Stdio};
use std::{env, io};

use ws_syntax::Diagnostic;

use super::leash;

/// An error's message, notes and remedies.
type Complaint = (String, Vec<String>, Vec<String>);

#[derive(Clone, Copy)]
pub enum Job {
    Program,
    Runtime,
}

impl Job {
    pub fn flag(self) -> &'static str {
        match self {
            Self::Program => "--ws2rs-builder",
            Self::Runtime => "--ws2rs-runtime-builder",
        }
    }

    pub fn command(self) -> io::Result<Command> {
        let mut command = Command::new(env::current_exe()?);
        leash::in_own_group(&mut command).arg(self.flag()).stdout(Stdio::piped());
        // Job tokens that it took from a `make` would be lost with it, or be held after the run.
        for jobserver in ["MAKEFLAGS", "MFLAGS", "CARGO_MAKEFLAGS"] {
            command.env_remove(jobserver);
        }
        // An install that is killed with its run can leave the toolchain broken.
        command.env("RUSTUP_AUTO_INSTALL", "0");
        Ok(command)
    }
}

/// Waits for a helper to end.
pub fn outcome(helper: Child) -> Result<(), Diagnostic> {
    let ended = helper.wait_with_output().map_err(|cause| unstarted(&cause))?;
    if ended.status.success() {
        return Ok(());
    }
    let (message, notes, helps): Complaint =
        serde_json::from_slice(&ended.stdout).map_err(|_| {
            unstarted(&io::Error::other(format!("the builder ended with {}", ended.status)))
        })?;
    let error = notes.into_iter().fold(Diagnostic::error("toolchain", message), Diagnostic::note);
    Err(helps.into_iter().fold(error, Diagnostic::help))
}

pub fn unstarted(cause: &io::Error) -> Diagnostic {
    Diagnostic::error("toolchain", format!("cannot build the program: {cause}"))
}
