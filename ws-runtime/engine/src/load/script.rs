//! A program that was read at run time.

use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::Path;

use ws_code::Listing;

use super::Loader;
use crate::blocking::{Runner, run_stdio};
use crate::engine::Engine;
use crate::{Error, Limits, Machine, Run};

/// A program that was read at run time. It is interpreted, and does all that a
/// [`Program`](crate::Program) does.
///
/// It holds no state. A clone is cheap, and the last one frees the program.
///
/// ```
/// let script = ws_runtime::Script::load("../../examples/factorial/src/factorial.ws")?;
/// assert!(script.run_str("5\n")?.contains("120"));
/// # Ok::<(), ws_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Script(pub(super) Arc<Listing>);

impl Script {
    /// Reads a file as the `ws2rs` command would. A [`Loader`] has options, and reads texts.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().load(path)
    }

    /// As [`Program::run`](crate::Program::run).
    pub fn run(&self, reader: impl BufRead, writer: impl Write) -> Result<(), Error> {
        self.machine(reader, writer).run()
    }

    /// As [`Program::run_str`](crate::Program::run_str).
    pub fn run_str(&self, input: &str) -> Result<String, Error> {
        self.machine(io::empty(), io::sink()).run_str(input)
    }

    /// As [`Program::run_stdio`](crate::Program::run_stdio).
    pub fn run_stdio(&self) -> Result<(), Error> {
        run_stdio(self.runner(), Limits::default(), io::stdout().is_terminal())
    }

    /// As [`Program::machine`](crate::Program::machine).
    pub fn machine<R: BufRead, W: Write>(&self, reader: R, writer: W) -> Machine<R, W> {
        Machine::new(self.runner(), reader, writer)
    }

    /// As [`Program::start`](crate::Program::start).
    pub fn start(&self) -> Run {
        Run::new(self.engine())
    }

    fn runner(&self) -> Runner {
        Runner::V2(self.engine().into())
    }

    fn engine(&self) -> Engine {
        Engine::interpreting(Arc::clone(&self.0))
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Script").field(&self.0.file).finish()
    }
}
