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

mod error;
#[cfg(feature = "format")]
mod script;

pub use error::Error;
#[cfg(feature = "format")]
pub use script::Build;
#[doc(inline)]
pub use ws_syntax::{Io, Syntax};
