//! Version 2 of the interface for generated code.
//!
//! People check generated code in, so everything public here keeps its name and meaning, and
//! takes what it took, in every release. That includes the layout of a [`Word`], the numbering of
//! points and the format of each table. Add freely; a change needs a `v3` beside this.
//!
//! # Stopping
//!
//! A subroutine is a Rust function. Whatever a native frame cannot do (fail, pause, wait for input,
//! recurse without end) it does by returning [`Stop`]. On the way out, each frame hands its live
//! values to [`Cpu::unwind`], with the number of the *point* where it goes on. The driver later
//! calls the function again with that number, and the function takes its values back.
//!
//! # Inlining
//!
//! A release build inlines each operation. A debug build calls it, because there an inlined
//! operation keeps its own slots in the caller's frame, and frames must stay small.
//!
//! # Arguments
//!
//! A `site` is a line of the [`Image`]'s table of sites: the instruction to blame. `live` are the
//! function's other values that may be large, as an operation that allocates may collect.

mod arithmetic;
mod blueprint;
mod careful;
mod cells;
pub mod compact;
mod cpu;
mod double;
mod fallback;
mod host;
mod image;
mod io;
pub mod lanes;
mod live;
mod loan;
mod part;
mod plain;
mod points;
mod stack;
mod stored;
mod tape;
mod typed;

pub use blueprint::Blueprint;
pub(crate) use blueprint::Compiled;
pub(crate) use careful::Care;
pub use cpu::Cpu;
pub(crate) use cpu::Reason;
pub use double::Double;
pub use host::Import;
pub(crate) use host::Request;
pub(crate) use image::POINTS_PER_PART;
pub use image::{Fallback, Image};
pub use live::Live;
pub use part::{Part, Results};
pub use plain::Plain;
pub use points::{Point, START, Unwind, key_from};
pub use typed::{Fresh, Operand, Small, Wrapped, word};

pub use crate::integer::{Word, small};

/// The function has stopped; the machine holds the reason.
#[derive(Debug)]
pub struct Stop;

/// What a function or an operation that can stop returns.
pub type Step<T = ()> = Result<T, Stop>;
