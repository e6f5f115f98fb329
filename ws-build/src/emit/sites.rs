//! The table that run-time errors take their positions and words from.

use proc_macro2::Literal;

use crate::source::Position;

/// One string, because rustc compiles that far faster than an array of structs.
#[derive(Default)]
pub struct Sites {
    text: String,
    count: usize,
}

/// An instruction, as an error shows it.
pub struct Place {
    pub position: Position,
    /// The site of the call that it was inlined at.
    pub inlined_at: Option<usize>,
    /// One printable line.
    pub words: String,
}

impl Sites {
    /// Gives the next number.
    pub fn add(&mut self, place: Place) -> usize {
        self.add_as(self.count, place);
        self.count += 1;
        self.count - 1
    }

    /// The numbers must rise.
    pub fn add_as(&mut self, number: usize, Place { position, inlined_at, words }: Place) {
        let Position { line, column } = position;
        let call = inlined_at.map(|call| format!("<{call}")).unwrap_or_default();
        self.text.push_str(&format!("{number} {line}:{column}{call} {words}\n"));
    }

    /// A string with real line breaks, so that a person can look a site up.
    pub(super) fn literal(&self) -> Literal {
        let escaped = self.text.replace('\\', r"\\").replace('"', "\\\"");
        format!("\"\\\n{escaped}\"").parse().unwrap_or_else(|_| Literal::string(&self.text))
    }
}
