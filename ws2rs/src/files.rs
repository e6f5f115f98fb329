//! The program that a command is given.

use std::io;
use std::path::Path;

pub use ws_engine::Patient;
use ws_syntax::{Diagnostic, Options, Outcome, Source, Unit};

use crate::report::{Result, accept};

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call it.
pub fn name(path: &Path) -> &Path {
    if is_standard_stream(path) { Path::new("<stdin>") } else { path }
}

pub fn read(path: &Path, options: &Options) -> std::result::Result<Source, Diagnostic> {
    let source = if is_standard_stream(path) {
        Source::read(name(path), Patient(io::stdin().lock()), options.max_source)
    } else {
        Source::open(path, options.max_source)
    };
    source.map_err(Diagnostic::from)
}

/// Reads and checks a program, which then lasts as long as the process, and prints its warnings.
pub fn load(path: &Path, options: Options) -> Result<&'static Unit<'static>> {
    let source = read(path, &options)?;
    Ok(Box::leak(Box::new(accept(check(source, options))?)))
}

/// The same for a program that is to run by itself.
pub fn load_standalone(path: &Path, options: Options) -> Result<&'static Unit<'static>> {
    let program = load(path, options)?;
    let Some(import) = program.needs_host() else { return Ok(program) };
    let message = format!(
        "this program needs a host: it calls the import `{}`",
        ws_syntax::text::printable(import)
    );
    let help = "`run`, `debug` and `profile` stand in for one with `--bridge FILE.rs`; in Rust, embed it with `#[bridge]`";
    Err(Diagnostic::error("needs-host", message).help(help).into())
}

/// Checks a program, whose text then lasts as long as the process.
pub fn check(source: Source, options: Options) -> Outcome<Unit<'static>> {
    ws_syntax::check(Box::leak(Box::new(source)), Box::leak(Box::new(options)))
}
