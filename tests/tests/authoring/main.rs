//! The tools for people who write Whitespace.

mod checker;
mod front_end;
mod items;
mod library;
mod minify;
mod profile;

use std::path::Path;

use ws_syntax::{Options, Source, check};

fn source(name: &str, text: impl AsRef<[u8]>) -> Source {
    Source::read(Path::new(name), text.as_ref(), u64::MAX).unwrap()
}

/// What `ws2rs check` says of some assembly.
fn report(text: &str) -> String {
    let diagnostics = check(&source("a.wsa", text), &Options::default()).diagnostics;
    diagnostics.iter().map(|diagnostic| diagnostic.render(false) + "\n\n").collect()
}

fn output(text: &str, input: &str) -> String {
    let options = Options { eof: "-1".parse().ok(), ..Options::default() };
    assert_eq!(report(text), "", "{text}");
    ws_tests::interpreted("a.wsa", text, &options).run_str(input).unwrap()
}
