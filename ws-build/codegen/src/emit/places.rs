//! Instructions as a run-time error shows them.

use std::fmt::Write;

use super::names::Numbering;
use ws_syntax::check::Program;
use ws_syntax::syntax::OriginId;
use ws_syntax::{Position, Source};

pub struct Places<'a> {
    pub program: &'a Program,
    source: &'a Source,
    /// The origins that have been written, from 0 for the program's own file.
    origins: Numbering<OriginId>,
}

/// An included file, or a use of a macro.
pub struct Origin {
    /// Where the text stands.
    pub file: String,
    /// What brought it into the program, in words.
    pub how: String,
    /// The file and the line of that.
    pub user: (String, usize),
    /// Whether that is an `include`, and not a macro.
    pub is_include: bool,
    /// The number of that line's own origin.
    pub outer: u32,
}

impl<'a> Places<'a> {
    pub fn new(program: &'a Program, source: &'a Source) -> Self {
        let mut origins = Numbering::default();
        origins.of(0);
        Self { program, source, origins }
    }

    /// Where an instruction starts, and the number of its origin.
    pub fn locate(&mut self, index: usize) -> (Position, u32) {
        let (position, origin) = self.program.position(index, self.source);
        (position, if origin == 0 { 0 } else { self.origins.of(origin) as u32 })
    }

    /// Adds `LINE:COLUMN<CALL^ORIGIN WORDS`. `call` is the site that it was inlined at.
    pub fn write(&mut self, text: &mut String, index: usize, call: Option<usize>) {
        let (Position { line, column }, origin) = self.locate(index);
        let _ = write!(text, "{line}:{column}");
        call.into_iter().for_each(|call| _ = write!(text, "<{call}"));
        if origin != 0 {
            let _ = write!(text, "^{origin}");
        }
        text.push(' ');
        text.push_str(&self.program.words(index));
    }

    /// The runtime's table of origins, for all that has been written.
    pub fn origins(&mut self) -> Vec<Origin> {
        let mut table = Vec::new();
        while let Some(&id) = self.origins.items.get(table.len() + 1)
            && let Some(all) = self.program.origins()
            && let Some(origin) = all.get(id)
        {
            let file = all.source(id, self.source).portable_name().to_owned();
            let user = all.source(origin.outer, self.source);
            table.push(Origin {
                file,
                how: all.describe(origin, self.source, Source::portable_name),
                user: (user.portable_name().to_owned(), user.position(origin.user.start).line),
                is_include: origin.is_include,
                outer: self.origins.of(origin.outer) as u32,
            });
        }
        table
    }
}
