//! The translator, through the build script's door and the command's.

mod build_script;
mod damage;
mod diagnostics;
mod extremes;
mod passes;
mod properties;

use std::path::Path;

use ws_build::__private::{self as translator, Diagnostic, Options, Source};
use ws_build::Syntax;

fn source(name: &str, bytes: impl AsRef<[u8]>) -> Source {
    Source::read(Path::new(name), bytes.as_ref(), u64::MAX).unwrap()
}

fn written_in(syntax: Syntax) -> Options {
    Options { syntax: Some(syntax), ..Options::default() }
}

/// What `ws2rs check` says.
fn check(name: &str, bytes: impl AsRef<[u8]>, options: &Options) -> Vec<Diagnostic> {
    translator::check(&source(name, bytes), options).diagnostics
}

/// What `ws2rs convert` writes.
fn convert(bytes: impl AsRef<[u8]>, from: Syntax, to: Syntax) -> String {
    translator::convert(&source("program", bytes), &written_in(from), to).value.unwrap()
}
