//! The table that run-time errors take their positions and words from.

use proc_macro2::Literal;

use crate::source::Position;

/// One string, because rustc compiles that far faster than an array of structs.
#[derive(Default)]
pub struct Sites {
    text: String,
    count: usize,
}

impl Sites {
    /// Gives the next number. `words` must be one printable line.
    pub fn add(&mut self, position: Position, inlined_at: Option<usize>, words: &str) -> usize {
        let (number, Position { line, column }) = (self.count, position);
        let call = inlined_at.map(|call| format!("<{call}")).unwrap_or_default();
        self.text.push_str(&format!("{number} {line}:{column}{call} {words}\n"));
        self.count += 1;
        number
    }

    /// A string with real line breaks, so that a person can look a site up.
    pub(super) fn literal(&self) -> Literal {
        let escaped = self.text.replace('\\', r"\\").replace('"', "\\\"");
        format!("\"\\\n{escaped}\"").parse().unwrap_or_else(|_| Literal::string(&self.text))
    }
}
