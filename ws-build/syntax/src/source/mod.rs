//! A program's text, and positions in it.

mod decode;
mod file_system;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

pub use file_system::{Disk, FileSystem};

use crate::text::printable;

/// A position is found by counting on from a checkpoint, as a line may be megabytes long.
const CHECKPOINT_BYTES: usize = 64;

/// A text as an editor holds it, without a byte order mark and with line feeds as its line ends.
pub(crate) fn decoded(text: &str) -> String {
    decode::text(text.as_bytes())
}

/// The text of a file, whatever its encoding and line ends were.
pub struct Source {
    name: String,
    /// The name for generated code, which must be the same on every machine.
    portable_name: String,
    /// The name as a path, and where the file is if the text is one.
    named: PathBuf,
    path: Option<PathBuf>,
    was_utf8: bool,
    text: String,
    checkpoints: Vec<Position>,
}

/// A file that could not be read.
#[derive(Debug)]
pub struct Unreadable {
    pub(crate) name: PathBuf,
    pub(crate) limit: u64,
    /// `None` if it is past the limit.
    pub(crate) cause: Option<io::Error>,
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
    pub fn open(path: &Path, limit: u64) -> Result<Self, Unreadable> {
        Self::open_as(path, path, limit)
    }

    /// Reads a file, and names it from the root of the package that Cargo is building.
    pub fn open_in_package(path: &Path, limit: u64) -> Result<Self, Unreadable> {
        let root = std::env::var_os("CARGO_MANIFEST_DIR");
        let name = root.and_then(|root| path.strip_prefix(root).ok());
        Self::open_as(path, &without_detours(name.unwrap_or(path)), limit)
    }

    /// The path of a file that is given from this one's folder, and the name for it.
    pub(crate) fn beside(&self, relative: &Path) -> Option<(PathBuf, PathBuf)> {
        let beside = |own: &Path| own.parent().unwrap_or(own).join(relative);
        Some((beside(self.path()?), without_detours(&beside(&self.named))))
    }

    fn open_as(path: &Path, name: &Path, limit: u64) -> Result<Self, Unreadable> {
        let unreadable = |cause| Unreadable { name: name.to_owned(), limit, cause };
        let file = File::open(path).map_err(|cause| unreadable(Some(cause)))?;
        let length = file.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        if length > Some(limit) {
            return Err(unreadable(None));
        }
        Ok(Self { path: length.map(|_| path.to_owned()), ..Self::read(name, file, limit)? })
    }

    /// Reads a stream, and stops if it has more than `limit` bytes.
    pub fn read(name: &Path, reader: impl Read, limit: u64) -> Result<Self, Unreadable> {
        let mut bytes = Vec::new();
        let read = reader.take(limit.saturating_add(1)).read_to_end(&mut bytes);
        if !read.as_ref().is_ok_and(|&length| length as u64 <= limit) {
            return Err(Unreadable { name: name.to_owned(), limit, cause: read.err() });
        }
        let was_utf8 = str::from_utf8(&bytes).is_ok();
        Ok(Self { was_utf8, ..Self::of_text(name, decode::text(&bytes), false) })
    }

    /// Takes a text as an editor holds it, perhaps with a byte order mark and other line ends.
    pub fn of_edited(name: &Path, text: &str, is_file: bool) -> Self {
        Self::of_text(name, decoded(text), is_file)
    }

    /// Takes what [`Self::text`] gave. `is_file` if that source had a [`Self::path`].
    pub fn of_text(name: &Path, text: String, is_file: bool) -> Self {
        let mut position = Position { line: 1, column: 1 };
        let mut checkpoints = vec![position];
        for chunk in text.as_bytes().chunks_exact(CHECKPOINT_BYTES) {
            position = position.after(chunk);
            checkpoints.push(position);
        }
        Self {
            name: printable(name.display()),
            portable_name: portable(name),
            named: name.to_owned(),
            path: is_file.then(|| name.to_owned()),
            was_utf8: true,
            text,
            checkpoints,
        }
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

    /// Where it is, if it is a regular file.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        self.named.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
    }

    /// The name that diagnostics show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The byte at which a line starts, or else the end of the text.
    pub fn line_start(&self, line: usize) -> usize {
        self.text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum()
    }

    /// Where a byte of the text is.
    pub fn position(&self, offset: usize) -> Position {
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
