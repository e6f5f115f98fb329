//! Buffers between a program and its host's reader and writer.

mod input;
mod output;
mod stdin;

pub(crate) use input::Input;
pub(crate) use output::{Output, Sink, WriteError};
pub(crate) use stdin::LazyStdin;
