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

mod analysis;
mod bridge;
mod check;
mod emit;
mod id;
#[cfg(feature = "__inspect")]
mod inspect;
mod ir;
mod layout;
mod lower;
mod options;
mod order;
#[cfg(feature = "__inspect")]
mod outline;
mod passes;
mod picture;
mod pipeline;
mod report;
mod resolve;
mod runtime;
#[cfg(feature = "format")]
mod script;
mod source;
mod spelling;
mod syntax;
mod text;
mod tuning;
mod verify;

pub use options::{Io, Syntax};
pub use report::Error;
#[cfg(feature = "format")]
pub use script::Build;

/// Not for people: what the macro and the command use. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::bridge::translate_bridge;
    pub use crate::check::Characters;
    pub use crate::emit::{Interpreted, Line, Main, Origin, Rust};
    #[cfg(feature = "__inspect")]
    pub use crate::inspect::{Ending, Evaluation, Ir, Tree};
    pub use crate::options::{Eof, Import, Options, Target};
    pub use crate::pipeline::{Unit, check, convert, translate};
    pub use crate::report::{Diagnostic, Outcome};
    pub use crate::resolve::Resolved;
    pub use crate::source::{Disk, FileSystem, Source, Unreadable};
    pub use crate::spelling::Spelling;
    pub use crate::text::{counted, nearest, printable};
    pub use crate::tuning::Tuning;

    /// What the tools for authors know of a program.
    #[cfg(feature = "__inspect")]
    pub mod outline {
        pub use crate::check::Effect;
        pub use crate::outline::*;
        pub use crate::syntax::{is_assembly, picture};
    }

    /// The sizes that generated code and the runtime must agree on.
    pub mod sizes {
        pub use crate::runtime::*;
    }
}
