//! Which `include`s and uses of macros led to a piece of assembly.

use std::ops::Range;
use std::path::PathBuf;

use crate::source::{Position, Source};
use crate::text::shortened;

/// Counts the origins from 1. 0 is the program's own file.
pub type OriginId = u32;

/// All that was brought into a program from elsewhere.
#[derive(Default)]
pub struct Origins {
    /// The included files. File 0 is the program's own, and is not among them.
    pub files: Vec<Source>,
    pub(crate) all: Vec<Expansion>,
    /// Where an `include` looked and found nothing.
    pub missed: Vec<PathBuf>,
}

/// An `include`, or a use of a macro.
pub struct Expansion {
    /// The file in which the text stands.
    pub file: usize,
    /// Which of the two it is.
    pub is_include: bool,
    /// The word that brought it in.
    pub user: Range<usize>,
    /// That word's own origin.
    pub outer: OriginId,
}

impl Origins {
    pub(crate) fn get(&self, id: OriginId) -> Option<&Expansion> {
        self.all.get((id as usize).checked_sub(1)?)
    }

    /// The number of the file in which text of this origin stands.
    pub fn file(&self, id: OriginId) -> usize {
        self.get(id).map_or(0, |origin| origin.file)
    }

    /// That file.
    pub fn source<'a>(&'a self, id: OriginId, own: &'a Source) -> &'a Source {
        self.file(id).checked_sub(1).and_then(|index| self.files.get(index)).unwrap_or(own)
    }

    /// How it got into the program, in words. `name` gives a file's name.
    pub fn describe(&self, origin: &Expansion, own: &Source, name: fn(&Source) -> &str) -> String {
        let source = self.source(origin.outer, own);
        let Position { line, column } = source.position(origin.user.start);
        let how = if origin.is_include {
            "included".to_owned()
        } else {
            format!("in macro `{}`, used", shortened(&source.text()[origin.user.clone()]))
        };
        format!("{how} at {}:{line}:{column}", name(source))
    }

    /// Each step that led to text of this origin, innermost first.
    pub fn steps(&self, id: OriginId) -> impl Iterator<Item = &Expansion> {
        std::iter::successors(self.get(id), |origin| self.get(origin.outer))
    }
}
