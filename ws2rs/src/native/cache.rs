//! The folder of built things, shared by every run at once.
//!
//! An entry is made as a draft and then renamed, so it appears whole or not at all. Each run
//! holds a shared lock; removing a sound entry takes the exclusive one.
//!
//! A program's key covers its files and their names, the options, the limits, `ws2rs` itself and
//! the compiler. A wait of over a second for another process is explained on standard error.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use fs4::{FileExt, TryLockError};
use tempfile::TempDir;
use ws_syntax::Diagnostic;
use ws_syntax::text::printable;

use super::{entry, leash};
use crate::report::{self, Failure, Result};
use crate::size;

const DEFAULT_LIMIT: u64 = 256 << 20;
/// A longer wait for a lock is explained.
const SILENT_WAIT: Duration = Duration::from_secs(1);

pub struct Cache {
    /// The user's folder, which may hold other things.
    root: PathBuf,
    /// The folder in it that is ours alone.
    store: PathBuf,
    limit: u64,
}

/// Held until it is dropped, or the process ends in any way.
pub struct Lock(File);

impl Cache {
    pub fn locate() -> Result<Self> {
        let setting = |name| env::var_os(name).filter(|value| !value.is_empty());
        let root = setting("WS2RS_CACHE").map(PathBuf::from);
        let root = root.or_else(|| Some(dirs::cache_dir()?.join("ws2rs")));
        let root = root.and_then(|root| std::path::absolute(root).ok()).ok_or_else(|| {
            Diagnostic::error("cache", "cannot find a cache folder")
                .help("set `WS2RS_CACHE` to one")
        })?;
        let limit = setting("WS2RS_CACHE_LIMIT").map(|text| size::bytes(&text.to_string_lossy()));
        let limit = limit.unwrap_or(Ok(DEFAULT_LIMIT)).map_err(|expected| {
            Diagnostic::error("cache", format!("invalid `WS2RS_CACHE_LIMIT`: {expected}"))
        })?;
        Ok(Self { store: root.join("store-v1"), root, limit })
    }

    /// Keeps every entry in place until the lock is dropped.
    pub fn open(&self) -> Result<Lock> {
        let lock = self.lock(&self.root, FileExt::try_lock_shared, "is emptying or trimming it")?;
        self.guard(fs::create_dir_all(&self.store))?;
        Ok(lock)
    }

    /// The same, unless that would mean waiting.
    pub fn try_open(&self) -> Option<Lock> {
        Lock::on(&self.root).ok().filter(|lock| FileExt::try_lock_shared(&lock.0).is_ok())
    }

    /// It asks again and again, so that a build that is no longer wanted can stop waiting.
    fn lock(
        &self,
        folder: &Path,
        attempt: fn(&File) -> std::result::Result<(), TryLockError>,
        rival: &str,
    ) -> Result<Lock> {
        let lock = self.guard(Lock::on(folder))?;
        let mut silent_since = (!leash::is_on()).then(Instant::now);
        loop {
            match attempt(&lock.0) {
                Ok(()) => return Ok(lock),
                Err(TryLockError::Error(cause)) => return self.guard(Err(cause)),
                Err(TryLockError::WouldBlock) => self.guard(leash::check())?,
            }
            if silent_since.take_if(|start| start.elapsed() > SILENT_WAIT).is_some() {
                let root = printable(self.root.display());
                report::note(&format!(
                    "Waiting for the lock on the cache `{root}`: another process {rival}"
                ));
            }
            thread::sleep(Duration::from_millis(5));
        }
    }

    pub fn store(&self) -> &Path {
        &self.store
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.store.join(name)
    }

    /// Whether the entry is there and undamaged. Asking counts as using it.
    pub fn has(&self, name: &str) -> bool {
        entry::mark_used(&self.path(name));
        entry::is_whole(&self.path(name), name)
    }

    /// An empty folder beside the entries.
    pub fn draft(&self) -> Result<TempDir> {
        self.guard(tempfile::Builder::new().prefix("draft-").tempdir_in(&self.store))
    }

    pub fn lock_for_publishing(&self) -> Result<Lock> {
        self.lock(&self.store, FileExt::try_lock, "is building the runtime, or storing a build")
    }

    /// Makes a draft the entry called `name`, unless another run was first.
    pub fn publish(&self, draft: TempDir, name: &str, _publishing: &Lock) -> Result {
        if !self.has(name) {
            self.guard(entry::seal(draft.path(), name))?;
            self.guard(remove(&self.path(name)))?;
            self.guard(fs::rename(draft.path(), self.path(name)))?;
        }
        Ok(())
    }

    /// Removes drafts that were left behind, and the entries used least recently past the limit.
    /// If another run is using the cache, that is left to the next build.
    pub fn trim(&self, kept: &[&str]) {
        let alone = Lock::on(&self.root).ok().filter(|lock| FileExt::try_lock(&lock.0).is_ok());
        let Some(_alone) = alone else { return };
        let listed = fs::read_dir(&self.store).into_iter().flatten().flatten();
        let mut entries: Vec<_> = listed
            .map(|found| {
                let is_kept = kept.iter().any(|&name| found.file_name() == name);
                (is_kept, entry::last_used(&found.path()), found.path())
            })
            .collect();
        entries.sort();
        let mut total = 0;
        for (is_kept, last_used, path) in entries.into_iter().rev() {
            total += entry::size(&path);
            if !is_kept && (last_used.is_none() || total > self.limit) {
                let _ = remove(&path);
            }
        }
    }

    pub fn clean(&self) -> Result {
        if !self.store.exists() {
            return Ok(());
        }
        let _alone = self.lock(&self.root, FileExt::try_lock, "is using it")?;
        self.guard(remove(&self.store))
    }

    /// Adds the likely cause, if a file in the cache was not allowed to run.
    pub fn explain_refusal(error: Diagnostic) -> Diagnostic {
        let is_refusal = |text: &str| text.contains("Permission denied");
        if !is_refusal(error.message()) && !error.notes().iter().any(|note| is_refusal(note)) {
            return error;
        }
        error.help("if the cache is on a `noexec` mount, set `WS2RS_CACHE` to another folder")
    }

    /// Explains a failure to read or write the cache.
    pub fn guard<T>(&self, result: io::Result<T>) -> Result<T> {
        result.map_err(|cause| {
            let (root, cause) = (printable(self.root.display()), printable(cause));
            let error =
                Diagnostic::error("cache", format!("cannot use the cache `{root}`: {cause}"));
            Failure::from(error.help("set `WS2RS_CACHE` to another folder"))
        })
    }
}

impl Lock {
    /// Not yet locked. Unix can lock the folder itself, so `clean` leaves no file behind.
    fn on(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let file = if cfg!(unix) { File::open(folder) } else { File::create(folder.join("lock")) };
        file.map(Self)
    }
}

fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}
