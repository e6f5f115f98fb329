//! A program as the runtime's interpreter reads it.

use std::fmt::Write;

use super::places::Places;
use crate::check::{Checked, Program};
use crate::options::Options;
use crate::source::Source;
use crate::syntax::hodin::{Command, Kind};
use crate::syntax::{Ending, Instruction, Opcode};

/// What the runtime needs to interpret a program. Its `Image` describes each field.
#[allow(missing_docs)]
pub struct Interpreted {
    pub file: String,
    pub origins: Vec<(String, String, u32)>,
    pub bytes: bool,
    pub eof: Option<i64>,
    pub listing: String,
}

pub fn interpreted(program: &Program, source: &Source, options: &Options) -> Interpreted {
    let (bytes, eof) = program.characters(options);
    let mut places = Places::new(program, source);
    let listing = listing(&mut places, options);
    Interpreted {
        file: source.portable_name().to_owned(),
        origins: places.origins(),
        bytes,
        eof,
        listing,
    }
}

pub fn listing(places: &mut Places, options: &Options) -> String {
    let program = places.program;
    let partners =
        if let Program::Hodin(commands) = program { partners(commands) } else { Vec::new() };
    let mut text = String::new();
    for index in 0..=program.len() {
        places.write(&mut text, index, None);
        let operand = match program {
            Program::Whitespace(checked) => {
                match (checked.listing.instructions.get(index), &checked.listing.ending) {
                    (Some(instruction), _) => operand(instruction, checked, options),
                    (None, Ending::Clean) => {
                        Some(if options.implicit_end { "exit" } else { "MissingEnd" }.to_owned())
                    }
                    (None, _) => Some("Malformed".to_owned()),
                }
            }
            Program::Hodin(_) => partners
                .get(index)
                .map_or(Some("exit".to_owned()), |partner| partner.map(|at| (at + 1).to_string())),
        };
        operand.into_iter().for_each(|operand| _ = write!(text, "\t{operand}"));
        text.push('\n');
    }
    text
}

/// Unless the instruction's words end with it.
fn operand(instruction: &Instruction, program: &Checked, options: &Options) -> Option<String> {
    if let Some(label) = instruction.target() {
        return Some(
            program.definitions[label].map_or_else(|| "?".to_owned(), |index| index.to_string()),
        );
    }
    match instruction.opcode {
        Opcode::Push => instruction
            .number()
            .filter(|number| number.bits() > 64)
            .map(|number| format!("{number:#x}")),
        Opcode::Copy | Opcode::Slide => Some(instruction.count().to_string()),
        Opcode::Get | Opcode::Set | Opcode::ReadChar | Opcode::ReadNumber
            if options.strict_heap =>
        {
            Some("strict".to_owned())
        }
        _ => None,
    }
}

/// For each bracket, the index of the other.
fn partners(commands: &[Command]) -> Vec<Option<usize>> {
    let (mut partners, mut open) = (vec![None; commands.len()], Vec::new());
    for (index, command) in commands.iter().enumerate() {
        if command.kind == Kind::Open {
            open.push(index);
        } else if let Some(start) = open.pop_if(|_| command.kind == Kind::Close) {
            (partners[start], partners[index]) = (Some(index), Some(start));
        }
    }
    partners
}
