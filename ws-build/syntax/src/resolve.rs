//! A program as a list of instructions whose jumps lead to indices. It is what the interpreter
//! runs, and what Rust without the optimiser is written from.

use num_bigint::BigInt;

use crate::check::{Checked, Program};
use crate::options::Options;
use crate::syntax::hodin::{self, Kind};
use crate::syntax::{Ending, Instruction, Opcode};

/// The index of an instruction, unless the label is not defined.
pub type Target = Option<usize>;

/// An instruction of Whitespace or of the Hodin dialect, or the ending of a program.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "each is named after its instruction")]
pub enum Resolved<'a> {
    Push(&'a BigInt),
    Dup,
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
    /// The index of an import.
    CallHost(usize),
    Jump(Target),
    JumpIfZero(Target),
    JumpIfNegative(Target),
    Return,
    Exit,
    PrintChar,
    PrintNumber,
    ReadChar,
    ReadNumber,

    Right,
    Left,
    Increment,
    Decrement,
    PrintByte,
    ReadByte,
    /// A bracket, with the index after its partner.
    Open(usize),
    Close(usize),

    End,
    MissingEnd,
    Malformed,
}

/// The instructions, and then the ending.
pub fn resolve<'a>(program: &'a Program, options: &Options) -> Vec<Resolved<'a>> {
    match program {
        Program::Whitespace(checked) => {
            let ending = match checked.listing.ending {
                Ending::Clean if options.implicit_end => Resolved::End,
                Ending::Clean => Resolved::MissingEnd,
                _ => Resolved::Malformed,
            };
            let instructions = checked.listing.instructions.iter();
            instructions
                .map(|instruction| of_whitespace(instruction, checked))
                .chain([ending])
                .collect()
        }
        Program::Hodin(commands) => of_dialect(commands),
    }
}

fn of_whitespace<'a>(instruction: &'a Instruction, program: &Checked) -> Resolved<'a> {
    let target = instruction.target().and_then(|label| program.definitions[label]);
    match instruction.opcode {
        Opcode::Push => instruction.number().map_or(Resolved::Malformed, Resolved::Push),
        Opcode::Dup => Resolved::Dup,
        Opcode::Copy => Resolved::Copy(instruction.count()),
        Opcode::Swap => Resolved::Swap,
        Opcode::Pop => Resolved::Pop,
        Opcode::Slide => Resolved::Slide(instruction.count()),
        Opcode::Add => Resolved::Add,
        Opcode::Sub => Resolved::Sub,
        Opcode::Mul => Resolved::Mul,
        Opcode::Div => Resolved::Div,
        Opcode::Mod => Resolved::Mod,
        Opcode::Set => Resolved::Set,
        Opcode::Get => Resolved::Get,
        Opcode::Label => Resolved::Label,
        Opcode::Call => instruction.import().map_or(Resolved::Call(target), Resolved::CallHost),
        Opcode::Jump => Resolved::Jump(target),
        Opcode::JumpIfZero => Resolved::JumpIfZero(target),
        Opcode::JumpIfNegative => Resolved::JumpIfNegative(target),
        Opcode::Return => Resolved::Return,
        Opcode::Exit => Resolved::Exit,
        Opcode::PrintChar => Resolved::PrintChar,
        Opcode::PrintNumber => Resolved::PrintNumber,
        Opcode::ReadChar => Resolved::ReadChar,
        Opcode::ReadNumber => Resolved::ReadNumber,
    }
}

/// The reader has dropped each closing bracket that has no partner.
fn of_dialect(commands: &[hodin::Command]) -> Vec<Resolved<'static>> {
    let (mut resolved, mut open) = (Vec::new(), Vec::new());
    for (index, command) in commands.iter().enumerate() {
        let next = match command.kind {
            Kind::Right => Resolved::Right,
            Kind::Left => Resolved::Left,
            Kind::Increment => Resolved::Increment,
            Kind::Decrement => Resolved::Decrement,
            Kind::Print => Resolved::PrintByte,
            Kind::Read => Resolved::ReadByte,
            Kind::Open => {
                open.push(index);
                Resolved::Open(index + 1)
            }
            Kind::Close => Resolved::Close(open.pop().map_or(index + 1, |start| {
                resolved[start] = Resolved::Open(index + 1);
                start + 1
            })),
        };
        resolved.push(next);
    }
    resolved.push(Resolved::End);
    resolved
}
