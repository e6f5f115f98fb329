//! A program as plain data, for the tools of its author. A half-typed one has an outline too.

mod analysis;
mod stack;
mod symbols;

use std::ops::Range;

pub use analysis::{Analysis, SymbolId};
use num_bigint::BigInt;
pub use stack::Stack;
pub use ws_code::Opcode;
use ws_syntax::Source;
pub use ws_syntax::check::Effect;
use ws_syntax::syntax::{self, Parsed};
pub use ws_syntax::syntax::{is_assembly, picture};

/// Some bytes of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spot {
    /// The number of the file.
    pub file: usize,
    /// The bytes.
    pub span: Range<usize>,
}

/// An instruction.
pub struct Item {
    /// Where its text stands.
    pub spot: Spot,
    /// The outermost use of a macro that made it, or else the same.
    pub written: Spot,
    /// As assembly.
    pub words: String,
    /// Which instruction it is.
    pub opcode: Opcode,
}

/// The language sorts its instructions by their first letters.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "these are the language's own names")]
pub enum Group {
    Stack,
    Arithmetic,
    Heap,
    Io,
    Flow,
}

impl Item {
    /// The group of its opcode.
    pub fn group(&self) -> Group {
        match self.opcode.code().as_bytes() {
            [b'S', ..] => Group::Stack,
            [b'T', b'S', ..] => Group::Arithmetic,
            [b'T', b'T', ..] => Group::Heap,
            [b'T', ..] => Group::Io,
            _ => Group::Flow,
        }
    }
}

/// Something that has a name.
pub struct Symbol {
    /// As it is written.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// Its name where it is defined, unless it is not.
    pub definition: Option<Spot>,
}

/// What a symbol is.
#[derive(Clone, PartialEq, Eq)]
pub enum Kind {
    /// A label, and the effect of a call of it if that is known.
    Label(Option<Effect>),
    /// A macro that stands for a number.
    Constant(BigInt),
    /// The first address of a `reserve`, and the count.
    Cells(BigInt, BigInt),
    /// Any other macro.
    Macro,
}

fn item(parsed: &Parsed, index: usize) -> Item {
    let (instruction, origins) = (&parsed.instructions[index], &parsed.origins);
    let spot = Spot { file: origins.file(instruction.origin), span: instruction.span.clone() };
    let outermost_use =
        origins.steps(instruction.origin).take_while(|step| !step.is_include).last();
    let written =
        outermost_use.map(|step| Spot { file: origins.file(step.outer), span: step.user.clone() });
    Item {
        written: written.unwrap_or_else(|| spot.clone()),
        spot,
        words: parsed.words(index),
        opcode: instruction.opcode,
    }
}

/// The name of each instruction, with what it does.
pub fn instructions() -> impl Iterator<Item = (&'static str, &'static str)> {
    Opcode::ALL.into_iter().map(|opcode| (opcode.name(), summary(opcode)))
}

/// The files of `std/`, by name.
pub fn library() -> impl Iterator<Item = Source> {
    syntax::LIBRARY
        .into_iter()
        .map(|(name, text)| Source::of_text(name.as_ref(), text.to_owned(), false))
}

/// What an instruction does, in a sentence.
pub fn summary(opcode: Opcode) -> &'static str {
    match opcode {
        Opcode::Push => "( -- n ) Pushes a number.",
        Opcode::Dup => "( a -- a a ) Pushes a copy of the top.",
        Opcode::Copy => "Pushes a copy of an item, counted from the top (0).",
        Opcode::Swap => "( a b -- b a ) Exchanges the top two.",
        Opcode::Pop => "( a -- ) Drops the top.",
        Opcode::Slide => "Drops so many items from under the top.",
        Opcode::Add => "( a b -- a+b ) Adds.",
        Opcode::Sub => "( a b -- a-b ) Subtracts.",
        Opcode::Mul => "( a b -- a*b ) Multiplies.",
        Opcode::Div => "( a b -- a/b ) Divides, rounding down.",
        Opcode::Mod => "( a b -- a%b ) The remainder, with the sign of b.",
        Opcode::Set => "( address value -- ) Stores a value in a cell.",
        Opcode::Get => "( address -- value ) Pushes the value of a cell.",
        Opcode::Label => "Marks this place.",
        Opcode::Call => "Remembers the next instruction, and jumps.",
        Opcode::Jump => "Jumps.",
        Opcode::JumpIfZero => "( n -- ) Jumps if the top is 0.",
        Opcode::JumpIfNegative => "( n -- ) Jumps if the top is negative.",
        Opcode::Return => "Goes back to after the last call.",
        Opcode::Exit => "Ends the program.",
        Opcode::PrintChar => "( code -- ) Prints a character.",
        Opcode::PrintNumber => "( n -- ) Prints a number.",
        Opcode::ReadChar => "( address -- ) Reads a character into a cell.",
        Opcode::ReadNumber => "( address -- ) Reads a line with a number into a cell.",
    }
}
