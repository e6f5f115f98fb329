//! Where a result goes. `-o` writes as a shell's `>` does, but a failure leaves the old file whole.
//!
//! So a file keeps its mode, owner and links. An executable is written aside and renamed instead,
//! and a hard link keeps the old one.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use ws_engine::Patient;
use ws_syntax::Diagnostic;
use ws_syntax::text::printable;

use crate::files::is_standard_stream;
use crate::report::{Failure, Result};

/// A file that is not an input, or standard output.
pub struct Output<'a>(Option<&'a Path>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Text,
    Executable,
}

impl<'a> Output<'a> {
    pub const STANDARD: Self = Self(None);

    pub fn new(path: Option<&'a Path>, input: &Path) -> Result<Self> {
        let input = if is_standard_stream(input) { Path::new("/dev/stdin") } else { input };
        Self(path.filter(|path| !is_standard_stream(path))).sparing([input])
    }

    /// Refuses to be one of these files, which have been read.
    pub fn sparing(self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let mut inputs = inputs.into_iter();
        match self.0 {
            Some(path) if path.is_file() && inputs.any(|one| is_same_file(path, one.as_ref())) => {
                let name = printable(path.display());
                let error =
                    Diagnostic::error("usage", format!("will not overwrite the input, `{name}`"));
                Err(error.help("name another file with `-o`").into())
            }
            _ => Ok(self),
        }
    }

    pub fn is_file(&self) -> bool {
        self.0.is_some()
    }

    pub fn write(&self, text: impl AsRef<[u8]>) -> Result {
        self.write_as(text.as_ref(), Kind::Text)
    }

    pub fn write_executable(&self, bytes: &[u8]) -> Result {
        self.write_as(bytes, Kind::Executable)
    }

    fn write_as(&self, bytes: &[u8], kind: Kind) -> Result {
        let written = match self.0 {
            Some(path) => write_file(path, bytes, kind),
            None => print(bytes),
        };
        written.map_err(|cause| Failure::of_writing(self.0, &cause))
    }
}

fn print(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = Patient(io::stdout());
    stdout.write_all(bytes)?;
    stdout.flush()
}

fn write_file(path: &Path, bytes: &[u8], kind: Kind) -> io::Result<()> {
    let Ok(existing) = fs::metadata(path) else { return create(path, bytes, kind) };
    // Whoever opened a descriptor has chosen whether to empty its file.
    match descriptor(path) {
        Some(1) => return print(bytes),
        Some(2) => return Patient(io::stderr()).write_all(bytes),
        Some(_) => return File::options().append(true).open(path)?.write_all(bytes),
        None if !existing.is_file() => return fs::write(path, bytes),
        None => {}
    }
    let mut file = match File::options().write(true).open(path) {
        Err(cause) if cause.kind() == io::ErrorKind::ExecutableFileBusy => {
            return replace(path, bytes, &existing);
        }
        opened => opened?,
    };
    if kind == Kind::Text {
        return overwrite(&mut file, existing.len(), bytes);
    }
    match replace(path, bytes, &existing) {
        // The folder is closed to us, or the file is a mount point.
        Err(cause)
            if matches!(
                cause.kind(),
                io::ErrorKind::PermissionDenied | io::ErrorKind::ResourceBusy
            ) =>
        {
            overwrite(&mut file, existing.len(), bytes).and_then(|()| allow_running(&file))
        }
        replaced => replaced,
    }
}

/// The number of the open descriptor that `path` leads to, as `/dev/stdout` leads to 1.
fn descriptor(path: &Path) -> Option<u32> {
    const MOST_LINKS: usize = 40;
    let follow = |link: &std::path::PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    let is_descriptor = |step: &Path| {
        step.parent()
            .is_some_and(|folder| fs::canonicalize(folder).is_ok_and(|it| it == descriptors))
    };
    let mut steps = std::iter::successors(std::path::absolute(path).ok(), follow).take(MOST_LINKS);
    steps.find(|step| is_descriptor(step))?.file_name()?.to_str()?.parse().ok()
}

/// Makes the file, also at the end of a dangling link.
fn create(path: &Path, bytes: &[u8], kind: Kind) -> io::Result<()> {
    let mut file = File::create(path)?;
    let written = file.write_all(bytes);
    if written.is_err() {
        let _ = fs::canonicalize(path).and_then(fs::remove_file);
    }
    written.and_then(|()| if kind == Kind::Executable { allow_running(&file) } else { Ok(()) })
}

/// Writes in place, which keeps the mode, the owner and the links. The furthest byte and the new
/// space come first, so a size limit or a full disk is met before any old byte has changed.
fn overwrite(file: &mut File, old_length: u64, bytes: &[u8]) -> io::Result<()> {
    let overlap = usize::try_from(old_length).map_or(bytes.len(), |old| old.min(bytes.len()));
    let mut write = |range: std::ops::Range<usize>| {
        file.seek(SeekFrom::Start(range.start as u64))?;
        file.write_all(&bytes[range])
    };
    let written = write(bytes.len().saturating_sub(1)..bytes.len())
        .and_then(|()| write(overlap..bytes.len()))
        .and_then(|()| write(0..overlap));
    let length = if written.is_ok() { bytes.len() as u64 } else { old_length };
    let cut = file.set_len(length);
    written.and(cut)
}

/// A new file takes the name of an executable. A running one cannot be written, and macOS kills one
/// that has changed in place.
fn replace(path: &Path, bytes: &[u8], old: &fs::Metadata) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away.
        let _ = fchown(&file, Some(old.uid()), Some(old.gid()));
    }
    file.as_file().set_permissions(old.permissions())?;
    allow_running(file.as_file())?;
    file.persist(&path)?;
    Ok(())
}

/// Lets those run it who may read it, unless someone already may.
#[cfg(unix)]
fn allow_running(file: &File) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let mode = file.metadata()?.permissions().mode();
    if mode & 0o111 != 0 {
        return Ok(());
    }
    file.set_permissions(PermissionsExt::from_mode(mode | (mode & 0o444) >> 2))
}

#[cfg(not(unix))]
fn allow_running(_: &File) -> io::Result<()> {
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
