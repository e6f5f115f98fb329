//! `ws2rs debug`: the debugger of `ws-tools`, at a terminal or with its commands piped in.

mod console;

use std::path::Path;

use console::Console;
use ws_engine::Limits;
use ws_syntax::{Diagnostic, Options};
use ws_tools::debug::{Reply, Session};

use crate::cli::Hosting;
use crate::report::{Failure, Result};
use crate::{files, hosting};

pub fn debug(
    file: &Path,
    input: Option<&Path>,
    hosting: &Hosting,
    options: Options,
    limits: Limits,
) -> Result {
    if files::is_standard_stream(file) || input.is_some_and(files::is_standard_stream) {
        return Err(Failure::Usage("`debug` reads its commands from standard input; name a file"));
    }
    let (program, host) = hosting::load(file, options, hosting)?;
    let mut session = Session::with_host(program, limits, host)
        .map_err(|error| Diagnostic::error("call", error.to_string()))?;
    let mut console = Console::open(input, session.words())?;
    console.greet()?;
    console.say(&session.place())?;
    while let Some(line) = console.read_command()? {
        match session.carry_out(&line, &mut console)? {
            Reply::Answer(answer) => console.say(&answer)?,
            Reply::Mistake(mistake) => console.object(&mistake)?,
            Reply::Quit => break,
        }
    }
    Ok(())
}
