//! An instruction as it is written: its number may be of any size, and its label is a name.

use std::ops::Range;

use num_bigint::{BigInt, Sign};
use ws_code::sizes::BOTTOMLESS;
use ws_code::{Instruction, Opcode};

use super::{LabelId, Labels, OriginId};

/// An instruction in its file.
pub struct Written {
    /// Which it is.
    pub opcode: Opcode,
    /// What follows the opcode.
    pub operand: Operand,
    /// Its bytes in the file of its origin.
    pub span: Range<usize>,
    /// What brought it into the program.
    pub origin: OriginId,
}

/// What follows an opcode.
#[allow(missing_docs, reason = "`OperandKind` and `Instruction::CallHost` have the same")]
pub enum Operand {
    None,
    Number(BigInt),
    Label(LabelId),
    /// What a `call` has in the place of a label that the host answers for.
    Import {
        label: LabelId,
        index: u32,
        arguments: u8,
        results: u8,
    },
}

impl Written {
    /// The label that it defines or goes to.
    pub fn label(&self) -> Option<LabelId> {
        match self.operand {
            Operand::Label(label) => Some(label),
            _ => None,
        }
    }

    /// The label that it defines.
    pub fn defined(&self) -> Option<LabelId> {
        self.label().filter(|_| self.opcode == Opcode::Label)
    }

    /// The label that it goes to.
    pub fn target(&self) -> Option<LabelId> {
        self.label().filter(|_| self.opcode != Opcode::Label)
    }

    /// The number that it is written with.
    pub fn number(&self) -> Option<&BigInt> {
        match &self.operand {
            Operand::Number(number) => Some(number),
            _ => None,
        }
    }

    /// It without a target or a number to push, which is enough to tell what it does to the stack.
    pub fn unlinked(&self) -> Instruction {
        let count = match (self.opcode, &self.operand) {
            (_, &Operand::Import { index, arguments, results, .. }) => {
                return Instruction::CallHost { import: index, arguments, results };
            }
            (Opcode::Slide, Operand::Number(count)) if count.sign() == Sign::Minus => 0,
            (Opcode::Copy | Opcode::Slide, Operand::Number(count)) => {
                let count = i64::try_from(count).ok();
                count.filter(|count| (0..BOTTOMLESS).contains(count)).unwrap_or(BOTTOMLESS)
            }
            _ => 0,
        };
        self.opcode.with(count, None)
    }

    /// A short form for messages.
    pub fn words(&self, labels: &Labels) -> String {
        const SHOWN_BITS: u64 = 160;
        let name = self.opcode.name();
        match &self.operand {
            Operand::None => name.to_owned(),
            Operand::Number(number) if number.bits() <= SHOWN_BITS => format!("{name} {number}"),
            Operand::Number(number) => format!("{name} <{} bits>", number.bits()),
            Operand::Label(label) | Operand::Import { label, .. } => {
                format!("{name} {}", labels.get(*label).words())
            }
        }
    }
}
