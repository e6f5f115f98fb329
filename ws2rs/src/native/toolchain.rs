//! The Rust compiler and Cargo on this machine.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use ws_build::__private::{Diagnostic, printable};

use super::cache::Cache;
use super::entry::digest;
use crate::report::Result;

/// How many lines of a tool's complaint are shown.
const MOST_LINES: usize = 30;

pub struct Toolchain {
    rustc: PathBuf,
    /// What `rustc -vV` prints.
    pub version: String,
}

impl Toolchain {
    /// Starting rustc takes longer than a cached run may, so its answers are cached too, for as
    /// long as the files and settings that choose a compiler stay the same.
    pub fn find(cache: &Cache) -> Result<Self> {
        let chosen = env::var_os("RUSTC").filter(|path| !path.is_empty());
        let rustc = on_path(chosen.map_or_else(|| "rustc".into(), PathBuf::from))?;
        let rustup = env::var_os("RUSTUP_HOME").map(PathBuf::from);
        let rustup = rustup.or_else(|| Some(dirs::home_dir()?.join(".rustup"))).unwrap_or_default();
        let toolchain = format!("{:?}", env::var_os("RUSTUP_TOOLCHAIN"));
        let choice = digest([stamp(&rustc), stamp(&rustup.join("settings.toml")), toolchain]);
        let remembered = |name: &str| fs::read_to_string(cache.path(name).join("answer")).ok();
        let ask = |name: String, question: &str| -> Result<String> {
            if let Some(answer) = remembered(&name).filter(|_| cache.has(&name)) {
                return Ok(answer);
            }
            let mut command = Command::new(&rustc);
            let answer =
                output(command.arg(question).current_dir(cache.store()), "rustc does not run")?;
            let draft = cache.draft()?;
            cache.guard(fs::write(draft.path().join("answer"), &answer))?;
            cache.publish(draft, &name, &cache.lock_for_publishing()?)?;
            Ok(answer)
        };
        // Under rustup, an update changes the compiler in the sysroot but not the one on the path.
        let sysroot = ask(format!("sysroot-{choice}"), "--print=sysroot")?;
        let installed = stamp(&executable(Path::new(sysroot.trim()).join("bin/rustc")));
        let version = ask(format!("version-{}", digest([choice, installed])), "-vV")?;
        Ok(Self { rustc, version })
    }

    pub fn host(&self) -> &str {
        self.version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap_or_default()
    }

    /// Cargo in `folder`, deaf to the settings that are meant for the user's own builds.
    pub fn cargo(&self, folder: &Path) -> Result<Command> {
        let mut cargo = Command::new(on_path("cargo".into())?);
        let inherited = env::vars_os().map(|(name, _)| name);
        for name in inherited.filter(|name| name.as_encoded_bytes().starts_with(b"CARGO_PROFILE_"))
        {
            cargo.env_remove(name);
        }
        cargo
            .current_dir(folder)
            .env("RUSTC", &self.rustc)
            .env("RUSTC_WORKSPACE_WRAPPER", "")
            .env("CARGO_ENCODED_RUSTFLAGS", "")
            .env("CARGO_TARGET_DIR", "target")
            .env("CARGO_BUILD_BUILD_DIR", "target")
            .env("CARGO_TERM_COLOR", "never");
        Ok(cargo)
    }

    /// Compiles `main.rs` in `folder`. The paths are relative, as rustc takes only UTF-8.
    pub fn compile(&self, folder: &Path, runtime: &Path, executable: &str) -> Result {
        let mut rustc = Command::new(&self.rustc);
        rustc
            .current_dir(folder)
            .args(["main.rs", "--edition=2024", "--cap-lints=allow", "-o", executable])
            .args([
                "-Copt-level=3",
                "-Cpanic=abort",
                "-Cstrip=symbols",
                "--extern=ws_runtime",
                "-L",
            ])
            .arg(runtime);
        output(&mut rustc, "rustc could not compile the program").map(drop)
    }
}

/// Runs a tool to its end. Gives what it printed, or an error that starts with `failure`.
pub fn output(command: &mut Command, failure: &str) -> Result<String> {
    let error = Diagnostic::error("toolchain", failure);
    let finished = match command.stdin(Stdio::null()).output() {
        Ok(finished) => finished,
        Err(cause) => return Err(error.note(cause.to_string()).into()),
    };
    if finished.status.success() {
        return Ok(String::from_utf8_lossy(&finished.stdout).into_owned());
    }
    let complaint = String::from_utf8_lossy(&finished.stderr);
    let mut lines: Vec<String> = complaint.lines().rev().take(MOST_LINES).map(printable).collect();
    lines.push(format!("it ended with {}", finished.status));
    lines.reverse();
    Err(error.note(lines.join("\n")).into())
}

/// Text that changes when the file does.
pub fn stamp(path: &Path) -> String {
    let file = fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok()));
    format!("{path:?} {file:?}")
}

fn executable(path: PathBuf) -> PathBuf {
    if cfg!(windows) { path.with_extension("exe") } else { path }
}

fn on_path(tool: PathBuf) -> Result<PathBuf> {
    let folders = env::var_os("PATH").unwrap_or_default();
    let mut candidates = env::split_paths(&folders).map(|folder| executable(folder.join(&tool)));
    let found = if tool.components().count() > 1 {
        Some(tool.clone())
    } else {
        candidates.find(|path| path.is_file())
    };
    found.and_then(|path| std::path::absolute(path).ok()).ok_or_else(|| {
        let message = format!("cannot find `{}`", printable(tool.display()));
        Diagnostic::error("toolchain", message)
            .note("`run` and `build` need `cargo` and `rustc`")
            .help("install Rust from https://rustup.rs, then open a new terminal")
            .into()
    })
}
