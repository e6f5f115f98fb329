//! Runs Whitespace programs that ws2rs has compiled to Rust.
//!
//! ```
//! use ws_macro::whitespace;
//! use ws_runtime::{ErrorKind, Program};
//!
//! static SQUARE: Program = whitespace!(
//!     "push 0 \n inum \n push 0 \n get \n dup \n mul \n pnum \n exit",
//!     syntax = "asm"
//! );
//!
//! assert_eq!(SQUARE.run_str("4294967296\n")?, "18446744073709551616");
//! assert_eq!(SQUARE.run_str("x\n").unwrap_err().kind(), ErrorKind::InvalidNumber);
//! # Ok::<(), ws_runtime::Error>(())
//! ```
//!
//! A [`Program`] comes from the `whitespace!` macro, from a build script through
//! [`include_program!`], or from the `ws2rs` command. Its `run` methods use the default
//! [`Limits`]. A [`Machine`] sets other limits, calls subroutines and reaches the heap.
//!
//! # Features
//!
//! - `macro` re-exports `whitespace!`, so that this crate is the only dependency.
//! - `dashu` computes large integers with `dashu-int`. No type and no result changes.

#![forbid(unsafe_code)]

mod cancel;
mod error;
mod fuel;
mod integer;
mod io;
mod limits;
mod machine;
mod memory;
mod program;
#[cfg(feature = "__source")]
mod source;
mod v1;

pub use cancel::CancelHandle;
pub use error::{Call, Error, ErrorKind, Position};
pub use limits::Limits;
pub use machine::Machine;
pub use num_bigint::BigInt;
pub use program::Program;
#[cfg(feature = "macro")]
pub use ws_macro::whitespace;

/// Not for people: what generated code and the `ws2rs` command use.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "__source")]
    pub use crate::source::SOURCE_FILES;

    /// Version 1 of the interface for generated code.
    pub mod v1 {
        pub use crate::v1::{Cpu, Image, Io, Registers, Step, Word, compact, lanes, main, small};
        pub use crate::{ErrorKind, Limits};
    }
}

/// Includes a [`Program`] that `ws_build::Build` compiled in the build script.
///
/// The argument is the stem of the source file: `include_program!("fact")` for `programs/fact.ws`.
/// The result can be a `static`, a `const` or an expression.
#[macro_export]
macro_rules! include_program {
    ($stem:literal $(,)?) => {{
        #[allow(unreachable_pub)]
        mod included {
            ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $stem, ".rs"));
        }
        included::PROGRAM
    }};
}
