//! All that decides what a program's executable is, apart from the compiler.

use std::env;
use std::path::PathBuf;

use ws_codegen::Main;
use ws_syntax::{Diagnostic, Options, Source, Unit};

use super::built::Built;
use super::entry::digest;
use super::toolchain::stamp;
use crate::cli::Executable;
use crate::files;
use crate::report::Result;

#[derive(Clone, Copy)]
pub struct Recipe {
    pub program: &'static Unit<'static>,
    main: Main,
}

impl Recipe {
    /// Reads and checks the program.
    pub fn new(executable: Executable) -> Result<Self> {
        let (file, options, main) = settings(executable);
        Ok(Self { program: files::load_standalone(&file, options)?, main })
    }

    /// The same for a text that another process has read, and whose warnings it has printed.
    pub(super) fn of_text(executable: Executable, text: String, is_file: bool) -> Option<Self> {
        let (file, options, main) = settings(executable);
        let source = Source::of_text(files::name(&file), text, is_file);
        Some(Self { program: Box::leak(Box::new(files::check(source, options).value?)), main })
    }

    /// The executable, if it can be had without starting any tool.
    pub fn cached(&self) -> Option<Built> {
        Built::find(|| self.fingerprint())
    }

    /// Finds or builds the executable.
    pub fn build(&self) -> Result<Built> {
        let name = self.program.source.portable_name();
        Built::provide(&self.fingerprint(), name, || Ok(self.rust()?))
    }

    pub(super) fn rust(&self) -> std::result::Result<String, Diagnostic> {
        Ok(ws_codegen::generate(self.program, None)?.into_file(Some(self.main)))
    }

    pub(super) fn fingerprint(&self) -> String {
        let translator = env::current_exe().ok().map(|path| stamp(&path));
        let settings = format!("{:?}", (self.program.options, self.main, translator));
        let files = self.program.sources().flat_map(|file| [file.portable_name(), file.text()]);
        digest(files.chain([&settings[..]]))
    }
}

fn settings(
    Executable { file, trace, translation, limits }: Executable,
) -> (PathBuf, Options, Main) {
    (file, Options { trace, is_sealed: true, ..translation.into() }, limits.into())
}
