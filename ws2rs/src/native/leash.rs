//! Ties a background build to the run that wants it.
//!
//! The run holds the other end of this process's standard input. However the run ends, the system
//! closes that. The tool that is running is then killed, and the build fails and tidies up.

use std::io;
use std::process::{self, Command, Output};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

static LEASH: Mutex<Leash> = Mutex::new(Leash::Off);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Leash {
    Off,
    On {
        tool: Option<u32>,
    },
    /// On, with nothing to kill or to tidy.
    Slack,
    Cut,
}

fn leash() -> MutexGuard<'static, Leash> {
    LEASH.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn put_on() {
    *leash() = Leash::On { tool: None };
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        let mut held = leash();
        match std::mem::replace(&mut *held, Leash::Cut) {
            Leash::On { tool: Some(tool) } => kill_family(tool),
            Leash::Slack => process::exit(1),
            _ => {}
        }
    });
}

pub fn is_on() -> bool {
    *leash() != Leash::Off
}

/// Does work that cannot be interrupted, and ends the process if the run goes meanwhile.
/// The caller must hold no draft, as that would be left behind.
pub fn abandonable<T>(work: impl FnOnce() -> T) -> T {
    let mut held = leash();
    let before = std::mem::replace(&mut *held, Leash::Slack);
    if before == Leash::Cut {
        process::exit(1);
    }
    drop(held);
    let done = work();
    *leash() = before;
    done
}

/// Fails once the run has gone.
pub fn check() -> io::Result<()> {
    if *leash() == Leash::Cut { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
}

/// Runs a tool whose output is piped to its end, or until the run has gone.
pub fn output(command: &mut Command) -> io::Result<Output> {
    let mut held = leash();
    let child = match *held {
        Leash::Off => command.spawn()?,
        Leash::Cut => return Err(io::ErrorKind::Interrupted.into()),
        Leash::On { .. } | Leash::Slack => {
            let child = in_own_group(command).spawn()?;
            *held = Leash::On { tool: Some(child.id()) };
            child
        }
    };
    drop(held);
    let output = child.wait_with_output();
    if let Leash::On { tool } = &mut *leash() {
        *tool = None;
    }
    output
}

/// Keeps Ctrl-C from the process, and lets it be killed with all that it starts.
pub fn in_own_group(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
    }
    command
}

#[cfg(unix)]
fn kill_family(leader: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(leader) = i32::try_from(leader).ok().and_then(Pid::from_raw) {
        let _ = kill_process_group(leader, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_family(leader: u32) {
    let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &leader.to_string()]).output();
}
