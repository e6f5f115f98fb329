//! Text to instructions and back, a file for each notation.

mod asm;
mod brackets;
mod code;
pub mod hodin;
mod instruction;
mod label;
mod letters;
mod origins;
mod ws;

use std::ops::Range;

pub use brackets::spelled_out;
pub use instruction::{Instruction, Opcode, Operand};
pub use label::{Label, LabelId, Labels};
pub use origins::pushed_tops;

use crate::options::Syntax;

/// The instructions of a program, as far as they could be read.
pub struct Listing {
    pub syntax: Syntax,
    pub instructions: Vec<Instruction>,
    pub labels: Labels,
    /// What follows the last instruction, and where.
    pub ending: Ending,
    pub ending_span: Range<usize>,
    /// Breaches of the notation's own rules. The instructions stop at the first.
    pub mistakes: Vec<Mistake>,
}

pub enum Ending {
    /// The end of the file, perhaps after one or two spare line feeds.
    Clean,
    /// These letters start no instruction.
    UnknownOpcode(String),
    /// The file ends inside an instruction, or before it is known which.
    CutOff(Option<Opcode>),
}

pub struct Mistake {
    pub span: Range<usize>,
    pub message: String,
    pub help: String,
}

impl Listing {
    /// The bytes of an instruction. The index after the last stands for the ending.
    pub fn span(&self, index: usize) -> Range<usize> {
        self.instructions.get(index).map_or(&self.ending_span, |found| &found.span).clone()
    }

    /// An instruction, or the ending, in words for a message.
    pub fn words(&self, index: usize) -> String {
        match (self.instructions.get(index), &self.ending) {
            (Some(instruction), _) => instruction.words(&self.labels),
            (None, Ending::Clean) => "end of program".to_owned(),
            (None, Ending::UnknownOpcode(letters)) => format!("unknown opcode {letters}"),
            (None, Ending::CutOff(Some(opcode))) => format!("{}, cut off", opcode.name()),
            (None, Ending::CutOff(None)) => "an opcode, cut off".to_owned(),
        }
    }
}

/// Reads a program, unless the notation is not one of Whitespace's.
pub fn read(text: &str, syntax: Syntax) -> Option<Listing> {
    match syntax {
        Syntax::Ws => Some(ws::read(text)),
        Syntax::Asm => Some(asm::read(text)),
        Syntax::Letters => Some(letters::read(text)),
        Syntax::Brackets => Some(brackets::read(text)),
        Syntax::Hodin => None,
    }
}

/// Writes a program, unless the notation is not one of Whitespace's.
pub fn write(listing: &Listing, syntax: Syntax) -> Option<String> {
    match syntax {
        Syntax::Ws => Some(ws::write(listing)),
        Syntax::Asm => Some(asm::write(listing)),
        Syntax::Letters => Some(letters::write(listing)),
        Syntax::Brackets => Some(brackets::write(listing)),
        Syntax::Hodin => None,
    }
}
