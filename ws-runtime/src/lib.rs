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
//!
//! # Memory
//!
//! Beside what [`Limits::memory`] lists, the stack that a call returns counts toward the limit. A
//! few fixed buffers, under 64 KiB in all, do not.
//!
//! - Garbage is no reason to fail, and nor are cells that have been set back to 0. A run goes on
//!   while its live data, with the scratch space of one operation, fits half the limit. Rust from
//!   the first release collects only between blocks.
//! - What a run asks of the allocator stays within 1.25 times the limit. The allocator's own
//!   headers and holes come on top: about 16 bytes for each large integer, and whatever freed
//!   blocks it keeps. When integers of growing sizes are freed in turn, that can be as much again.
//! - For speed, a run takes more than it needs while the limit is far away: a flat vector for its
//!   busiest cells, of at most an eighth of the limit, and buffers of large integers for reuse.
//!   These count in `peak_memory`, and are given back before the run would fail.
//! - A text or a slice that a bridge copies out must fit what is left of the limit, and each of its
//!   cells costs a unit of fuel.
//! - After `OutOfMemory`, a cell at a constant address may lack its latest writes.
//!
//! # Fuel and slices
//!
//! Large integers cost fuel by their length. So do reads and writes of the host's streams, a
//! growing tape, and collections that the memory limit forces. A call to the host costs fuel too.
//!
//! A recursion pays for part of each call only when it returns. On the way down, a unit may
//! therefore be several instructions.
//!
//! A slice of [`Run::resume`] may be overrun by a few thousand instructions. Of those, at most one
//! reads a long number, one multiplies or divides two large integers or prints one, and 32 do
//! quicker work on them. A run that is out of fuel stays failed, also after `set_fuel`.
//!
//! # The thread's stack
//!
//! A run takes at most 64 KiB of it, and deeper calls move to the heap. An unoptimised build needs
//! `debug-assertions` on for that, as it is by default. With those on, a product, a division or a
//! conversion of long integers that might not fit runs on a thread of its own, for which the run
//! waits. Where there are no threads, set `opt-level = 1` for the integer library.
//!
//! # Streams
//!
//! Output is flushed before a read that may wait and when the run ends, even by an error. On a
//! terminal, `run_stdio` also flushes each line. A standard stream that is set not to block is
//! waited for; a reader or a writer of your own is not. A read that an `Io` error has interrupted
//! has lost no input.
//!
//! # Loading in a loop
//!
//! It does not leak. So once errors have named 128 KiB of files and labels, a new one reads
//! `<unknown>` in a [`Position`] or a [`Call`]. The error's message is still whole.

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
