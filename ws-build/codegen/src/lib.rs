//! An inner crate of ws2rs, which promises nothing: any release may change it.
//!
//! The back end, from a checked program to Rust.
//!
//! ```
//! use ws_syntax::{Options, Source};
//!
//! let source = Source::of_text("answer.wsa".as_ref(), "push 42 pnum exit".to_owned(), false);
//! let rust = ws_codegen::translate(&source, &Options::default(), None).value.unwrap();
//! assert!(rust.into_file(None).contains("pub const PROGRAM"));
//! ```

#![forbid(unsafe_code)]

mod analysis;
#[cfg(feature = "bridge")]
pub mod bridge;
mod emit;
#[cfg(feature = "evaluate")]
mod evaluate;
#[cfg(feature = "inspect")]
mod inspect;
mod ir;
mod layout;
mod lower;
mod order;
mod passes;
mod pipeline;
#[cfg(feature = "port")]
mod port;
#[cfg(feature = "bridge")]
mod settings;
mod verify;

pub use emit::{Main, Rust};
#[cfg(feature = "evaluate")]
pub use evaluate::{Ending, Evaluation, Place};
#[cfg(feature = "inspect")]
pub use inspect::{Ir, Tree};
pub use lower::graph;
pub use pipeline::{generate, own_mistake, translate};
#[cfg(feature = "port")]
pub use port::{Integers, port};
#[cfg(feature = "bridge")]
pub use settings::Settings;
use ws_syntax::{id, tuning};
