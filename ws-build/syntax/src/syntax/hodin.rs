//! Ryan Hodin's language of 2013: brainfuck, written as runs of spaces.

/// A run of spaces, or eight of a longer one.
#[derive(Clone, Copy)]
pub struct Command {
    pub kind: Kind,
    /// Where its first space is.
    pub offset: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Right,
    Left,
    Increment,
    Decrement,
    Print,
    Read,
    Open,
    Close,
}

impl Kind {
    /// By the number of spaces, from 1.
    pub const ALL: [Self; 8] = [
        Self::Right,
        Self::Left,
        Self::Increment,
        Self::Decrement,
        Self::Print,
        Self::Read,
        Self::Open,
        Self::Close,
    ];

    /// How brainfuck writes it.
    pub fn sign(self) -> &'static str {
        &"><+-.,[]"[self as usize..=self as usize]
    }
}
