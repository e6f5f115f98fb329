//! The build script's door.

mod cargo;
mod outputs;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use cargo::{warn, watch};
use ws_syntax::text::printable;
use ws_syntax::{Diagnostic, Eof, Import, Io, Options, Source, Spelling, Syntax};

use crate::Error;

/// Compiles each of a set of programs to `$OUT_DIR/<file stem>.rs`.
///
/// An option applies to every file. For different options, use several `Build`s.
///
/// ```
/// # let out = std::env::temp_dir().join(format!("ws-build-doc-{}", std::process::id()));
/// # std::fs::create_dir_all(&out)?;
/// # let programs = &out;
/// std::fs::write(programs.join("answer.wsa"), "push 42 \n pnum \n exit")?;
///
/// ws_build::Build::new().dir(programs).io(ws_build::Io::Bytes).out_dir(&out).compile()?;
///
/// assert!(std::fs::read_to_string(out.join("answer.rs"))?.contains("pub const PROGRAM"));
/// # std::fs::remove_dir_all(&out)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Build {
    files: Vec<PathBuf>,
    dirs: Vec<PathBuf>,
    out_dir: Option<PathBuf>,
    bridge: Option<PathBuf>,
    /// What is wrong with the spelling that was given.
    wrong_spelling: Option<String>,
    options: Options,
}

impl Build {
    /// No files, and the default options.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a program. A relative path starts at the package's root.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.files.push(path.as_ref().to_owned());
        self
    }

    /// Adds the `*.ws` and `*.wsa` that are directly in a folder.
    pub fn dir(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.dirs.push(path.as_ref().to_owned());
        self
    }

    /// Writes to this folder instead of `$OUT_DIR`.
    pub fn out_dir(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.out_dir = Some(path.as_ref().to_owned());
        self
    }

    /// Sets the notation. By default a `.wsa`, `.wsasm` or `.asm` is assembly, and any other file
    /// is Whitespace.
    pub fn syntax(&mut self, syntax: Syntax) -> &mut Self {
        self.options.syntax = Some(syntax);
        self
    }

    /// Reads these three texts as space, tab and line feed, and all else as a comment. None may be
    /// empty. Where one starts another, the longest counts.
    pub fn spelling(&mut self, texts: [&str; 3]) -> &mut Self {
        let spelling = Spelling::new(texts);
        (self.wrong_spelling, self.options.spelling) = (spelling.clone().err(), spelling.ok());
        self
    }

    /// Reads each program from this line on, counting from 1. Positions stay those of the file.
    pub fn from_line(&mut self, line: usize) -> &mut Self {
        self.options.from_line = line;
        self
    }

    /// Adds a folder in which an `include` looks, after those near the file that has it.
    pub fn include(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.options.include.push(folder.as_ref().to_owned());
        self
    }

    /// Sets what a character is. The default is [`Io::Utf8`].
    pub fn io(&mut self, io: Io) -> &mut Self {
        self.options.io = Some(io);
        self
    }

    /// Makes a read at the end of the input store `value`. By default it is an error.
    pub fn eof(&mut self, value: i64) -> &mut Self {
        self.options.eof = Some(Eof::Store(value));
        self
    }

    /// Makes a read at the end of the input leave its cell as it is, in the place of [`Self::eof`].
    pub fn eof_keeps_cell(&mut self) -> &mut Self {
        self.options.eof = Some(Eof::Keep);
        self
    }

    /// Makes a malformed instruction or an undefined label fail only when a run gets there.
    pub fn lenient(&mut self, enabled: bool) -> &mut Self {
        self.options.lenient = enabled;
        self
    }

    /// Sets whether running off the end is a clean exit, as it is by default.
    pub fn implicit_end(&mut self, enabled: bool) -> &mut Self {
        self.options.implicit_end = enabled;
        self
    }

    /// Turns the optimiser on or off. It is on by default, and changes no result.
    pub fn optimize(&mut self, enabled: bool) -> &mut Self {
        self.options.optimize = enabled;
        self
    }

    /// Makes a negative address an error, and a read above the highest address written so far, as
    /// the reference interpreter does.
    pub fn strict_heap(&mut self, enabled: bool) -> &mut Self {
        self.options.strict_heap = enabled;
        self
    }

    /// Adds labels that Rust can call, each by its name or as `@` and its letters.
    pub fn exports(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        self.options.exports.extend(names.into_iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Adds labels that the program calls and its host answers for, each with the number of items
    /// that it takes and that it leaves.
    pub fn imports(
        &mut self,
        imports: impl IntoIterator<Item = (impl AsRef<str>, usize, usize)>,
    ) -> &mut Self {
        let imports = imports.into_iter().map(|(name, arguments, results)| Import {
            name: name.as_ref().to_owned().into(),
            arguments,
            results,
        });
        self.options.imports.extend(imports);
        self
    }

    /// Makes each warning an error. The default is `false`.
    pub fn deny_warnings(&mut self, deny: bool) -> &mut Self {
        self.options.deny_warnings = deny;
        self
    }

    /// Adds the typed `Instance` and `Host` that `#[bridge]` would, for the `extern` blocks in this
    /// file. `ws_runtime::include_bridge!` picks them up.
    pub fn bridge(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.bridge = Some(path.as_ref().to_owned());
        self
    }

    /// Sets the size of the largest file that is read. The default is 64 MiB.
    pub fn max_source(&mut self, bytes: u64) -> &mut Self {
        self.options.max_source = bytes;
        self
    }

    /// Translates every file, and tells Cargo of the warnings and of what to watch.
    ///
    /// An output that would not change is left untouched. One in `$OUT_DIR` that no `Build` of this
    /// run of the script makes again is taken away. The error holds the faults of all files.
    pub fn compile(&self) -> Result<(), Error> {
        let out_dir = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let out_dir = out_dir.ok_or_else(|| {
            Diagnostic::error("usage", "`OUT_DIR` is not set")
                .help("call `compile` from a build script, or name a folder with `out_dir`")
        })?;
        if let Some(problem) = &self.wrong_spelling {
            return Err(Diagnostic::error("usage", problem).into());
        }
        outputs::set_earlier_aside()?;
        let mut errors = Vec::new();
        for (path, output) in self.jobs(&out_dir)? {
            let found = self.compile_file(&path, &output).unwrap_or_else(|error| vec![error]);
            for diagnostic in found {
                if diagnostic.is_error() {
                    errors.push(diagnostic);
                } else {
                    warn(&diagnostic);
                }
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(Error(errors)) }
    }

    /// Each source file, with its output.
    fn jobs(&self, out_dir: &Path) -> Result<Vec<(PathBuf, PathBuf)>, Diagnostic> {
        let mut files = self.files.clone();
        for dir in &self.dirs {
            watch(dir);
            files.extend(programs_in(dir).map_err(|cause| Diagnostic::io("read", dir, &cause))?);
        }
        let mut jobs: Vec<(PathBuf, PathBuf)> = Vec::new();
        let mut by_output = HashMap::new();
        for path in &files {
            watch(path);
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(".rs");
            match by_output.insert(name.clone(), path) {
                None => jobs.push((path.clone(), out_dir.join(name))),
                Some(same) if fs::canonicalize(same).ok() == fs::canonicalize(path).ok() => {}
                Some(other) => return Err(shared_stem(other, path, name.as_ref())),
            }
        }
        Ok(jobs)
    }

    fn compile_file(&self, path: &Path, output: &Path) -> Result<Vec<Diagnostic>, Diagnostic> {
        let source = Source::open_in_package(path, self.options.max_source)?;
        let outcome = match &self.bridge {
            Some(bridge) => {
                watch(bridge);
                let declarations = Source::open_in_package(bridge, self.options.max_source)?;
                ws_codegen::bridge::translate_bridge(&source, &declarations, &self.options)
            }
            None => {
                ws_codegen::translate(&source, &self.options, None).map(|rust| rust.into_file(None))
            }
        };
        outcome.included.iter().for_each(|file| watch(file));
        outcome
            .missed
            .iter()
            .for_each(|path| cargo::watch_for_arrival(path, outputs::script_folder().as_deref()));
        if let Some(rust) = outcome.value {
            outputs::write(output, &rust)?;
        }
        Ok(outcome.diagnostics)
    }
}

fn programs_in(dir: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(dir)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        (extension == "ws" || extension == "wsa") && path.is_file()
    });
    paths.sort();
    Ok(paths)
}

fn shared_stem(first: &Path, second: &Path, output: &Path) -> Diagnostic {
    let [first, second, output] = [first, second, output].map(|path| printable(path.display()));
    let message = format!("`{first}` and `{second}` have the same stem");
    Diagnostic::error("usage", message)
        .note(format!("both would be written to `{output}`"))
        .help("rename one of them")
}
