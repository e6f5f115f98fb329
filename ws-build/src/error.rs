//! The error of a build script.

use std::fmt;

use ws_syntax::Diagnostic;

/// Why programs could not be compiled. It displays every fault, with the source around it.
pub struct Error(pub(crate) Vec<Diagnostic>);

impl From<Diagnostic> for Error {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<String> = self.0.iter().map(|error| error.render(false)).collect();
        f.write_str(&texts.join("\n\n"))
    }
}

// A build script's `main` and `unwrap` print this form, after words of their own.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot compile a Whitespace program\n{self}")
    }
}

impl std::error::Error for Error {}
