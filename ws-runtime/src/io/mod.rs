//! Buffers between a program and its host.

mod input;
mod output;
#[cfg(feature = "std")]
mod stdin;
#[cfg(feature = "std")]
mod streams;

pub(crate) use input::Input;
pub(crate) use output::Output;
#[cfg(feature = "std")]
pub(crate) use stdin::LazyStdin;
#[cfg(feature = "std")]
pub use streams::Io;
#[cfg(feature = "std")]
pub(crate) use streams::{Sink, write_through};
