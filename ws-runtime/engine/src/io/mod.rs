//! Buffers between a program and its host.

mod input;
mod output;
#[cfg(feature = "std")]
mod patient;
#[cfg(feature = "std")]
mod stdin;

pub(crate) use input::Input;
pub(crate) use output::Output;
#[cfg(feature = "std")]
pub use patient::Patient;
#[cfg(feature = "std")]
pub(crate) use stdin::LazyStdin;
