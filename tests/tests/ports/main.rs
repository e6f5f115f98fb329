//! `ws2rs port`: what ports do, how they read, and that rustc, clippy and rustfmt accept them.

mod batch;
mod behaviour;
mod embedding;
mod reading;

use std::path::Path;

use ws_codegen::Integers;
use ws_syntax::{Options, Source};

fn port_of(source: &Source, options: &Options, integers: Integers) -> String {
    let unit = ws_syntax::check(source, options).value.expect("a sound program");
    ws_codegen::port(&unit, integers).unwrap_or_else(|error| panic!("{}", error.render(false)))
}

/// The name says which notation it is in.
fn port(name: &str, text: impl AsRef<[u8]>, options: &Options, integers: Integers) -> String {
    port_of(&Source::read(Path::new(name), text.as_ref(), u64::MAX).unwrap(), options, integers)
}
