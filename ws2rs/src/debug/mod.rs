//! `ws2rs debug`: reads commands, moves a run forwards and back, and shows where it stands.

mod code;
mod command;
mod console;
mod expression;
mod motion;
mod points;
mod session;
mod show;
mod timeline;

use std::path::Path;

use ws_build::__private::Options;
use ws_runtime::__private::Stepper;
use ws_runtime::Limits;

use crate::files;
use crate::report::{Failure, Result};
use code::Code;
use console::Console;
use session::Session;

pub fn debug(file: &Path, input: Option<&Path>, options: Options, limits: Limits) -> Result {
    if files::is_standard_stream(file) || input.is_some_and(files::is_standard_stream) {
        return Err(Failure::Usage("`debug` reads its commands from standard input; name a file"));
    }
    let listing = ws_tools::load(files::load_standalone(file, options)?);
    let main_file = listing.file;
    let start = Stepper::new(listing.into(), limits);
    let code = Code::new(start.listing(), main_file);
    let console = Console::open(input, code.labels().map(str::to_owned).collect())?;
    Session::new(start, code, console).serve()
}
