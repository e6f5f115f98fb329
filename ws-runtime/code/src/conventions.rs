//! What a program takes a character to be, and what it expects at the end of its input.

/// The options `io` and `eof`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Conventions {
    /// Characters are bytes, not UTF-8.
    pub bytes: bool,
    /// `pchr` prints any value mod 256.
    pub prints_low_bytes: bool,
    /// What a read at the end of the input stores.
    pub eof: Option<i64>,
    /// Such a read leaves its cell as it is.
    pub keeps_cell: bool,
}
