//! Ryan Hodin's language of 2013: brainfuck, written as runs of spaces.

/// An instruction of the Hodin dialect, which has a tape of bytes in the place of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named after what it does")]
pub enum Command {
    Right,
    Left,
    /// 1, or 255 to count down.
    Add(u8),
    Print,
    Read,
    /// An opening bracket, with the index after its partner.
    JumpIfZero(u32),
    /// A closing one, likewise.
    JumpUnlessZero(u32),
}

impl Command {
    /// All eight by their number of spaces, from 1. Each bracket leads to `target`.
    pub fn all(target: u32) -> [Self; 8] {
        let [up, down] = [1, u8::MAX].map(Self::Add);
        let (open, close) = (Self::JumpIfZero(target), Self::JumpUnlessZero(target));
        [Self::Right, Self::Left, up, down, Self::Print, Self::Read, open, close]
    }

    /// How brainfuck writes it.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Right => ">",
            Self::Left => "<",
            Self::Add(1) => "+",
            Self::Add(_) => "-",
            Self::Print => ".",
            Self::Read => ",",
            Self::JumpIfZero(_) => "[",
            Self::JumpUnlessZero(_) => "]",
        }
    }
}
