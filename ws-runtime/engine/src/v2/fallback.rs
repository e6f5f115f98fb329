//! Reads the listing that generated code carries as text.

use ws_code::sizes::BOTTOMLESS;
use ws_code::{Code, Command, Failure, Instruction, Line, Listing, Opcode, Origin};

use super::{Fallback, Image};
use crate::error::{Attempt, Entry, Fault};
use crate::integer::Digits;

impl Fallback {
    /// Refuses a text that no translator has written, rather than run another program.
    pub(crate) fn read(&self, image: &Image) -> Attempt<Listing> {
        let origin = |&(file, how, outer): &(&'static str, &'static str, u32)| Origin {
            file: file.into(),
            how: how.into(),
            outer,
            ..Origin::default()
        };
        let origins = image.origins.iter().map(origin).collect();
        let mut listing = Listing { file: image.file.into(), origins, ..Listing::default() };
        let length = self.listing.split_terminator('\n').count();
        for line in self.listing.split_terminator('\n') {
            add(line, length, &mut listing).ok_or_else(|| Fault::damaged_listing(line))?;
        }
        match listing.code.instructions.last() {
            Some(Instruction::End | Instruction::Fail(_)) => Ok(listing),
            _ => Err(Fault::damaged_listing("").into()),
        }
    }
}

/// Adds one of `length` lines.
fn add(line: &'static str, length: usize, listing: &mut Listing) -> Option<()> {
    let (entry, operand) = line.split_once('\t').unwrap_or((line, ""));
    let Entry { position, origin, words, .. } = Entry::parse(entry)?;
    let instruction = match operand {
        "exit" => Instruction::End,
        "MissingEnd" => Instruction::Fail(Failure::MissingEnd),
        "Malformed" => Instruction::Fail(Failure::Malformed),
        _ => instruction(words, operand, length, &mut listing.code)?,
    };
    listing.code.instructions.push(instruction);
    listing.lines.push(Line { position, origin, words: words.into() });
    Some(())
}

fn instruction(words: &str, operand: &str, length: usize, code: &mut Code) -> Option<Instruction> {
    let (name, shown) = words.split_once(' ').unwrap_or((words, ""));
    let target = || operand.parse().ok().filter(|&index: &u32| (index as usize) < length);
    let Some(opcode) = Opcode::ALL.into_iter().find(|opcode| opcode.name() == name) else {
        let target = if matches!(name, "[" | "]") { target()? } else { 0 };
        let command = Command::all(target).into_iter().find(|command| command.sign() == name);
        return command.map(Instruction::Tape);
    };
    let number = if operand.is_empty() { shown } else { operand };
    Some(match (opcode, operand) {
        (Opcode::Push, _) => {
            let number = Digits::recognize(number.as_bytes())?.value().to_host();
            Instruction::push(&number, &mut code.literals)
        }
        (Opcode::Copy | Opcode::Slide, _) => {
            opcode.with(number.parse().ok().filter(|count| (0..=BOTTOMLESS).contains(count))?, None)
        }
        // A call of the host has no operand. In a program with a fallback, nothing reaches it.
        (Opcode::Call, "") => Instruction::Call(None),
        (Opcode::Call | Opcode::Jump | Opcode::JumpIfZero | Opcode::JumpIfNegative, _) => {
            opcode.with(0, if operand == "?" { None } else { Some(target()?) })
        }
        (_, "" | "strict") => {
            code.has_strict_heap |= operand == "strict";
            opcode.with(0, None)
        }
        _ => return None,
    })
}
