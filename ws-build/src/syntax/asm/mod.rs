//! Assembly, in the dialects that people publish. It is read in steps:
//!
//! 1. [`words`]: text to words, without comments.
//! 2. [`expand`]: words to statements, with macros replaced and [`files`] included.
//! 3. [`names`] and [`assemble`]: statements to labels and instructions.
//!
//! People keep what [`write()`] prints, so [`read()`] must accept it in every later release.

mod assemble;
mod expand;
mod files;
mod macros;
mod mnemonics;
mod names;
mod number;
mod quoted;
mod words;
mod write;

pub use write::write;

use super::Listing;
use crate::source::Source;

/// `home` is the file that the text is, if it may include others. The text, its includes and its
/// expansions may have `limit` bytes in all.
pub fn read(text: &str, home: Option<&Source>, limit: u64) -> Listing {
    assemble::listing(expand::statements(files::Files::new(text, home, limit)))
}
