//! The translator, through the build script's door and the command's.

mod assembly;
mod build_script;
mod damage;
mod diagnostics;
mod extremes;
mod generated;
mod notation;
mod passes;
mod properties;
mod published;
mod verifiers;
mod visible;
mod words;

use std::path::Path;

use ws_build::Syntax;
use ws_syntax::{Options, Source};
use ws_tests::support::{Op, parse};

fn source(name: &str, bytes: impl AsRef<[u8]>) -> Source {
    Source::read(Path::new(name), bytes.as_ref(), u64::MAX).unwrap()
}

fn written_in(syntax: Syntax) -> Options {
    Options { syntax: Some(syntax), ..Options::default() }
}

/// What `ws2rs check` says.
fn report(name: &str, text: &str, options: &Options) -> String {
    let diagnostics = ws_syntax::check(&source(name, text), options).diagnostics;
    diagnostics.iter().map(|diagnostic| diagnostic.render(false) + "\n\n").collect()
}

fn instructions(text: &str) -> Vec<Op> {
    parse(text).into_iter().map(|(op, _)| op).collect()
}

/// What `ws2rs convert` writes.
fn convert(bytes: impl AsRef<[u8]>, from: Syntax, to: Syntax) -> String {
    ws_syntax::convert(&source("program", bytes), &written_in(from), to).value.unwrap()
}
