//! A program as the interpreter takes it.

use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::error::{ErrorKind, Origin, Place};
use crate::integer::Word;
use crate::io::Conventions;

/// The instructions of a program, and where each is written.
#[derive(Default)]
#[cfg_attr(not(feature = "__command"), allow(dead_code, reason = "only the command reads some"))]
pub struct Listing {
    /// The source file's name, as errors show it.
    pub file: &'static str,
    /// The included files and the uses of macros.
    pub origins: &'static [Origin],
    /// For each of those, what brought it in.
    pub uses: Vec<Use>,
    /// The options `io` and `eof`.
    pub conventions: Conventions,
    /// Whether a negative address, or a read above every write, is an error.
    pub has_strict_heap: bool,
    /// The last one is the program's ending.
    pub lines: Vec<Line>,
    /// The numbers that [`Instruction::PushLarge`] refers to.
    pub literals: Vec<BigInt>,
}

/// An `include`, or a use of a macro.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "__command"), allow(dead_code, reason = "only the command reads it"))]
pub struct Use {
    /// The file in which it stands.
    pub file: &'static str,
    /// Its line, from 1.
    pub line: usize,
    /// Which of the two it is.
    pub is_include: bool,
}

/// An instruction in its place.
pub struct Line {
    /// What it does.
    pub instruction: Instruction,
    /// Its line and its column, from 1.
    pub position: (u32, u32),
    /// Counts the origins from 1. With 0 it stands in the program's own file.
    pub origin: u32,
    /// How messages show it.
    pub text: &'static str,
}

/// An index into the lines, unless the label is not defined.
pub type Target = Option<u32>;

/// An instruction of Whitespace, or of the Hodin dialect.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "each is named after its instruction")]
pub enum Instruction {
    /// The number is in `-2^62..2^62`.
    Push(i64),
    /// An index into the literals.
    PushLarge(u32),
    Copy(i64),
    Swap,
    Pop,
    Slide(i64),
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Set,
    Get,
    Label,
    Call(Target),
    Jump(Target),
    JumpIfZero(Target),
    JumpIfNegative(Target),
    Return,
    Exit,
    PrintChar,
    PrintNumber,
    ReadChar,
    ReadNumber,
    Fail(ErrorKind),
    Tape(Command),
}

/// An instruction of the Hodin dialect.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "each is named after what it does")]
pub enum Command {
    Right,
    Left,
    Add(u8),
    Print,
    Read,
    JumpIfZero(u32),
    JumpUnlessZero(u32),
}

impl Instruction {
    /// The push of any number. A large one is added to the literals.
    pub fn push(number: &BigInt, literals: &mut Vec<BigInt>) -> Self {
        if let Some(word) = number.try_into().ok().and_then(Word::fitting) {
            return Self::Push(word.value());
        }
        literals.push(number.clone());
        Self::PushLarge(literals.len() as u32 - 1)
    }
}

impl Listing {
    /// Where an instruction stands, its words, and each use of a macro and each `include` that
    /// led there, innermost first.
    #[cfg(feature = "__command")]
    pub fn describe(
        &self,
        index: usize,
    ) -> Option<(crate::Position, &'static str, Vec<&'static str>)> {
        let place = self.place(index)?;
        Some((place.position, place.words, place.provenance().collect()))
    }

    pub(super) fn place(&self, index: usize) -> Option<Place> {
        let Line { position: (line, column), origin, text, .. } = *self.lines.get(index)?;
        Some(Place::new(self.file, self.origins, origin, (line as usize, column as usize), text))
    }
}
