//! The choices that every door offers.

use std::str::FromStr;

use crate::tuning::Tuning;

/// The notation that a program is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// Spaces, tabs and line feeds.
    Ws,
    /// Assembly, with macros and includes.
    Asm,
    /// The letters `S`, `T` and `L`.
    Letters,
    /// `[Space]`, `[Tab]` and `[LF]`, or their kin, such as `[S]` and `<tab>`.
    Brackets,
    /// Ryan Hodin's language of the same name: brainfuck, written as runs of spaces.
    Hodin,
    /// `·`, `→` and `↵`.
    Glyphs,
    /// `\s`, `\t` and `\n`.
    Escapes,
}

/// What `ichr` reads and `pchr` writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Io {
    /// A Unicode scalar value, as UTF-8.
    Utf8,
    /// A byte, 0 to 255.
    Bytes,
}

/// How to translate. The methods of `Build` describe each field.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Options {
    pub syntax: Option<Syntax>,
    pub io: Option<Io>,
    pub eof: Option<i64>,
    pub lenient: bool,
    pub implicit_end: bool,
    pub optimize: bool,
    pub strict_heap: bool,
    pub exports: Vec<String>,
    pub max_source: u64,
    /// Print each instruction as it runs. This turns the optimiser off.
    pub trace: bool,
    /// No host will reach the heap, as in an executable of the command's.
    pub is_sealed: bool,
    /// Only tests change this.
    pub tuning: Tuning,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            syntax: None,
            io: None,
            eof: None,
            lenient: false,
            implicit_end: true,
            optimize: true,
            strict_heap: false,
            exports: Vec::new(),
            max_source: 64 << 20,
            trace: false,
            is_sealed: false,
            tuning: Tuning::Usual,
        }
    }
}

impl Options {
    pub(crate) fn optimizes(&self) -> bool {
        self.optimize && !self.trace
    }
}

/// Parses a name as the macro and the command spell it. The error lists the names.
impl FromStr for Syntax {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "ws" => Ok(Self::Ws),
            "asm" => Ok(Self::Asm),
            "letters" => Ok(Self::Letters),
            "brackets" => Ok(Self::Brackets),
            "glyphs" => Ok(Self::Glyphs),
            "escapes" => Ok(Self::Escapes),
            "hodin" => Ok(Self::Hodin),
            _ => Err(
                r#"expected "ws", "asm", "letters", "brackets", "glyphs", "escapes" or "hodin""#
                    .to_owned(),
            ),
        }
    }
}

/// Parses a name as the macro and the command spell it. The error lists the names.
impl FromStr for Io {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "utf8" => Ok(Self::Utf8),
            "bytes" => Ok(Self::Bytes),
            _ => Err(r#"expected "utf8" or "bytes""#.to_owned()),
        }
    }
}
