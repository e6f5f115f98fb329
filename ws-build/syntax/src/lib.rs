//! An inner crate of ws2rs, which promises nothing: any release may change it.
//!
//! The front end, from bytes to a checked program. It knows nothing of the optimiser.
//!
//! ```
//! use ws_syntax::{Options, Source};
//!
//! let source = Source::of_text("lost.wsa".as_ref(), "jmp nowhere".to_owned(), false);
//! let options = Options::default();
//! let outcome = ws_syntax::check(&source, &options);
//! assert_eq!(outcome.diagnostics[0].code(), "undefined-label");
//! ```

#![forbid(unsafe_code)]
#![allow(missing_docs, clippy::len_without_is_empty)]

pub mod check;
pub mod id;
mod options;
mod report;
pub mod resolve;
mod source;
mod spelling;
pub mod syntax;
pub mod text;
pub mod tuning;
mod unit;

pub use check::Characters;
pub use options::{Eof, Import, Io, Options, Syntax, Target};
pub use report::{Diagnostic, Outcome};
pub use resolve::Resolved;
pub use source::{Disk, FileSystem, Position, Source, Unreadable};
pub use spelling::Spelling;
pub use tuning::Tuning;
pub use unit::{Unit, check, convert, convert_by};
