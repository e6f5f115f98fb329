//! The options for reading a program at run time.

use alloc::string::String;
use std::path::Path;

use ws_syntax::{Diagnostic, Eof, Io, Options, Source, Spelling, Syntax};

use super::{Script, accept, open, read, refusal};
use crate::Error;

/// Reads programs at run time, with the options that `whitespace!` has.
///
/// An error is of the kind [`Load`](crate::ErrorKind::Load), and displays the translator's text.
///
/// ```
/// use ws_runtime::{Loader, Syntax};
///
/// let loader = Loader::new().syntax(Syntax::Asm).eof(-1);
/// assert_eq!(loader.load_str("ichr 0 get 0 pnum exit")?.run_str("")?, "-1");
/// assert!(loader.load_str("jmp nowhere").unwrap_err().to_string().contains("`nowhere`"));
/// # Ok::<(), ws_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    options: Options,
    /// What is wrong with the spelling that was given.
    wrong_spelling: Option<String>,
}

impl Loader {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a file. Unless a syntax is set, its extension tells the notation.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Script, Error> {
        self.check(&open(path.as_ref(), &self.options)?, &self.options)
    }

    /// Reads a text, as raw Whitespace unless a syntax is set. It can include only `std/`, and
    /// what lies in the folders of [`Self::include`].
    pub fn load_str(&self, text: &str) -> Result<Script, Error> {
        let mut options = self.options.clone();
        self.check(&read(text, &mut options)?, &options)
    }

    fn check(&self, source: &Source, options: &Options) -> Result<Script, Error> {
        if let Some(problem) = &self.wrong_spelling {
            return Err(refusal(&[Diagnostic::error("usage", problem)]));
        }
        Ok(Script(accept(ws_syntax::check(source, options))?.listing().into()))
    }

    /// Sets the notation.
    pub fn syntax(mut self, syntax: Syntax) -> Self {
        self.options.syntax = Some(syntax);
        self
    }

    /// Reads programs in which these texts stand for space, tab and line feed.
    pub fn spelling(mut self, texts: [&str; 3]) -> Self {
        let spelling = Spelling::new(texts);
        self.wrong_spelling = spelling.as_ref().err().cloned();
        self.options.spelling = spelling.ok();
        self
    }

    /// Reads programs from this line on, counting from 1. Positions stay those of the whole text.
    pub fn from_line(mut self, line: usize) -> Self {
        self.options.from_line = line;
        self
    }

    /// Adds a folder in which `include` looks.
    pub fn include(mut self, folder: impl AsRef<Path>) -> Self {
        self.options.include.push(folder.as_ref().into());
        self
    }

    /// Sets what `ichr` reads and `pchr` writes.
    pub fn io(mut self, io: Io) -> Self {
        self.options.io = Some(io);
        self
    }

    /// Makes a read at the end of the input store this value.
    pub fn eof(mut self, value: i64) -> Self {
        self.options.eof = Some(Eof::Store(value));
        self
    }

    /// Makes a read at the end of the input leave its cell as it is.
    pub fn eof_keeps_cell(mut self) -> Self {
        self.options.eof = Some(Eof::Keep);
        self
    }

    /// Accepts a damaged program, which then fails only if it reaches the damage.
    pub fn lenient(mut self, lenient: bool) -> Self {
        self.options.lenient = lenient;
        self
    }

    /// Sets whether a program may run off its end. The default is `true`.
    pub fn implicit_end(mut self, implicit_end: bool) -> Self {
        self.options.implicit_end = implicit_end;
        self
    }

    /// Makes a negative address an error, and a read above every write too.
    pub fn strict_heap(mut self, strict_heap: bool) -> Self {
        self.options.strict_heap = strict_heap;
        self
    }

    /// Makes each warning an error. Without this, warnings are dropped.
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.options.deny_warnings = deny;
        self
    }

    /// Adds labels that Rust can call.
    pub fn exports(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.options.exports.extend(names.into_iter().map(|name| name.as_ref().into()));
        self
    }

    /// Adds labels that the program calls and its host answers for, each with the number of items
    /// that it takes and that it leaves.
    pub fn imports(
        mut self,
        imports: impl IntoIterator<Item = (&'static str, usize, usize)>,
    ) -> Self {
        self.options.imports.extend(imports.into_iter().map(super::import));
        self
    }

    /// Bounds the source, with its includes and its macros. The default is 64 MiB.
    pub fn max_source(mut self, bytes: u64) -> Self {
        self.options.max_source = bytes;
        self
    }
}
