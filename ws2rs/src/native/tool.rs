//! Finds and runs other programs.

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use ws_syntax::Diagnostic;
use ws_syntax::text::printable;

use super::entry::is_executable;
use super::leash;

/// How many lines of a tool's complaint are shown.
const MOST_LINES: usize = 30;

/// Runs a tool to its end. Gives what it printed, or else how it failed.
pub fn output(command: &mut Command) -> Result<String, String> {
    output_with(command, Stdio::piped())
}

/// The same, with its standard error going there.
pub fn output_with(command: &mut Command, errors: Stdio) -> Result<String, String> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(errors);
    let finished = leash::output(command).map_err(|cause| cause.to_string())?;
    if finished.status.success() {
        return Ok(String::from_utf8_lossy(&finished.stdout).into_owned());
    }
    let complaint = String::from_utf8_lossy(&finished.stderr);
    let mut lines: Vec<String> = complaint.lines().rev().take(MOST_LINES).map(printable).collect();
    lines.push(format!("it ended with {}", finished.status));
    lines.reverse();
    Err(lines.join("\n"))
}

pub fn failure(message: &str, complaint: String) -> Diagnostic {
    let lacks_linker =
        complaint.lines().any(|line| line.contains("linker `") && line.ends_with("not found"));
    let remedy = "install a C compiler, such as `gcc` or `clang`, or name a linker \
                  as `target.<triple>.linker` in Cargo's config or `CARGO_TARGET_<TRIPLE>_LINKER`";
    let error = Diagnostic::error("toolchain", message).note(complaint);
    if lacks_linker { error.help(remedy) } else { error }
}

pub fn with_suffix(path: PathBuf) -> PathBuf {
    if cfg!(windows) { path.with_extension("exe") } else { path }
}

/// What a shell would run for this name.
pub fn on_path(tool: PathBuf) -> Result<PathBuf, Diagnostic> {
    let folders = env::var_os("PATH").unwrap_or_default();
    let mut candidates = env::split_paths(&folders).map(|folder| with_suffix(folder.join(&tool)));
    let found = if tool.components().count() > 1 {
        Some(tool.clone())
    } else {
        candidates.find(|path| is_executable(path))
    };
    found.and_then(|path| std::path::absolute(path).ok()).ok_or_else(|| {
        Diagnostic::error("toolchain", format!("cannot find `{}`", printable(tool.display())))
            .note("an executable is built with `cargo` and `rustc`")
            .help("install Rust from https://rustup.rs, then open a new terminal")
    })
}
