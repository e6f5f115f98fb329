//! An inner crate of ws2rs, which promises nothing: any release may change it.
//!
//! What the tools share, and the only door of the language server and the playground. It does no
//! I/O of its own, and builds for WebAssembly.
//!
//! ```
//! use ws_tools::{Analysis, Options, Source, check};
//!
//! let text = "call answer pnum exit  answer: push 42 ret";
//! let source = Source::read("answer.wsa".as_ref(), text.as_bytes(), 100).unwrap();
//! let options = Options::default();
//!
//! let analysis = Analysis::new(&source, &options);
//! let answer = analysis.symbol_at(0, 5).unwrap();
//! assert_eq!(analysis.definition(answer).unwrap().span, 23..29);
//!
//! let unit = check(&source, &options).value.unwrap();
//! assert_eq!(unit.listing().lines.len(), 7);
//! ```

#![forbid(unsafe_code)]

mod annotate;
#[cfg(feature = "bridge")]
pub mod bridge;
pub mod debug;
mod drive;
mod host;
mod minify;
pub mod outline;
mod picture;
pub mod profile;
mod source_map;
mod terminal;

pub use annotate::annotate;
pub use drive::{Ending, run};
pub use host::{Host, Question};
pub use minify::minify;
pub use outline::{Analysis, SymbolId};
pub use picture::draw;
pub use terminal::{Response, Terminal};
// What the language server and the playground need of the crates below.
pub use ws_codegen::generate;
#[cfg(feature = "port")]
pub use ws_codegen::{Integers, port};
pub use ws_engine::{BigInt, Error, ErrorKind, Limits};
pub use ws_engine::{Halt, Stepper};
pub use ws_syntax::text::printable;
pub use ws_syntax::{
    Diagnostic, Disk, FileSystem, Options, Outcome, Source, Syntax, Unit, Unreadable, check,
    convert, notation_of,
};

/// A variable that makes the command change its engine at an exact pause. Only its tests have one.
pub const FORCED_CHANGE: Option<&str> =
    if cfg!(feature = "__test_hooks") { Some("__WS2RS_CHANGE_AT") } else { None };
