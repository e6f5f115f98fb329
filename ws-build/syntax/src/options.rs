//! The choices that every door offers.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use ws_code::Import;

use crate::source::{Disk, FileSystem};
use crate::spelling::Spelling;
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

/// What a program is converted to.
#[derive(Clone, Debug)]
pub enum Target {
    /// A notation that has a name.
    Syntax(Syntax),
    /// Any three texts.
    Spelling(Spelling),
}

impl From<Syntax> for Target {
    fn from(syntax: Syntax) -> Self {
        Self::Syntax(syntax)
    }
}

/// What `ichr` reads and `pchr` writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Io {
    /// A Unicode scalar value, as UTF-8.
    Utf8,
    /// A byte, 0 to 255.
    Bytes,
    /// The same, but `pchr` prints any value mod 256, as interpreters in C do.
    LowBytes,
}

/// What a read at the end of the input does, if it is not an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eof {
    /// It stores this.
    Store(i64),
    /// It leaves the cell as it is.
    Keep,
}

/// How to translate. The methods of `Build` describe each field.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Options {
    pub syntax: Option<Syntax>,
    pub spelling: Option<Spelling>,
    pub from_line: usize,
    pub include: Vec<PathBuf>,
    pub io: Option<Io>,
    pub eof: Option<Eof>,
    pub lenient: bool,
    pub implicit_end: bool,
    pub optimize: bool,
    pub strict_heap: bool,
    pub deny_warnings: bool,
    pub exports: Vec<String>,
    pub imports: Vec<Import>,
    pub max_source: u64,
    /// Print each instruction as it runs. This turns the optimiser off.
    pub trace: bool,
    /// No host will reach the heap, as in an executable of the command's.
    pub is_sealed: bool,
    /// The text is being typed: it may be a library, and its names are wanted.
    pub is_editing: bool,
    pub file_system: Arc<dyn FileSystem>,
    /// Only tests change this.
    pub tuning: Tuning,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            syntax: None,
            spelling: None,
            from_line: 1,
            include: Vec::new(),
            io: None,
            eof: None,
            lenient: false,
            implicit_end: true,
            optimize: true,
            strict_heap: false,
            deny_warnings: false,
            exports: Vec::new(),
            imports: Vec::new(),
            max_source: 64 << 20,
            trace: false,
            is_sealed: false,
            is_editing: false,
            file_system: Arc::new(Disk),
            tuning: Tuning::Usual,
        }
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
            "low-bytes" => Ok(Self::LowBytes),
            _ => Err(r#"expected "utf8", "bytes" or "low-bytes""#.to_owned()),
        }
    }
}

impl FromStr for Eof {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let stored = text
            .parse()
            .map(Self::Store)
            .map_err(|_| r#"expected an integer or "keep""#.to_owned());
        if text == "keep" { Ok(Self::Keep) } else { stored }
    }
}
