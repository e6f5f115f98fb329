//! An executable in the cache.

use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

use ws_engine::{TAKE_OVER_FLAG, Transcript};
use ws_syntax::Diagnostic;

use super::cache::{Cache, Lock};
use super::entry::digest;
use super::progress::Progress;
use super::toolchain::Toolchain;
use super::{leash, runtime, warming};
use crate::report::Result;

/// Nothing removes it while this is held.
pub struct Built {
    path: PathBuf,
    cache: Cache,
    _in_use: Lock,
}

impl Built {
    pub(super) fn find(fingerprint: impl FnOnce() -> String) -> Option<Self> {
        let cache = Cache::locate().ok().filter(|cache| cache.store().is_dir())?;
        let in_use = cache.try_open()?;
        let runtime = runtime::entry_name(&Toolchain::recall(&cache)?);
        let name = entry_name(&runtime, &fingerprint());
        cache.has(&name).then(|| Self::new(cache, &name, in_use))
    }

    /// Builds it from the text that `rust` gives, unless it is there. `title` is for a terminal.
    pub(super) fn provide(
        fingerprint: &str,
        title: &str,
        rust: impl Fn() -> Result<String>,
    ) -> Result<Self> {
        let cache = Cache::locate()?;
        let mut in_use = cache.open()?;
        let toolchain = Toolchain::find(&cache)?;
        let runtime = runtime::entry_name(&toolchain);
        let name = entry_name(&runtime, fingerprint);

        let mut may_trim = true;
        while !cache.has(&name) {
            if leash::is_on() && !cache.has(&runtime) {
                warming::provide(&runtime, &cache)?;
            }
            runtime::provide(&runtime, &cache, &toolchain)?;
            let progress = Progress::start(format!("Compiling {title}"));
            let text = rust()?;
            let draft = cache.draft()?;
            let main_file = draft.path().join("main.rs");
            cache.guard(fs::write(&main_file, text))?;
            let linking = cache.guard(runtime::rustc_arguments(&runtime, &cache))?;
            toolchain.compile(draft.path(), &linking, &file_name())?;
            cache.guard(fs::remove_file(main_file))?;
            cache.publish(draft, &name, &cache.lock_for_publishing()?)?;
            drop(progress);
            if !std::mem::take(&mut may_trim) {
                break;
            }
            // Trimming needs the cache to itself. A `clean` may slip in too, so look again after it.
            drop(in_use);
            cache.trim(&[&name, &runtime, &toolchain.entries[0], &toolchain.entries[1]]);
            in_use = cache.open()?;
        }
        Ok(Self::new(cache, &name, in_use))
    }

    fn new(cache: Cache, name: &str, in_use: Lock) -> Self {
        Self { path: cache.path(name).join(file_name()), cache, _in_use: in_use }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Becomes the program where the system allows it, so that signals reach it directly. With a
    /// transcript, the program takes over that run.
    pub fn run(
        self,
        has_input: bool,
        is_watched: bool,
        transcript: Option<&Transcript>,
    ) -> Result<ExitCode> {
        let mut command = Command::new(&self.path);
        if !has_input {
            command.stdin(Stdio::null());
        }
        command.args(is_watched.then_some(ws_engine::WATCH_FLAG));
        let saved = transcript.map(|transcript| self.cache.guard(self.save(transcript)));
        let saved = saved.transpose()?;
        if let Some(path) = &saved {
            command.arg(TAKE_OVER_FLAG).arg(path);
        }
        #[cfg(unix)]
        let status = Err(std::os::unix::process::CommandExt::exec(&mut command));
        #[cfg(not(unix))]
        let status = command.status().map(|status| ExitCode::from(u8::from(!status.success())));
        status.map_err(|cause: io::Error| {
            // A failed `exec` has let go of the signal that Rust ignores from the start.
            #[cfg(unix)]
            let _ = signal_hook::flag::register(
                signal_hook::consts::SIGPIPE,
                std::sync::Arc::default(),
            );
            Cache::explain_refusal(Diagnostic::io("run", &self.path, &cause)).into()
        })
    }

    fn save(&self, transcript: &Transcript) -> io::Result<tempfile::TempPath> {
        let mut file = tempfile::Builder::new().prefix("draft-").tempfile_in(self.cache.store())?;
        transcript.write_to(BufWriter::new(&mut file))?;
        Ok(file.into_temp_path())
    }
}

fn entry_name(runtime: &str, fingerprint: &str) -> String {
    format!("program-{}", digest([runtime, fingerprint]))
}

fn file_name() -> String {
    format!("program{}", env::consts::EXE_SUFFIX)
}
