//! Reads the listing that generated code carries as text.

use super::{Fallback, Image};
use crate::error::ErrorKind;
use crate::integer::Digits;
use crate::interpreter::{Command, Instruction, Line, Listing};

impl Fallback {
    pub(crate) fn read(&self, image: &Image) -> Listing {
        let Image { file, origins, .. } = *image;
        let mut listing = Listing { file, origins, ..Listing::default() };
        for line in self.listing.split_terminator('\n') {
            let (place, operand) = line.split_once('\t').unwrap_or((line, ""));
            let Some(place) = image.places().parse(place) else { continue };
            let (name, shown) = place.words.split_once(' ').unwrap_or((place.words, ""));
            listing.has_strict_heap |= operand == "strict";
            let operand = if operand.is_empty() { shown } else { operand };
            let instruction = instruction(name, operand, &mut listing);
            let position = (place.position.line as u32, place.position.column as u32);
            listing.lines.push(Line {
                instruction,
                position,
                origin: place.origin,
                text: place.words,
            });
        }
        listing
    }
}

fn instruction(name: &str, operand: &str, listing: &mut Listing) -> Instruction {
    let (count, target) = (|| operand.parse().unwrap_or(0), || operand.parse().ok());
    match name {
        "push" => push(operand, listing),
        "dup" => Instruction::Copy(0),
        "copy" => Instruction::Copy(count()),
        "swap" => Instruction::Swap,
        "pop" => Instruction::Pop,
        "slide" => Instruction::Slide(count()),
        "add" => Instruction::Add,
        "sub" => Instruction::Sub,
        "mul" => Instruction::Mul,
        "div" => Instruction::Div,
        "mod" => Instruction::Mod,
        "set" => Instruction::Set,
        "get" => Instruction::Get,
        "label" => Instruction::Label,
        "call" => Instruction::Call(target()),
        "jmp" => Instruction::Jump(target()),
        "jz" => Instruction::JumpIfZero(target()),
        "jn" => Instruction::JumpIfNegative(target()),
        "ret" => Instruction::Return,
        "exit" => Instruction::Exit,
        "pchr" => Instruction::PrintChar,
        "pnum" => Instruction::PrintNumber,
        "ichr" => Instruction::ReadChar,
        "inum" => Instruction::ReadNumber,
        ">" => Instruction::Tape(Command::Right),
        "<" => Instruction::Tape(Command::Left),
        "+" => Instruction::Tape(Command::Add(1)),
        "-" => Instruction::Tape(Command::Add(u8::MAX)),
        "." => Instruction::Tape(Command::Print),
        "," => Instruction::Tape(Command::Read),
        "[" => Instruction::Tape(Command::JumpIfZero(count() as u32)),
        "]" => Instruction::Tape(Command::JumpUnlessZero(count() as u32)),
        // The ending, whose operand says what it does.
        _ if operand == "exit" => Instruction::Exit,
        _ if operand == "MissingEnd" => Instruction::Fail(ErrorKind::MissingEnd),
        _ => Instruction::Fail(ErrorKind::Malformed),
    }
}

fn push(text: &str, listing: &mut Listing) -> Instruction {
    let number = Digits::recognize(text.as_bytes()).map(|digits| digits.value().to_host());
    Instruction::push(&number.unwrap_or_default(), &mut listing.literals)
}
