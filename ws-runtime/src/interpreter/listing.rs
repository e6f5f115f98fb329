//! The instructions of a fallback, read from its text.

use alloc::vec::Vec;

use crate::error::{ErrorKind, Place, Places};
use crate::integer::{Digits, Operator, Word};
use crate::state::{Reading, State};
use crate::v2::Image;

pub(super) struct Listing {
    pub instructions: Vec<Instruction>,
    /// The place of each, as text.
    lines: Vec<&'static str>,
    pub places: Places,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Push(Word),
    Copy(i64),
    Swap,
    Pop,
    Slide(i64),
    Add,
    Sub,
    Compute(Operator),
    Set { is_strict: bool },
    Get { is_strict: bool },
    Label,
    Call(Target),
    Jump(Target),
    JumpIfZero(Target),
    JumpIfNegative(Target),
    Return,
    Exit,
    PrintChar,
    PrintNumber,
    Read { reading: Reading, is_strict: bool },
    Fail(ErrorKind),
    Tape(Command),
}

/// An index into the instructions, unless the label is not defined.
pub(super) type Target = Option<u32>;

/// An instruction of the Hodin dialect.
#[derive(Clone, Copy)]
pub(super) enum Command {
    Right,
    Left,
    Add(u8),
    Print,
    Read,
    /// Goes to the index if whether the cell is zero is as given.
    Branch(bool, u32),
}

impl Listing {
    pub fn parse(image: &'static Image, state: &mut State) -> Self {
        let text = image.fallback.as_ref().map_or("", |fallback| fallback.listing);
        let (mut instructions, mut lines) = (Vec::new(), Vec::new());
        for line in text.split_terminator('\n') {
            let (place, operand) = cut(line, b'\t');
            let (name, shown) = cut(cut(place, b' ').1, b' ');
            let operand = if operand.is_empty() { shown } else { operand };
            instructions.push(instruction(name, operand, state));
            lines.push(place);
        }
        Self { instructions, lines, places: image.places() }
    }

    pub fn place(&self, index: usize) -> Option<Place> {
        self.places.parse(self.lines.get(index)?)
    }
}

/// The text on each side of the first `separator`. On short text this is quicker than a searcher.
fn cut(text: &str, separator: u8) -> (&str, &str) {
    let found = text.bytes().position(|byte| byte == separator);
    found.map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
}

fn instruction(name: &str, operand: &str, state: &mut State) -> Instruction {
    let (count, target) = (|| operand.parse().unwrap_or(0), || operand.parse().ok());
    let is_strict = operand == "strict";
    match name {
        "push" => Instruction::Push(literal(operand, state)),
        "dup" => Instruction::Copy(0),
        "copy" => Instruction::Copy(count()),
        "swap" => Instruction::Swap,
        "pop" => Instruction::Pop,
        "slide" => Instruction::Slide(count()),
        "add" => Instruction::Add,
        "sub" => Instruction::Sub,
        "mul" => Instruction::Compute(Operator::Mul),
        "div" => Instruction::Compute(Operator::Div),
        "mod" => Instruction::Compute(Operator::Mod),
        "set" => Instruction::Set { is_strict },
        "get" => Instruction::Get { is_strict },
        "label" => Instruction::Label,
        "call" => Instruction::Call(target()),
        "jmp" => Instruction::Jump(target()),
        "jz" => Instruction::JumpIfZero(target()),
        "jn" => Instruction::JumpIfNegative(target()),
        "ret" => Instruction::Return,
        "exit" => Instruction::Exit,
        "pchr" => Instruction::PrintChar,
        "pnum" => Instruction::PrintNumber,
        "ichr" => Instruction::Read { reading: Reading::Character, is_strict },
        "inum" => Instruction::Read { reading: Reading::Number, is_strict },
        ">" => Instruction::Tape(Command::Right),
        "<" => Instruction::Tape(Command::Left),
        "+" => Instruction::Tape(Command::Add(1)),
        "-" => Instruction::Tape(Command::Add(u8::MAX)),
        "." => Instruction::Tape(Command::Print),
        "," => Instruction::Tape(Command::Read),
        "[" | "]" => Instruction::Tape(Command::Branch(name == "[", count() as u32)),
        // The ending, whose operand says what it does.
        _ if operand == "exit" => Instruction::Exit,
        _ if operand == "MissingEnd" => Instruction::Fail(ErrorKind::MissingEnd),
        _ => Instruction::Fail(ErrorKind::Malformed),
    }
}

fn literal(text: &str, state: &mut State) -> Word {
    text.parse().ok().and_then(Word::fitting).unwrap_or_else(|| {
        let value = Digits::recognize(text.as_bytes()).map(|digits| digits.value());
        value.map_or(Word::ZERO, |value| state.arena.pin(value, &mut state.budget))
    })
}
