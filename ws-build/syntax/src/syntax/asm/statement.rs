//! What is left of a text once its macros and files are read.

use super::mnemonics::Mnemonic;
use super::words::Word;
use crate::syntax::items::Naming;

pub struct Statement {
    pub mnemonic: Mnemonic,
    /// For `name:`, both are that word.
    pub name: Word,
    pub operand: Option<Word>,
    /// The name that stood for the operand, if that is a constant.
    pub constant: Option<Box<Word>>,
    /// Where it ends in the text of its name.
    pub end: usize,
    /// The stretch of code in which a local label is looked for.
    pub block: usize,
    /// The comments that name the stack after it.
    pub namings: Vec<Naming>,
}
