//! `ws2rs lsp`: the language server. What it knows of a program comes from `ws-tools`.
//!
//! It uses no other crate of ours, which `tests/command/boundaries.rs` checks.
//!
//! Unsaved text wins over the disk. Only `file:` and `untitled:` documents get diagnostics, so an
//! old version in a diff has none. An untitled text has its notation recognised.

mod completion;
mod diagnostics;
mod hints;
mod navigation;
mod project;
mod refresh;
mod search;
mod server;
mod settings;
mod text;
mod tokens;
mod transport;
mod uri;
mod workspace;

pub use server::serve;
