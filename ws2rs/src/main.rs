//! Runs, debugs, profiles, builds, checks, converts and draws Whitespace programs.
//!
//! ```text
//! ws2rs run hello.ws
//! ```

#![forbid(unsafe_code)]

mod cli;
mod commands;
mod debug;
mod emit;
mod files;
mod hosting;
mod interrupt;
mod lsp;
mod native;
mod output;
mod profile;
mod report;
mod run;
mod size;
mod streams;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    native::await_children();
    if let Some(status) = native::serve_as_helper() {
        return status;
    }
    match cli::Cli::try_parse() {
        Ok(cli) => commands::dispatch(cli).unwrap_or_else(report::Failure::report),
        Err(usage) => report::explain_usage(&usage),
    }
}
