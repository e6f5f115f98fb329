//! `ws2rs lsp`: the language server. What it knows of a program comes from `ws-tools`.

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
