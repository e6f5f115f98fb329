//! `--bridge` for the commands that run a program: the program, and what stands in for its host.
//!
//! No Rust is compiled, so the value that a `static` was compiled with is unknown. The debugger
//! treats all the calls as one run, and goes back across an answer without asking again; its `run`
//! and `start` forget the answers that were typed. The profiler counts each call under its export.

use std::path::Path;

use ws_syntax::{Options, Outcome, Unit};
use ws_tools::Host;
use ws_tools::bridge::{Bridge, Rehearsal};

use crate::cli::Hosting;
use crate::files;
use crate::report::{Failure, Result, accept};

/// A program that can run, and its host if it has a bridge.
pub type Loaded = (&'static Unit<'static>, Option<Box<dyn Host>>);

/// Reads and checks both, which then last as long as the process, and prints the warnings.
pub fn load(path: &Path, options: Options, hosting: &Hosting) -> Result<Loaded> {
    let Some(rust) = &hosting.bridge else {
        return Ok((files::load_standalone(path, options)?, None));
    };
    let bridge: &Bridge = Box::leak(Box::new(accept(read_bridge(rust, &options)?)?));
    let source = Box::leak(Box::new(files::read(path, bridge.options())?));
    let program = Box::leak(Box::new(accept(bridge.check(source))?));
    let host = Rehearsal::new(bridge, program, &hosting.calls, &hosting.answers)?;
    Ok((&program.unit, Some(Box::new(host))))
}

/// Reads the declarations, whose text then lasts as long as the process.
pub fn read_bridge(path: &Path, options: &Options) -> Result<Outcome<Bridge<'static>>> {
    if files::is_standard_stream(path) {
        return Err(Failure::Usage("`--bridge` needs a file here, and not standard input"));
    }
    let rust = match files::read(path, options) {
        Ok(rust) => Box::leak(Box::new(rust)),
        Err(error) => return Ok(error.into()),
    };
    Ok(match Bridge::read(rust, options) {
        Ok(bridge) => Outcome { value: Some(bridge), ..Outcome::nothing() },
        Err(diagnostics) => Outcome { diagnostics, ..Outcome::nothing() },
    })
}
