//! The folder `target/bench`, where every contender is built and run.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::measure::{Sample, Trial, best_of};
use crate::workload::Workload;

const BUILD_TIMEOUT_SECONDS: u64 = 900;
const RUN_TIMEOUT_SECONDS: u64 = 25;
/// Each command runs this often, but not again once it has taken this long in all.
const MOST_RUNS: usize = 7;
const MOST_SECONDS: f64 = 6.0;

/// An ordinary crate, as a user would write it. The profiles are those that the docs show.
const MANIFEST: &str = r#"
[package]
name = "contender"
edition = "2024"

[dependencies]
ws-runtime = { path = "../../ws-runtime", features = ["macro"] }

[profile.tuned-dev]
inherits = "dev"
opt-level = 1

[workspace]
"#;

pub const RELEASE: &[&str] = &["--release"];

pub struct Lab {
    pub root: PathBuf,
    pub folder: PathBuf,
    pub corpus: Option<PathBuf>,
    builds: Cell<usize>,
}

/// An executable, and what it took to compile with its dependencies already built.
pub struct Built {
    pub command: Command,
    pub compiling: Sample,
}

impl Lab {
    pub fn prepare() -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").canonicalize()?;
        let corpus = env::var_os("WS_CORPUS").filter(|folder| !folder.is_empty());
        let corpus = corpus.map(fs::canonicalize).transpose().context("cannot open WS_CORPUS")?;
        let folder = root.join("target/bench");
        fs::create_dir_all(folder.join("src"))?;
        fs::create_dir_all(folder.join("programs"))?;
        fs::write(folder.join("Cargo.toml"), MANIFEST)?;
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { root, folder, corpus, builds: Cell::new(0) })
    }

    /// A program of the corpus, or a word that `what` is skipped.
    pub fn published(&self, file: &str, what: &str) -> Option<PathBuf> {
        if self.corpus.is_none() {
            eprintln!("SKIPPED {what}: WS_CORPUS is not set");
        }
        Some(self.corpus.as_ref()?.join(file))
    }

    pub fn workload(&self, file: &str) -> PathBuf {
        self.root.join("bench/workloads").join(file)
    }

    /// Builds `program` through the macro.
    pub fn ours(&self, program: &Path, options: &str, flags: &[&str]) -> Result<Built> {
        self.with_main("fn main() { PROGRAM.run_stdio().unwrap() }", program, options, flags)
    }

    pub fn with_main(
        &self,
        main: &str,
        program: &Path,
        options: &str,
        flags: &[&str],
    ) -> Result<Built> {
        let call = format!("ws_runtime::whitespace!(include_bytes!({program:?}), {options})");
        self.build(&format!("static PROGRAM: ws_runtime::Program = {call};\n{main}"), flags)
    }

    /// Builds `program` with the command, so many times, once the runtime is cached.
    pub fn ws2rs_build(&self, program: &Path, tries: usize) -> Result<Built> {
        let executable = self.folder.join("built");
        let build = |program: &Path| {
            self.forget_programs()?;
            self.time(self.ws2rs()?.arg("build").arg(program).arg("-o").arg(&executable))
        };
        build(&self.workload("fib.ws"))?;
        let compiling = best_of(tries, || build(program))?;
        Ok(Built { command: Command::new(executable), compiling })
    }

    /// Leaves only the runtime in the command's cache.
    pub fn forget_programs(&self) -> Result<()> {
        for entry in
            fs::read_dir(self.folder.join("cache/store-v1")).into_iter().flatten().flatten()
        {
            if entry.file_name().to_string_lossy().starts_with("program-") {
                fs::remove_dir_all(entry.path())?;
            }
        }
        Ok(())
    }

    pub fn build(&self, main: &str, flags: &[&str]) -> Result<Built> {
        let mut cargo = self.cargo("build");
        cargo.args(flags).arg("--message-format=json-render-diagnostics");
        // The first build brings the dependencies up to date, so the second times the program.
        fs::write(self.folder.join("src/main.rs"), "fn main() {}")?;
        self.time(&cargo)?;
        fs::write(self.folder.join("src/main.rs"), main)?;
        let compiling = self.time(&cargo)?;

        let messages = fs::read_to_string(self.output())?;
        let (_, rest) = messages.rsplit_once(r#""executable":""#).context("nothing was built")?;
        let made = rest.split('"').next().unwrap_or(rest);
        let kept = self.folder.join(format!("programs/{}", self.builds.get()));
        self.builds.update(|count| count + 1);
        fs::copy(made, &kept)?;
        Ok(Built { command: Command::new(kept), compiling })
    }

    pub fn whitespacers(&self, program: &Path) -> Result<Command> {
        let executable = self.folder.join("bin/wsc");
        if !executable.exists() {
            eprintln!("Installing whitespacers");
            self.time(self.cargo("install").args(["whitespacers@1.3.0", "--root", "."]))?;
        }
        let mut command = Command::new(executable);
        command.arg(program).arg("--unchecked-heap");
        Ok(command)
    }

    /// The `ws2rs` command, with a cache of its own.
    pub fn ws2rs(&self) -> Result<Command> {
        let manifest = self.root.join("ws2rs/Cargo.toml");
        self.time(self.cargo("build").args(RELEASE).arg("--manifest-path").arg(manifest))?;
        let mut command = Command::new(self.folder.join("target/release/ws2rs"));
        command.env("WS2RS_CACHE", self.folder.join("cache"));
        Ok(command)
    }

    /// Runs a tool once.
    pub fn time(&self, command: &Command) -> Result<Sample> {
        self.time_with_input(command, None)
    }

    pub fn time_with_input(&self, command: &Command, input: Option<&Path>) -> Result<Sample> {
        let timeout_seconds = BUILD_TIMEOUT_SECONDS;
        let sample = Trial { command, input, output: self.output(), timeout_seconds }.run()?;
        ensure!(!sample.timed_out, "{command:?} took over {timeout_seconds} s");
        Ok(sample)
    }

    /// The best run of each command. They take turns, so that a busy moment hurts all alike.
    pub fn race(&self, workload: &Workload, commands: &[&Command]) -> Result<Vec<Sample>> {
        let mut samples: Vec<Vec<Sample>> = vec![Vec::new(); commands.len()];
        for _ in 0..MOST_RUNS {
            for (&command, samples) in commands.iter().zip(&mut samples) {
                if samples.iter().map(|sample| sample.seconds).sum::<f64>() > MOST_SECONDS {
                    continue;
                }
                samples.push(self.run_once(workload, command)?);
            }
        }
        Ok(samples.into_iter().filter_map(|runs| runs.into_iter().reduce(Sample::faster)).collect())
    }

    /// It counts only if the output is right.
    pub fn run_once(&self, workload: &Workload, command: &Command) -> Result<Sample> {
        let input = self.folder.join("input");
        // Writing it again would keep the disk busy during the run.
        if !fs::read(&input).is_ok_and(|old| old == workload.input) {
            fs::write(&input, &workload.input)?;
        }
        let (output, timeout_seconds) = (self.output(), RUN_TIMEOUT_SECONDS);
        let sample = Trial { command, input: Some(&input), output, timeout_seconds }.run()?;
        let is_right = sample.timed_out || workload.accepts(&fs::read(self.output())?);
        ensure!(is_right, "{command:?} printed the wrong output for {}", workload.name);
        Ok(sample)
    }

    /// What the last command printed.
    pub fn output(&self) -> PathBuf {
        self.folder.join("output")
    }

    fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        cargo.current_dir(&self.folder).args([subcommand, "--target-dir", "target"]);
        cargo
    }
}
