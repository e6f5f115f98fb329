//! The ways to run a program on a reader and a writer, which need `std`.

mod machine;
mod standalone;

use crate::io::Patient;
use std::io::{self, BufRead, IsTerminal, Write};
use std::string::String;

pub use machine::Machine;
pub(crate) use machine::Runner;
#[cfg(feature = "executable")]
pub(crate) use standalone::report;
pub use standalone::{main, traced_main};

use crate::io::LazyStdin;
use crate::streams::write_through;
use crate::{Error, Limits, Program};

impl Program {
    /// Runs the program with the default limits. Input that it does not read stays in `reader`.
    ///
    /// Output is buffered here, so `writer` need not be. It is flushed before a read that may
    /// wait, and when the run ends, with an error or without.
    pub fn run(&self, reader: impl BufRead, writer: impl Write) -> Result<(), Error> {
        self.machine(reader, writer).run()
    }

    /// Runs the program on `input` with the default limits, and returns what it printed.
    ///
    /// After a failure, [`Error::output`] has what was printed until then.
    pub fn run_str(&self, input: &str) -> Result<String, Error> {
        self.machine(io::empty(), io::sink()).run_str(input)
    }

    /// Runs the program on standard input and output, with the default limits.
    ///
    /// On a terminal, output is also flushed at each line feed.
    pub fn run_stdio(&self) -> Result<(), Error> {
        self.run_stdio_within(Limits::default())
    }

    pub(crate) fn run_stdio_within(&self, limits: Limits) -> Result<(), Error> {
        run_stdio(Runner::of(*self), limits, io::stdout().is_terminal())
    }

    /// A machine for this program, with an empty heap and the default limits.
    pub fn machine<R: BufRead, W: Write>(&self, reader: R, writer: W) -> Machine<R, W> {
        Machine::new(Runner::of(*self), reader, writer)
    }
}

pub(crate) fn run_stdio(
    runner: Runner,
    limits: Limits,
    flushes_each_line: bool,
) -> Result<(), Error> {
    // Not locked for the whole run, which would stall other threads that print.
    let mut machine =
        Machine::new(runner, LazyStdin::default(), Patient(io::stdout())).limits(limits);
    if flushes_each_line {
        machine.state_mut().output.direct =
            Some(|bytes| write_through(&mut Patient(io::stdout()), bytes));
    }
    machine.run()
}
