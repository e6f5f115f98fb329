//! A program that has no errors, in either language, as the later stages see it.

use super::Checked;
use crate::options::{Eof, Io, Options};
use crate::source::{Position, Source};
use crate::syntax::hodin::Command;
use crate::syntax::{Label, LabelId, OriginId, Origins};

pub enum Program {
    Whitespace(Box<Checked>),
    Hodin(Vec<Command>),
}

/// What the options `io` and `eof` come to. The runtime's `Conventions` describes each field.
#[derive(Clone, Copy, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Characters {
    pub bytes: bool,
    pub prints_low_bytes: bool,
    pub eof: Option<i64>,
    pub keeps_cell: bool,
}

impl Program {
    /// The number of instructions. That index stands for the ending.
    pub fn len(&self) -> usize {
        match self {
            Self::Whitespace(program) => program.listing.instructions.len(),
            Self::Hodin(commands) => commands.len(),
        }
    }

    /// An instruction, or the ending, in words for a message.
    pub fn words(&self, index: usize) -> String {
        match self {
            Self::Whitespace(program) => program.listing.words(index),
            Self::Hodin(commands) => commands
                .get(index)
                .map_or("end of program", |command| command.kind.sign())
                .to_owned(),
        }
    }

    /// The includes and the uses of macros, if it can have any.
    pub fn origins(&self) -> Option<&Origins> {
        if let Self::Whitespace(program) = self { Some(&program.listing.origins) } else { None }
    }

    /// Where an instruction, or the ending, starts. `own` is the program's own file.
    pub fn position(&self, index: usize, own: &Source) -> (Position, OriginId) {
        match self {
            Self::Whitespace(checked) => {
                let listing = &checked.listing;
                let origin = listing.origin(index);
                (listing.origins.source(origin, own).position(listing.span(index).start), origin)
            }
            Self::Hodin(commands) => (
                own.position(
                    commands.get(index).map_or(own.text().len(), |command| command.offset),
                ),
                0,
            ),
        }
    }

    pub fn label(&self, label: Option<LabelId>) -> Option<&Label> {
        match self {
            Self::Whitespace(program) => Some(program.listing.labels.get(label?)),
            Self::Hodin(_) => None,
        }
    }

    /// The label that an instruction defines or goes to.
    pub fn label_of(&self, index: usize) -> Option<LabelId> {
        let Self::Whitespace(program) = self else { return None };
        program.listing.instructions.get(index)?.label()
    }

    pub fn label_defined_at(&self, index: usize) -> Option<LabelId> {
        let Self::Whitespace(program) = self else { return None };
        self.label_of(index).filter(|&label| program.definitions[label] == Some(index))
    }

    pub fn characters(&self, options: &Options) -> Characters {
        let keeps_cell = options.eof == Some(Eof::Keep);
        let eof = if let Some(Eof::Store(value)) = options.eof { Some(value) } else { None };
        match self {
            Self::Whitespace(_) => {
                let prints_low_bytes = options.io == Some(Io::LowBytes);
                Characters {
                    bytes: prints_low_bytes || options.io == Some(Io::Bytes),
                    prints_low_bytes,
                    eof,
                    keeps_cell,
                }
            }
            // At the end of the input C's `getchar` gives -1, which a byte holds as 255.
            Self::Hodin(_) => {
                let eof = (!keeps_cell).then(|| eof.unwrap_or(-1).rem_euclid(256));
                Characters { bytes: true, prints_low_bytes: false, eof, keeps_cell }
            }
        }
    }

    /// The name and the label of each export.
    pub fn exports(&self) -> &[(String, LabelId)] {
        match self {
            Self::Whitespace(program) => &program.exports,
            Self::Hodin(_) => &[],
        }
    }
}
