//! Compiles Whitespace programs to Rust from a build script.
//!
//! A whole `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), ws_build::Error> {
//!     ws_build::Build::new().file("programs/fact.ws").eof(-1).compile()
//! }
//! ```
//!
//! The crate then depends on `ws-runtime`, and picks the program up by its file stem:
//! `static FACT: ws_runtime::Program = ws_runtime::include_program!("fact");`

#![forbid(unsafe_code)]
#![allow(clippy::needless_doctest_main, reason = "the example is a whole build script")]

mod check;
mod emit;
mod flow;
mod hodin;
mod options;
mod picture;
mod pipeline;
mod report;
#[cfg(feature = "format")]
mod script;
mod source;
mod syntax;

pub use options::{Io, Syntax};
pub use report::Error;
#[cfg(feature = "format")]
pub use script::Build;

/// Not for people: what the macro and the command use. It may change in any release.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "format")]
    pub use crate::emit::Main;
    pub use crate::emit::Rust;
    pub use crate::options::Options;
    pub use crate::pipeline::{check, convert, graph, translate};
    pub use crate::report::{Diagnostic, Outcome, printable};
    pub use crate::source::Source;
}
