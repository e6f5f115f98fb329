//! Ryan Hodin's language of 2013: brainfuck, written as runs of spaces.
//!
//! It shares only the doors, the runtime and the `Image` with Whitespace.

mod emit;
mod picture;
mod read;
mod tree;

pub use emit::image;
pub use picture::picture;
pub use read::read;

/// A run of spaces, or eight of a longer one.
#[derive(Clone, Copy)]
pub struct Command {
    kind: Kind,
    /// Where its first space is.
    offset: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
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
    const ALL: [Self; 8] = [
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
    fn sign(self) -> &'static str {
        &"><+-.,[]"[self as usize..=self as usize]
    }
}
