//! An inner crate of ws2rs, which promises nothing: any release may change it.
//!
//! The engine. `ws-runtime` re-exports what is public, and the tools use the rest.
//!
//! ```
//! static ANSWER: ws_engine::Program = ws_macro::whitespace!("push 42 pnum exit", syntax = "asm");
//!
//! assert_eq!(ANSWER.run_str("").unwrap(), "42");
//! ```
//!
//! | In `src` | Job |
//! |---|---|
//! | `program.rs`, `run.rs`, `blocking/`, `limits.rs`, `cancel.rs`, `error/` | The public API |
//! | `bridge/` | Values that cross, a host's view of the heap, and what every `Instance` has |
//! | `load/` | Programs that are read at run time, through `ws-syntax`, with the feature `load` |
//! | `engine/` | The state machine of a run |
//! | `v2/`, `v1/` | For generated code: short inline paths, each with a cold call behind it |
//! | `interpreter/` | For loaded programs, the command, and compiled code that falls back |
//! | `state/` | The core under those three: the slow path of each operation, and the collector |
//! | `streams.rs`, `event.rs` | A host's reader and writer; why a run has paused |
//! | `integer/`, `memory/`, `io/` | Integers and their arena; the heap; buffers |
//! | `budget.rs`, `fuel.rs` | The accounts of memory and of work |
//! | `command/` | Only for the command: the change from the interpreter to an executable |
//!
//! What only the command or the tools use is behind a feature. `ws-runtime` does nothing but
//! re-export, so that this crate compiles beside the macro and not after it.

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
#[cfg(feature = "executable")]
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
#[cfg(feature = "load")]
mod load;
mod memory;
mod native_stack;
mod program;
mod run;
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
#[cfg(feature = "load")]
pub use load::{Loader, Script};
pub use num_bigint::BigInt;
pub use program::Program;
pub use run::{Run, Status};
#[cfg(feature = "load")]
pub use ws_syntax::{Io, Syntax};

#[cfg(feature = "tools")]
pub use crate::{
    command::{BinaryWatch, Interpretation, TAKE_OVER_FLAG, Transcript, WATCH_FLAG},
    interpreter::{Halt, Observer, Stepper, Stops},
    io::Patient,
    program::interpreted,
};

/// This crate's `src`, which the command compiles programs against under the name `ws_runtime`.
#[cfg(feature = "source")]
pub static SOURCE: include_dir::Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

/// Not for people: what generated code uses.
pub mod __private {
    #[cfg(feature = "executable")]
    pub use crate::command::resuming_main;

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
            pub use alloc::string::String;
            pub use alloc::vec::Vec;
            #[cfg(feature = "load")]
            pub use std::path::Path;

            pub use crate::__if_load as if_load;
            pub use crate::bridge::{
                Contract, call, call_and_copy, copy_and_answer, fit_slice, fit_text, instantiate,
                put_slice, put_text,
            };
        }

        #[cfg(feature = "std")]
        pub use crate::blocking::{main, traced_main};
        pub use crate::v2::lanes;
        pub use core::option::Option::{None, Some};
        pub use core::result::Result::{Err, Ok};

        pub use crate::v2::{
            Blueprint, Cpu, Double, Fallback, Fresh, Image, Live, Operand, Part, Plain, Point,
            Results, START, Small, Step, Stop, Unwind, Word, Wrapped, compact, key_from, small,
            word,
        };
        pub use crate::{ErrorKind, Limits};
    }
}
