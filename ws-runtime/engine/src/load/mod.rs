//! Programs that are read at run time, and interpreted.

mod bridge;
mod folders;
mod loader;
mod script;

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::path::Path;

pub use loader::Loader;
pub use script::Script;
use ws_syntax::{Diagnostic, Import, Options, Outcome, Source};

use crate::error::{Error, Fault};
use folders::Folders;

fn open(path: &Path, options: &Options) -> Result<Source, Error> {
    Source::open(path, options.max_source).map_err(|unreadable| refusal(&[unreadable.into()]))
}

/// A text may come from a stranger, so its `include`s are kept to the folders that were named.
fn read(text: &str, options: &mut Options) -> Result<Source, Error> {
    options.file_system = Arc::new(Folders::new(&options.include));
    let source = Source::read(Path::new("<text>"), text.as_bytes(), options.max_source);
    source.map_err(|unreadable| refusal(&[unreadable.into()]))
}

/// Its name is the host's own, so that a call can give it back for nothing.
fn import((name, arguments, results): crate::v2::Import) -> Import {
    Import { name: name.into(), arguments, results }
}

fn accept<T>(outcome: Outcome<T>) -> Result<T, Error> {
    outcome.value.ok_or_else(|| refusal(&outcome.diagnostics))
}

fn refusal(diagnostics: &[Diagnostic]) -> Error {
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let texts: Vec<String> = errors.map(|error| error.render(false)).collect();
    Error::unplaced(Fault::load(texts.join("\n\n")))
}
