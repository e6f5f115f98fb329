//! The time and the peak memory of one process.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result, bail, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

/// The flag that makes this program the parent of one measured command.
pub const WATCH: &str = "--watch";

#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    pub peak_bytes: f64,
    pub timed_out: bool,
}

/// A command, and the files that it reads and writes.
pub struct Trial<'a> {
    pub command: &'a Command,
    pub input: Option<&'a Path>,
    pub output: PathBuf,
    pub timeout_seconds: u64,
}

impl Trial<'_> {
    /// A child starts with its parent's peak memory, so a new, small process is the parent.
    pub fn run(&self) -> Result<Sample> {
        let figures = self.output.with_extension("figures");
        let mut watcher = Command::new(env::current_exe()?);
        watcher.arg(WATCH).arg(&figures).arg(self.timeout_seconds.to_string());
        watcher.arg(self.command.get_program()).args(self.command.get_args());
        watcher.envs(self.command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        watcher.current_dir(self.command.get_current_dir().unwrap_or(Path::new(".")));
        watcher.stdin(self.input.map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from));
        let watched = watcher.stdout(File::create(&self.output)?).output()?;
        let complaint = String::from_utf8_lossy(&watched.stderr);
        ensure!(watched.status.success(), "{:?} failed:\n{complaint}", self.command);

        let figures = fs::read_to_string(figures)?;
        let (seconds, peak_bytes) = figures.split_once(' ').context("no figures")?;
        let (seconds, timeout): (f64, f64) = (seconds.parse()?, self.timeout_seconds as f64);
        let peak_bytes = peak_bytes.parse()?;
        Ok(Sample { seconds: seconds.min(timeout), peak_bytes, timed_out: seconds >= timeout })
    }
}

impl Sample {
    pub fn faster(self, other: Self) -> Self {
        if other.seconds < self.seconds { other } else { self }
    }
}

pub fn best_of(runs: usize, mut run: impl FnMut() -> Result<Sample>) -> Result<Sample> {
    (1..runs).try_fold(run()?, |best, _| Ok(best.faster(run()?)))
}

/// The other end of [`Trial::run`].
pub fn watch(arguments: &[String]) -> Result<()> {
    let [figures, timeout, program, arguments @ ..] = arguments else { bail!("too few arguments") };
    let timeout = Duration::from_secs(timeout.parse()?);
    let start = Instant::now();
    let mut child = Command::new(program).args(arguments).spawn()?;
    let id = Pid::from_raw(child.id().try_into()?);
    thread::spawn(move || {
        thread::sleep(timeout);
        kill(id, Signal::SIGKILL)
    });
    let status = child.wait()?;
    let elapsed = start.elapsed();
    ensure!(status.success() || elapsed >= timeout, "it ended with {status}");
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let peak_bytes = getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() * unit;
    Ok(fs::write(figures, format!("{} {peak_bytes}", elapsed.as_secs_f64()))?)
}
