//! Runs Whitespace programs that ws2rs has compiled to Rust.
//!
//! ```
//! # #[cfg(feature = "macro")] {
//! use ws_runtime::{ErrorKind, Program, whitespace};
//!
//! static SQUARE: Program = whitespace!(
//!     "push 0 \n inum \n push 0 \n get \n dup \n mul \n pnum \n exit",
//!     syntax = "asm"
//! );
//!
//! assert_eq!(SQUARE.run_str("4294967296\n")?, "18446744073709551616");
//! assert_eq!(SQUARE.run_str("x\n").unwrap_err().kind(), ErrorKind::InvalidNumber);
//! # }
//! # Ok::<(), ws_runtime::Error>(())
//! ```
//!
//! A [`Program`] comes from the `whitespace!` macro, from a build script through
//! [`include_program!`], or from the `ws2rs` command. Its `run` methods use the default
//! [`Limits`]. A `Machine` sets other limits, calls subroutines and reaches the heap. A [`Run`]
//! does the same without a thread of its own: it pauses, and owns no reader or writer.
//! The `#[bridge]` attribute gives a program typed calls in both directions, on an [`Instance`].
//!
//! # Features
//!
//! - `std`, the default, adds all that reads or writes a stream. Without it the crate needs only
//!   `alloc`, and [`Run`] is the interface.
//! - `macro` re-exports `whitespace!` and `#[bridge]`, so that this crate is the only dependency.
//! - `load` adds `Script`, `Loader` and `Instance::load`, which read a program at run time and
//!   interpret it. It needs `std`.
//! - `dashu` computes large integers with `dashu-int`. No type and no result changes.

#![forbid(unsafe_code)]
#![no_std]

// The engine is a crate of its own so that it compiles beside the macro, and not after it.
#[cfg(feature = "std")]
#[doc(inline)]
pub use ws_engine::Machine;
#[doc(inline)]
pub use ws_engine::{
    BigInt, Call, CancelHandle, Channel, Collected, Error, ErrorKind, Heap, HostCall, HostError,
    Instance, IntoValue, Limits, Position, Program, Run, Status, Streams, Value, Values,
};
#[cfg(feature = "load")]
#[doc(inline)]
pub use ws_engine::{Io, Loader, Script, Syntax};
#[cfg(feature = "macro")]
pub use ws_macro::{bridge, whitespace};

#[doc(hidden)]
pub use ws_engine::__private;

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

/// Includes the items of a bridge that `ws_build::Build::bridge` made in the build script.
///
/// It stands in a module of your own: `mod dice { ws_runtime::include_bridge!("dice"); }` for
/// `programs/dice.wsa`.
#[macro_export]
macro_rules! include_bridge {
    ($stem:literal $(,)?) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $stem, ".rs"));
    };
}
