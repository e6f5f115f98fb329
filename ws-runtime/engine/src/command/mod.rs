//! A run that starts in the command's interpreter, and that an executable takes over.
//!
//! A program is deterministic. So the executable starts from the beginning, is given the input
//! that has been read, and drops the output that has been written.

mod binary;
#[cfg(feature = "tools")]
mod interpretation;
mod stdout;
mod takeover;
mod transcript;

#[cfg(feature = "tools")]
pub use interpretation::Interpretation;
pub use takeover::resuming_main;
#[cfg(feature = "tools")]
pub use {
    binary::BinaryWatch,
    takeover::{TAKE_OVER_FLAG, WATCH_FLAG},
    transcript::Transcript,
};
