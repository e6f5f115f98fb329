//! Version 1 of the interface for generated code.
//!
//! People check generated code in, so everything public here keeps its name, signature and meaning
//! in every release. That includes the layout of a [`Word`], the range of fixed cells, the numbering
//! of states and the format of the site table. New code uses `v2`.
//!
//! # Failing
//!
//! An operation that the language lets fail returns a `Result`. One that only a limit can stop
//! returns a plain value, which keeps generated code small: it *halts* the machine and gives zero.
//! A halted machine has set its heap aside and ignores I/O, so the few instructions up to the next
//! safepoint, where the run ends, leave no trace. The first failure is the one reported.
//!
//! A `site` is a line of the [`Image`]'s site table: the instruction to blame.

mod arithmetic;
mod cells;
pub mod compact;
mod control;
mod cpu;
mod host;
mod image;
mod io;
mod stack;
mod tape;

pub use control::Registers;
pub use cpu::Cpu;
pub use image::Image;

pub use crate::integer::{Word, small};
pub use crate::streams::Io;
pub use crate::v2::{Step, Stop};
