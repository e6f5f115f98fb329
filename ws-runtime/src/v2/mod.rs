//! Version 2 of the interface for generated code.
//!
//! People check generated code in, so everything public here keeps its name, signature and meaning
//! in every release. That includes the layout of a [`Word`], the numbering of points and the format
//! of each table. Add freely; a change needs a `v3` beside this.
//!
//! # Stopping
//!
//! A subroutine is a Rust function. Whatever a native frame cannot do (fail, pause, wait for input,
//! recurse without end) it does by returning [`Stop`]. On the way out, each frame hands its live
//! values to [`Cpu::unwind`], with the number of the *point* where it goes on. The driver later
//! calls the function again with that number, and the function takes its values back.
//!
//! # Arguments
//!
//! A `site` is a line of the [`Image`]'s table of sites: the instruction to blame. `live` are the
//! function's other values that may be large, as an operation that allocates may collect.

mod arithmetic;
mod cells;
pub mod compact;
mod cpu;
mod image;
mod io;
pub mod lanes;
mod live;
mod part;
mod stack;
mod tape;

pub use cpu::Cpu;
pub(crate) use cpu::Reason;
pub(crate) use image::POINTS_PER_PART;
pub use image::{Fallback, Image};
pub use live::Live;
pub use part::{Part, Results};

pub use crate::integer::{Word, small};

/// The function has stopped; the machine holds the reason.
#[derive(Debug)]
pub struct Stop;

/// What a function or an operation that can stop returns.
pub type Step<T = ()> = Result<T, Stop>;
