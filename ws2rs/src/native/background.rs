//! A build that goes on beside a run, in a process of its own that outlives the run just long
//! enough to tidy up.
//!
//! That builder is this command again. It reads a length and that much Rust, and if it fails it
//! prints the error as JSON.

use std::env;
use std::io::{self, Read, Write};
use std::process::{ChildStdin, Command, ExitCode, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use ws_build::__private::Diagnostic;

use super::built::Built;
use super::leash;
use super::recipe::Recipe;
use crate::report::Failure;

const BUILDER_FLAG: &str = "--ws2rs-builder";
/// The optimiser gets the stack that it has on a main thread.
const STACK_BYTES: usize = 8 << 20;

/// An error's message, notes and remedies.
type Complaint = (String, Vec<String>, Vec<String>);

/// Dropping it stops the build.
pub struct Background {
    worker: Option<io::Result<JoinHandle<io::Result<Option<Complaint>>>>>,
    link: Arc<Mutex<Link>>,
}

enum Link {
    Translating,
    Building { _leash: ChildStdin },
    Abandoned,
}

impl Background {
    pub fn start(recipe: Recipe) -> Self {
        let link = Arc::new(Mutex::new(Link::Translating));
        let shared = Arc::clone(&link);
        let worker = thread::Builder::new().stack_size(STACK_BYTES);
        Self { worker: Some(worker.spawn(move || build(recipe, &shared))), link }
    }

    /// How the build ended, the first time that it is asked after that.
    pub fn outcome(&mut self) -> Option<Result<(), Diagnostic>> {
        let has_ended = |worker: &mut io::Result<JoinHandle<_>>| {
            worker.as_ref().map_or(true, JoinHandle::is_finished)
        };
        let ended = self.worker.take_if(has_ended)?.and_then(|worker| {
            worker.join().unwrap_or_else(|_| Err(io::Error::other("the translator failed")))
        });
        let unstarted = |cause| (format!("cannot build the program: {cause}"), vec![], vec![]);
        let Some((message, notes, helps)) = ended.unwrap_or_else(|cause| Some(unstarted(cause)))
        else {
            return Some(Ok(()));
        };
        let error =
            notes.into_iter().fold(Diagnostic::error("toolchain", message), Diagnostic::note);
        Some(Err(helps.into_iter().fold(error, Diagnostic::help)))
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let has_builder = matches!(
            std::mem::replace(&mut *lock(&self.link), Link::Abandoned),
            Link::Building { .. }
        );
        if let Some(Ok(worker)) = self.worker.take().filter(|_| has_builder) {
            let _ = worker.join();
        }
    }
}

fn lock(link: &Mutex<Link>) -> MutexGuard<'_, Link> {
    link.lock().unwrap_or_else(PoisonError::into_inner)
}

fn build(recipe: Recipe, link: &Mutex<Link>) -> io::Result<Option<Complaint>> {
    let rust = match recipe.rust() {
        Ok(rust) => rust,
        Err(error) => {
            return Ok(Some((error.message().into(), error.notes().into(), error.helps().into())));
        }
    };
    let mut link = lock(link);
    if matches!(*link, Link::Abandoned) {
        return Ok(None);
    }
    // It shares standard error, so whoever waits for that to close waits for the tidying too.
    let mut command = Command::new(env::current_exe()?);
    command.args([BUILDER_FLAG, &recipe.fingerprint()]);
    let mut builder =
        leash::in_own_group(command.stdin(Stdio::piped()).stdout(Stdio::piped())).spawn()?;
    if let Some(mut pipe) = builder.stdin.take() {
        // A builder that cannot take this has failed, and says so below.
        let _ = pipe.write_all(&[&rust.len().to_le_bytes(), rust.as_bytes()].concat());
        *link = Link::Building { _leash: pipe };
    }
    drop(link);
    let ended = builder.wait_with_output()?;
    match serde_json::from_slice(&ended.stdout) {
        _ if ended.status.success() => Ok(None),
        Ok(complaint) => Ok(Some(complaint)),
        Err(_) => Err(io::Error::other(format!("the builder ended with {}", ended.status))),
    }
}

/// Does the builder's work, if this process was started as one.
pub fn serve_as_builder() -> Option<ExitCode> {
    let mut arguments = env::args_os().skip(1);
    arguments.next().filter(|flag| flag == BUILDER_FLAG)?;
    let fingerprint = arguments.next()?.into_string().ok()?;
    let Ok(rust) = receive_rust() else { return Some(ExitCode::FAILURE) };
    leash::put_on();
    let Err(failure) = Built::provide(&fingerprint, "", || Ok(rust.clone())) else {
        return Some(ExitCode::SUCCESS);
    };
    if let Failure::Error(error) = failure {
        let _ =
            serde_json::to_writer(io::stdout(), &(error.message(), error.notes(), error.helps()));
    }
    Some(ExitCode::FAILURE)
}

fn receive_rust() -> io::Result<String> {
    let mut length = [0; size_of::<usize>()];
    io::stdin().read_exact(&mut length)?;
    let length = usize::from_le_bytes(length);
    let rust = io::read_to_string(io::stdin().take(length as u64))?;
    if rust.len() == length { Ok(rust) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}
