//! Assembly: one instruction a line.
//!
//! People keep what [`write()`] prints, so [`read()`] must accept it in every later release.

mod number;
mod read;
mod write;

pub use read::read;
pub use write::write;
