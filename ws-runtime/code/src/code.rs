//! What a program does.

use alloc::borrow::{Cow, ToOwned};
use alloc::vec::Vec;
use core::str::FromStr;

use num_bigint::BigInt;

use crate::{Conventions, Instruction};

/// A text that generated Rust holds as a constant, or that a loaded program owns.
pub type Name = Cow<'static, str>;

/// A program's instructions, and all else that decides what they do.
#[derive(Clone, Default)]
pub struct Code {
    /// A run starts at the first. The last is the program's ending, and never goes on.
    pub instructions: Vec<Instruction>,
    /// The numbers that [`Instruction::PushLarge`] refers to.
    pub literals: Vec<BigInt>,
    /// What the host may call.
    pub exports: Vec<Export>,
    /// What [`Instruction::CallHost`] refers to.
    pub imports: Vec<Import>,
    /// The options `io` and `eof`.
    pub conventions: Conventions,
    /// Whether a negative address, or a read above every write, is an error.
    pub has_strict_heap: bool,
}

/// A subroutine that the host may call.
#[derive(Clone)]
pub struct Export {
    /// As the host asks for it.
    pub name: Name,
    /// The index of its label.
    pub start: u32,
}

/// A label that the program calls, and the host answers for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    /// The label, as an export is named.
    pub name: Name,
    /// How many items it takes.
    pub arguments: usize,
    /// How many it leaves.
    pub results: usize,
}

/// Parses `NAME:ARGUMENTS:RESULTS`.
impl FromStr for Import {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let mut fields = text.rsplitn(3, ':');
            let (results, arguments) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
            Some(Self { name: fields.next()?.to_owned().into(), arguments, results })
        };
        parse().ok_or("expected a label and the items that it takes and leaves, like `roll:1:1`")
    }
}
