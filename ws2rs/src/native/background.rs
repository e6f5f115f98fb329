//! A build that goes on beside a run, in a process of its own. That keeps its memory apart from
//! the run's, and it outlives the run just long enough to tidy up.
//!
//! That builder is this command again, with the run's arguments. As the program may have come from
//! a stream, it reads a length and that much of the program's text.
//!
//! It never has rustup install a toolchain, and the run never waits for the cache.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{ChildStdin, Stdio};
use std::thread::{self, JoinHandle};
use std::{env, iter};

use clap::Parser;
use ws_syntax::{Diagnostic, Source};

use super::built::Built;
use super::helper::{self, Job};
use super::leash;
use super::recipe::Recipe;
use crate::cli::{Cli, Command};
use crate::report::Result;

type Outcome = std::result::Result<(), Diagnostic>;

/// Dropping it stops the build.
pub struct Background {
    leash: Option<ChildStdin>,
    watcher: Option<JoinHandle<Outcome>>,
}

impl Background {
    pub fn start(recipe: Recipe) -> Result<Self> {
        Self::spawn(recipe).map_err(|cause| helper::unstarted(&cause).into())
    }

    fn spawn(recipe: Recipe) -> io::Result<Self> {
        // It shares standard error, so whoever waits for that to close waits for the tidying too.
        let mut command = Job::Program.command()?;
        command.arg(recipe.fingerprint()).args(env::args_os().skip(1));
        let mut builder = command.stdin(Stdio::piped()).spawn()?;
        let mut leash = builder.stdin.take();
        if let Some(pipe) = &mut leash {
            // A builder that cannot take this has failed, and the watcher says so.
            let _ = send(recipe.program.source, pipe);
        }
        let watcher = thread::Builder::new().spawn(move || helper::outcome(builder))?;
        Ok(Self { leash, watcher: Some(watcher) })
    }

    /// How the build ended, the first time that it is asked after that.
    pub fn outcome(&mut self) -> Option<Outcome> {
        self.watcher.take_if(|watcher| watcher.is_finished())?.join().ok()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        drop(self.leash.take());
        if let Some(watcher) = self.watcher.take() {
            let _ = watcher.join();
        }
    }
}

/// The builder's work. Its arguments are the recipe's fingerprint, and then those of the run.
pub(super) fn build(mut arguments: impl Iterator<Item = OsString>) -> Result {
    let fingerprint = arguments.next().unwrap_or_default().to_string_lossy().into_owned();
    let command_line = Cli::try_parse_from(iter::once("ws2rs".into()).chain(arguments));
    let Ok(Cli { command: Some(Command::Run { program, .. }), .. }) = command_line else {
        return Err(helper::unstarted(&io::ErrorKind::InvalidInput.into()).into());
    };
    let (text, is_file) = receive(&mut io::stdin()).map_err(|cause| helper::unstarted(&cause))?;
    leash::put_on();
    let recipe = leash::abandonable(|| Recipe::of_text(program, text, is_file));
    let Some(recipe) = recipe.filter(|recipe| recipe.fingerprint() == fingerprint) else {
        return Err(Diagnostic::error("toolchain", "a file has changed since the run began").into());
    };
    let translate = || Ok(leash::abandonable(|| recipe.rust())?);
    Built::provide(&fingerprint, "", translate).map(drop)
}

fn send(source: &Source, pipe: &mut impl Write) -> io::Result<()> {
    pipe.write_all(&[source.path().is_some().into()])?;
    pipe.write_all(&source.text().len().to_le_bytes())?;
    pipe.write_all(source.text().as_bytes())
}

/// Gives the text, and whether it is that of a regular file.
fn receive(pipe: &mut impl Read) -> io::Result<(String, bool)> {
    let (mut is_file, mut length) = ([0], [0; size_of::<usize>()]);
    pipe.read_exact(&mut is_file)?;
    pipe.read_exact(&mut length)?;
    let length = usize::from_le_bytes(length);
    let text = io::read_to_string(pipe.take(length as u64))?;
    if text.len() < length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok((text, is_file == [1]))
}
