//! What the tools of ws2rs share. It does no I/O of its own, and builds for WebAssembly. It is not
//! for use by other crates, and any release may change it.
//!
//! ```
//! use ws_syntax::{Options, Source, check};
//! use ws_tools::Analysis;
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

mod analysis;
pub mod debug;
pub mod outline;
mod picture;
pub mod profile;
mod source_map;
mod terminal;

pub use analysis::{Analysis, SymbolId};
pub use picture::draw;
pub use terminal::Terminal;

/// A variable that makes the command change its engine at an exact pause. Only its tests have one.
pub const FORCED_CHANGE: Option<&str> =
    if cfg!(feature = "__test_hooks") { Some("__WS2RS_CHANGE_AT") } else { None };
