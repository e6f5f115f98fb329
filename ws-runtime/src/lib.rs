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
//! - `dashu` computes large integers with `dashu-int`. No type and no result changes.

#![forbid(unsafe_code)]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "std")]
mod blocking;
mod bridge;
mod budget;
mod cancel;
#[cfg(feature = "__executable")]
mod command;
mod engine;
mod error;
mod event;
mod fuel;
mod hint;
mod integer;
mod interpreter;
mod io;
mod limits;
mod memory;
mod program;
mod run;
#[cfg(feature = "__command")]
mod source;
mod state;
#[cfg(feature = "std")]
mod streams;
#[cfg(feature = "std")]
mod v1;
mod v2;

#[cfg(feature = "std")]
pub use blocking::Machine;
pub use bridge::{
    Channel, Collected, Heap, HostCall, HostError, Instance, IntoValue, Streams, Value, Values,
};
pub use cancel::CancelHandle;
pub use error::{Call, Error, ErrorKind, Position};
pub use limits::Limits;
pub use num_bigint::BigInt;
pub use program::Program;
pub use run::{Run, Status};
#[cfg(feature = "macro")]
pub use ws_macro::{bridge, whitespace};

/// Not for people: what generated code and the `ws2rs` command use.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "__executable")]
    pub use crate::command::resuming_main;
    #[cfg(feature = "__command")]
    pub use crate::{
        command::{Interpretation, TAKE_OVER_FLAG, Transcript},
        interpreter::{Halt, Observer, Stepper, Stops},
        io::Patient,
        program::interpreted,
        source::SOURCE_FILES,
    };

    /// Version 1 of the interface for generated code.
    #[cfg(feature = "std")]
    pub mod v1 {
        pub use crate::blocking::main;
        pub use crate::v1::{Cpu, Image, Io, Registers, Step, Word, compact, small};
        pub use crate::v2::lanes;
        pub use crate::{ErrorKind, Limits};
    }

    /// Version 2 of the interface for generated code.
    pub mod v2 {
        /// What the module of a `#[bridge]` uses besides the public types.
        pub mod bridge {
            pub use crate::bridge::{call, instantiate};
        }

        #[cfg(feature = "std")]
        pub use crate::blocking::{main, traced_main};
        pub use crate::v2::lanes;
        pub use core::option::Option::{None, Some};
        pub use core::result::Result::{Err, Ok};

        pub use crate::v2::{
            Blueprint, Cpu, Fallback, Fresh, Image, Live, Operand, Part, Plain, Point, Results,
            START, Small, Step, Stop, Unwind, Word, Wrapped, compact, key_from, small, word,
        };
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
