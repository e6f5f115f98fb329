//! Assembly, in the dialects that people publish. It is read in steps:
//!
//! 1. [`words`]: text to words, without comments.
//! 2. [`expand`]: words to statements, with macros replaced and [`files`] included.
//!    [`expression`]s become numbers, and what is used of the [`library`] is added.
//! 3. [`names`] and [`assemble`]: statements to labels and instructions.
//!
//! People keep what [`write()`] prints, so [`read()`] must accept it in every later release.

mod assemble;
mod declarations;
mod expand;
mod expression;
mod files;
mod guess;
mod library;
mod likeness;
mod link;
mod macros;
mod mnemonics;
mod names;
mod namings;
mod number;
mod quoted;
mod slips;
mod statement;
mod words;
mod write;

pub use declarations::picture;
pub use files::is_assembly;
pub use library::FILES as LIBRARY;
pub(crate) use library::routines;
pub use likeness::{Likeness, likeness};
pub use write::{Comments, write};

use super::Parsed;
use crate::options::Options;
use crate::source::Source;

/// `home` is the file that the text is, if it may include others.
pub fn read(text: &str, home: Option<&Source>, options: &Options) -> Parsed {
    assemble::parsed(expand::statements(files::Files::new(text, home, options)))
}
