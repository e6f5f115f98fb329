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

pub mod check;
mod contract;
mod convert;
pub mod id;
mod link;
mod locator;
mod options;
mod report;
pub mod rows;
mod settings;
mod source;
mod spelling;
pub mod syntax;
pub mod text;
pub mod tuning;
mod unit;

pub use check::notation_of;
pub use contract::{Bound, Contract, Signature};
pub use convert::{convert, convert_by};
pub use locator::Locator;
pub use options::{Eof, Io, Options, Syntax, Target};
pub use report::{Diagnostic, Outcome};
pub use source::{Disk, FileSystem, Position, Source, Unreadable};
pub use spelling::Spelling;
pub use tuning::Tuning;
pub use unit::{Unit, check};
pub use ws_code::Import;
