//! The program that a command is given.

use std::io;
use std::path::Path;

use ws_build::__private::{self as translator, Diagnostic, Options, Source, Unit};

use crate::report::{Result, accept};

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn read(path: &Path, options: &Options) -> std::result::Result<Source, Diagnostic> {
    let source = if is_standard_stream(path) {
        Source::read(Path::new("<stdin>"), io::stdin().lock(), options.max_source)
    } else {
        Source::open(path, options.max_source)
    };
    source.map_err(Diagnostic::from)
}

/// Reads and checks a program, which then lasts as long as the process, and prints its warnings.
pub fn load(path: &Path, options: Options) -> Result<&'static Unit<'static>> {
    let source = Box::leak(Box::new(read(path, &options)?));
    let program = accept(translator::check(source, Box::leak(Box::new(options))))?;
    Ok(Box::leak(Box::new(program)))
}
