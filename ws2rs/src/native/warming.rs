//! The one build that outlives its run: that of the runtime, which takes longer than many runs do.
//! If it stopped with each, a short program would never be compiled, however often it ran.
//!
//! It has a low priority on Unix, happens once however many runs want it, holds none of the run's
//! standard streams, and ends by itself. `ws2rs build` and `ws2rs clean` wait for it.

use super::cache::Cache;
use super::helper::{self, Job};
use super::toolchain::Toolchain;
use super::{leash, runtime};
use crate::report::Result;

/// Has a helper make the entry `name`, and waits for that as long as the run lasts.
pub fn provide(name: &str, cache: &Cache) -> Result {
    // Whoever is building it holds this lock.
    drop(cache.lock_for_publishing()?);
    if cache.has(name) {
        return Ok(());
    }
    run_apart()
}

/// The helper gets none of the run's descriptors, as one may be a lock or the end of a pipe.
#[cfg(not(windows))]
fn run_apart() -> Result {
    use std::process::Stdio;
    #[cfg(unix)]
    close_fds::set_fds_cloexec_threadsafe(3, &[]);
    let builder = Job::Runtime.command();
    let builder = builder.and_then(|mut it| it.stdin(Stdio::null()).stderr(Stdio::null()).spawn());
    let builder = builder.map_err(|cause| helper::unstarted(&cause))?;
    Ok(leash::abandonable(|| helper::outcome(builder))?)
}

/// `Command` hands on every handle that it can. Without any, the helper cannot say why it has
/// failed, but the caller then builds for itself, and finds out.
#[cfg(windows)]
fn run_apart() -> Result {
    use winsafe::co::CREATE;
    let own = std::env::current_exe().map_err(|cause| helper::unstarted(&cause))?;
    let builder = winsafe::CreateProcess(
        Some(&own.to_string_lossy()),
        Some(&format!("ws2rs {}", Job::Runtime.flag())),
        None,
        None,
        false,
        CREATE::NEW_PROCESS_GROUP | CREATE::NO_WINDOW,
        &[],
        None,
        &mut winsafe::STARTUPINFO::default(),
    );
    let _ = builder.and_then(|it| leash::abandonable(|| it.hProcess.WaitForSingleObject(None)));
    Ok(())
}

/// The helper's work. Of several that start together, one builds and the others wait for it.
pub fn build() -> Result {
    lower_priority();
    let cache = Cache::locate()?;
    let _in_use = cache.open()?;
    let toolchain = Toolchain::find(&cache)?;
    runtime::provide(&runtime::entry_name(&toolchain), &cache, &toolchain)
}

/// Not to the lowest, at which a busy machine would take a quarter of an hour over it.
fn lower_priority() {
    #[cfg(unix)]
    let _ = rustix::process::nice(10);
}
