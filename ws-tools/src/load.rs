//! Hands a program from the translator to the interpreter. Neither crate knows the other's types.

use ws_codegen::{Interpreted, Origin};
use ws_runtime::__private::{Command, Conventions, Instruction, Line, Listing, Use};
use ws_runtime::{BigInt, ErrorKind};
use ws_syntax::{Characters, Resolved, Unit};

/// The program as the interpreter takes it. Errors refer to its text, so that lasts as long as the
/// process.
pub fn load(unit: &Unit) -> Listing {
    let Interpreted { file, origins, characters, has_strict_heap, lines } =
        ws_codegen::interpreted(unit);
    let Characters { bytes, prints_low_bytes, eof, keeps_cell } = characters;
    let mut text: &str = lines.iter().map(|line| &line.text[..]).collect::<String>().leak();
    let mut literals = Vec::new();
    let lines = lines.into_iter().map(|line| {
        let own;
        (own, text) = text.split_at(line.text.len());
        Line {
            instruction: instruction(line.instruction, &mut literals),
            position: line.position,
            origin: line.origin,
            text: own,
        }
    });
    let lines = lines.collect();
    let split = |origin: Origin| {
        let Origin { file, how, user: (user_file, line), is_include, outer } = origin;
        ((&*file.leak(), &*how.leak(), outer), Use { file: user_file.leak(), line, is_include })
    };
    let (origins, uses): (Vec<_>, Vec<Use>) = origins.into_iter().map(split).unzip();
    Listing {
        file: file.to_owned().leak(),
        origins: origins.leak(),
        uses,
        conventions: Conventions { bytes, prints_low_bytes, eof, keeps_cell },
        has_strict_heap,
        lines,
        literals,
    }
}

fn instruction(resolved: Resolved, literals: &mut Vec<BigInt>) -> Instruction {
    // The limit on a source's size keeps an index within 32 bits.
    let index = |target: usize| target as u32;
    match resolved {
        Resolved::Push(number) => Instruction::push(number, literals),
        Resolved::Dup => Instruction::Copy(0),
        Resolved::Copy(depth) => Instruction::Copy(depth),
        Resolved::Swap => Instruction::Swap,
        Resolved::Pop => Instruction::Pop,
        Resolved::Slide(count) => Instruction::Slide(count),
        Resolved::Add => Instruction::Add,
        Resolved::Sub => Instruction::Sub,
        Resolved::Mul => Instruction::Mul,
        Resolved::Div => Instruction::Div,
        Resolved::Mod => Instruction::Mod,
        Resolved::Set => Instruction::Set,
        Resolved::Get => Instruction::Get,
        Resolved::Label => Instruction::Label,
        Resolved::Call(target) => Instruction::Call(target.map(index)),
        Resolved::CallHost(_) => Instruction::Fail(ErrorKind::Host),
        Resolved::Jump(target) => Instruction::Jump(target.map(index)),
        Resolved::JumpIfZero(target) => Instruction::JumpIfZero(target.map(index)),
        Resolved::JumpIfNegative(target) => Instruction::JumpIfNegative(target.map(index)),
        Resolved::Return => Instruction::Return,
        Resolved::Exit | Resolved::End => Instruction::Exit,
        Resolved::PrintChar => Instruction::PrintChar,
        Resolved::PrintNumber => Instruction::PrintNumber,
        Resolved::ReadChar => Instruction::ReadChar,
        Resolved::ReadNumber => Instruction::ReadNumber,
        Resolved::Right => Instruction::Tape(Command::Right),
        Resolved::Left => Instruction::Tape(Command::Left),
        Resolved::Increment => Instruction::Tape(Command::Add(1)),
        Resolved::Decrement => Instruction::Tape(Command::Add(u8::MAX)),
        Resolved::PrintByte => Instruction::Tape(Command::Print),
        Resolved::ReadByte => Instruction::Tape(Command::Read),
        Resolved::Open(target) => Instruction::Tape(Command::JumpIfZero(index(target))),
        Resolved::Close(target) => Instruction::Tape(Command::JumpUnlessZero(index(target))),
        Resolved::MissingEnd => Instruction::Fail(ErrorKind::MissingEnd),
        Resolved::Malformed => Instruction::Fail(ErrorKind::Malformed),
    }
}
