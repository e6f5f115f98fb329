//! A program as a native executable. Cargo builds the runtime once, and rustc each program.

mod background;
mod built;
mod cache;
mod cargo;
mod entry;
mod leash;
mod progress;
mod recipe;
mod runtime;
mod tool;
mod toolchain;

pub use background::{Background, serve_as_builder};
pub use recipe::Recipe;
pub use toolchain::has_toolchain;

use crate::report::Result;

pub fn clean() -> Result {
    cache::Cache::locate()?.clean()
}
