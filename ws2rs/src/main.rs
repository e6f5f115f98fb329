//! Runs, builds, checks, converts and draws Whitespace programs.
//!
//! ```text
//! ws2rs run hello.ws
//! ```

#![forbid(unsafe_code)]

mod cli;
mod commands;
mod files;
mod native;
mod report;
mod size;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::dispatch(cli::Cli::parse()) {
        Ok(status) => status,
        Err(failure) => failure.report(),
    }
}
