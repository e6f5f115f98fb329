//! A program's text, and positions in it.

mod decode;

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use crate::options::{Options, Syntax};
use crate::report::{Diagnostic, printable};

/// A position is found by counting on from a checkpoint, as a line may be megabytes long.
const CHECKPOINT_BYTES: usize = 64;

/// The text of a file, whatever its encoding and line ends were.
pub struct Source {
    name: String,
    /// The name for generated code, which must be the same on every machine.
    portable_name: String,
    is_assembly: bool,
    was_utf8: bool,
    text: String,
    checkpoints: Vec<Position>,
}

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Source {
    /// Reads a file, unless it has more than `limit` bytes.
    pub fn open(path: &Path, limit: u64) -> Result<Self, Diagnostic> {
        Self::open_as(path, path, limit)
    }

    /// Reads a file, and names it from the root of the package that Cargo is building.
    pub fn open_in_package(path: &Path, limit: u64) -> Result<Self, Diagnostic> {
        let root = std::env::var_os("CARGO_MANIFEST_DIR");
        let name = root.and_then(|root| path.strip_prefix(root).ok());
        Self::open_as(path, &without_detours(name.unwrap_or(path)), limit)
    }

    fn open_as(path: &Path, name: &Path, limit: u64) -> Result<Self, Diagnostic> {
        let file = File::open(path).map_err(|cause| Diagnostic::io("read", name, &cause))?;
        if file.metadata().is_ok_and(|file| file.is_file() && file.len() > limit) {
            return Err(too_large(name, limit));
        }
        Self::read(name, file, limit)
    }

    /// Reads a stream, and stops if it has more than `limit` bytes.
    pub fn read(name: &Path, reader: impl Read, limit: u64) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::new();
        let read = reader.take(limit.saturating_add(1)).read_to_end(&mut bytes);
        if read.map_err(|cause| Diagnostic::io("read", name, &cause))? as u64 > limit {
            return Err(too_large(name, limit));
        }
        let text = decode::text(&bytes);
        let mut position = Position { line: 1, column: 1 };
        let mut checkpoints = vec![position];
        for chunk in text.as_bytes().chunks_exact(CHECKPOINT_BYTES) {
            position = position.after(chunk);
            checkpoints.push(position);
        }
        Ok(Self {
            name: printable(name.display()),
            portable_name: portable(name),
            is_assembly: name.extension().is_some_and(|end| end.eq_ignore_ascii_case("wsa")),
            was_utf8: str::from_utf8(&bytes).is_ok(),
            text,
            checkpoints,
        })
    }

    /// The name that run-time errors show.
    pub fn portable_name(&self) -> &str {
        &self.portable_name
    }

    /// The text, with line feeds as its only line ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the bytes were UTF-8, as `include_str!` requires.
    pub fn was_utf8(&self) -> bool {
        self.was_utf8
    }

    /// The notation that was asked for, or else that of the file's extension.
    pub fn syntax(&self, options: &Options) -> Syntax {
        options.syntax.unwrap_or(if self.is_assembly { Syntax::Asm } else { Syntax::Ws })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let checkpoint = offset / CHECKPOINT_BYTES;
        let since = &self.text.as_bytes()[checkpoint * CHECKPOINT_BYTES..offset];
        self.checkpoints[checkpoint].after(since)
    }
}

impl Position {
    fn after(mut self, text: &[u8]) -> Self {
        for &byte in text {
            match byte {
                b'\n' => self = Self { line: self.line + 1, column: 1 },
                0x80..=0xBF => {}
                _ => self.column += 1,
            }
        }
        self
    }
}

/// `src/../a.ws` as `a.ws`, so that every door calls a file the same.
fn without_detours(path: &Path) -> PathBuf {
    let mut direct = PathBuf::new();
    for step in path.components() {
        if step == Component::ParentDir && direct.file_name().is_some() {
            direct.pop();
        } else {
            direct.push(step);
        }
    }
    direct
}

fn portable(name: &Path) -> String {
    if name.has_root() {
        return printable(name.file_name().unwrap_or_default().display());
    }
    let steps = name.components().filter(|step| *step != Component::CurDir);
    steps.map(|step| printable(step.as_os_str().display())).collect::<Vec<_>>().join("/")
}

fn too_large(name: &Path, limit: u64) -> Diagnostic {
    const MIB: u64 = 1 << 20;
    let limit = match (limit / MIB, limit % MIB) {
        (whole @ 1.., 0) => format!("{whole} MiB"),
        _ => format!("{limit} bytes"),
    };
    let message = format!("`{}` is past the source limit of {limit}", printable(name.display()));
    Diagnostic::error("source-too-large", message)
        .about(name)
        .help("raise it with `max_source` or `--max-source`")
}
