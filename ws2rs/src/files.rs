//! The command's input and output files.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use ws_build::__private::{Diagnostic, Options, Source, printable};

use crate::report::{Failure, Result};

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn read(path: &Path, options: &Options) -> std::result::Result<Source, Diagnostic> {
    let source = if is_standard_stream(path) {
        Source::read(Path::new("<stdin>"), io::stdin().lock(), options.max_source)
    } else {
        Source::open(path, options.max_source)
    };
    source.map_err(Diagnostic::from)
}

/// Where a result goes: a file that is not the input, or standard output.
pub struct Output<'a>(Option<&'a Path>);

impl<'a> Output<'a> {
    pub const STANDARD: Self = Self(None);

    pub fn new(path: Option<&'a Path>, input: &Path) -> Result<Self> {
        let path = path.filter(|path| !is_standard_stream(path));
        let input = if is_standard_stream(input) { Path::new("/dev/stdin") } else { input };
        if let Some(path) = path.filter(|path| path.is_file() && is_same_file(path, input)) {
            let message = format!("will not overwrite the input, `{}`", printable(path.display()));
            return Err(Diagnostic::error("usage", message)
                .help("name another file with `-o`")
                .into());
        }
        Ok(Self(path))
    }

    pub fn is_file(&self) -> bool {
        self.0.is_some()
    }

    pub fn write(&self, text: &str) -> Result {
        self.write_with_mode(text.as_bytes(), 0o666)
    }

    pub fn write_executable(&self, bytes: &[u8]) -> Result {
        self.write_with_mode(bytes, 0o777)
    }

    fn write_with_mode(&self, bytes: &[u8], mode: u32) -> Result {
        let written = match self.0 {
            Some(path) => replace(path, bytes, mode),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        };
        written.map_err(|cause| match cause.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Diagnostic::io("write", self.0.unwrap_or(Path::new("<stdout>")), &cause).into(),
        })
    }
}

/// Writes beside the file and renames, so that a failure leaves the old one whole.
fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        // A device or a pipe is written to, never replaced.
        return fs::write(path, bytes);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut options = fs::File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    #[cfg(not(unix))]
    let _ = mode;
    let folder = path.parent().unwrap_or(&path);
    let mut file = tempfile::Builder::new().make_in(folder, |name| options.open(name))?;
    file.as_file_mut().write_all(bytes)?;
    file.persist(&path)?;
    Ok(())
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    identity(a) == identity(b)
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).ok() == fs::canonicalize(b).ok()
}
