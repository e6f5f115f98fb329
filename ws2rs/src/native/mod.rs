//! A program as a native executable. Cargo builds the runtime once, and rustc each program.

mod background;
mod built;
mod cache;
mod cargo;
mod entry;
mod helper;
mod jobs;
mod leash;
mod progress;
mod recipe;
mod runtime;
mod tool;
mod toolchain;
mod warming;

pub use background::Background;
pub use jobs::serve_as_helper;
pub use recipe::Recipe;
pub use toolchain::has_toolchain;

use crate::report::Result;

pub fn clean() -> Result {
    cache::Cache::locate()?.clean()
}

/// Undoes a parent's choice to ignore `SIGCHLD`, under which a child's status is thrown away.
pub fn await_children() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGCHLD, std::sync::Arc::default());
}
