//! Instructions as a run-time error shows them.

use std::fmt::Write;

use super::names::Numbering;
use crate::check::Program;
use crate::source::{Position, Source};
use crate::syntax::OriginId;

pub struct Places<'a> {
    pub program: &'a Program,
    source: &'a Source,
    /// The origins that have been written, from 0 for the program's own file.
    origins: Numbering<OriginId>,
}

impl<'a> Places<'a> {
    pub fn new(program: &'a Program, source: &'a Source) -> Self {
        let mut origins = Numbering::default();
        origins.of(0);
        Self { program, source, origins }
    }

    /// Adds `LINE:COLUMN<CALL^ORIGIN WORDS`. `call` is the site that it was inlined at.
    pub fn write(&mut self, text: &mut String, index: usize, call: Option<usize>) {
        let (Position { line, column }, origin) = self.program.position(index, self.source);
        let _ = write!(text, "{line}:{column}");
        call.into_iter().for_each(|call| _ = write!(text, "<{call}"));
        if origin != 0 {
            let _ = write!(text, "^{}", self.origins.of(origin));
        }
        text.push(' ');
        text.push_str(&self.program.words(index));
    }

    /// The runtime's table of origins, for all that has been written.
    pub fn origins(&mut self) -> Vec<(String, String, u32)> {
        let mut table = Vec::new();
        while let Some(&id) = self.origins.items.get(table.len() + 1)
            && let Some(all) = self.program.origins()
            && let Some(origin) = all.get(id)
        {
            let file = all.source(id, self.source).portable_name().to_owned();
            table.push((
                file,
                all.describe(origin, self.source, Source::portable_name),
                self.origins.of(origin.outer) as u32,
            ));
        }
        table
    }
}
