//! `ws2rs debug`: the debugger of `ws-tools`, at a terminal or with its commands piped in.

mod console;

use std::path::Path;

use console::Console;
use ws_engine::Limits;
use ws_syntax::Options;
use ws_tools::debug::{Reply, Session};

use crate::files;
use crate::report::{Failure, Result};

pub fn debug(file: &Path, input: Option<&Path>, options: Options, limits: Limits) -> Result {
    if files::is_standard_stream(file) || input.is_some_and(files::is_standard_stream) {
        return Err(Failure::Usage("`debug` reads its commands from standard input; name a file"));
    }
    let mut session = Session::new(files::load_standalone(file, options)?, limits);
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
