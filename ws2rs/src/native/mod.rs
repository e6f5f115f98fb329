//! A program as a native executable. Cargo builds the runtime once, and rustc each program.

mod cache;
mod entry;
mod progress;
mod runtime;
mod toolchain;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

use ws_build::__private::{self as translator, Diagnostic, Main, Options, Source};

use crate::report::{Failure, Result};
use cache::{Cache, Lock};
use entry::digest;
use progress::Progress;
use toolchain::Toolchain;

/// An executable in the cache. Nothing removes it while this is held.
pub struct Built {
    path: PathBuf,
    _in_use: Lock,
}

pub fn clean() -> Result {
    Cache::locate()?.clean()
}

/// Finds or builds the executable of a program that has no errors.
pub fn compile(source: &Source, options: &Options, main: Main) -> Result<Built> {
    let cache = Cache::locate()?;
    let mut in_use = cache.open()?;
    let toolchain = Toolchain::find(&cache)?;
    let runtime = runtime::entry_name(&toolchain);
    let translator = env::current_exe().ok().map(|path| toolchain::stamp(&path));
    let settings = format!("{:?}", (options, main, translator));
    let name =
        format!("program-{}", digest([&runtime, &settings, source.portable_name(), source.text()]));
    let executable = format!("program{}", env::consts::EXE_SUFFIX);

    let mut may_trim = true;
    while !cache.has(&name) {
        runtime::provide(&runtime, &cache, &toolchain)?;
        let progress = Progress::start(format!("Compiling {}", source.portable_name()));
        let rust = translator::translate(source, options, None).value.ok_or(Failure::Reported)?;
        let draft = cache.draft()?;
        let main_file = draft.path().join("main.rs");
        cache.guard(fs::write(&main_file, rust.into_file(Some(main))))?;
        toolchain.compile(draft.path(), &Path::new("..").join(&runtime), &executable)?;
        cache.guard(fs::remove_file(main_file))?;
        cache.publish(draft, &name, &cache.lock_for_publishing()?)?;
        drop(progress);
        if !std::mem::take(&mut may_trim) {
            break;
        }
        // Trimming needs the cache to itself. A `clean` may slip in too, so look again after it.
        drop(in_use);
        cache.trim([&name, &runtime]);
        in_use = cache.open()?;
    }
    Ok(Built { path: cache.path(&name).join(executable), _in_use: in_use })
}

impl Built {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Becomes the program where the system allows it, so that signals reach it directly.
    pub fn run(self, has_input: bool) -> Result<ExitCode> {
        let mut command = Command::new(&self.path);
        if !has_input {
            command.stdin(Stdio::null());
        }
        #[cfg(unix)]
        let status = Err(std::os::unix::process::CommandExt::exec(&mut command));
        #[cfg(not(unix))]
        let status = command.status().map(|status| ExitCode::from(u8::from(!status.success())));
        status.map_err(|cause| Diagnostic::io("run", &self.path, &cause).into())
    }
}
