//! A compiled program, and the short ways to run it.

use std::fmt;
use std::io::{self, BufRead, IsTerminal, Write};

use crate::v1::Image;
use crate::{Error, Limits, Machine};

/// A compiled Whitespace program.
///
/// It holds no state: copy it freely, and run it on many threads at once.
#[derive(Clone, Copy)]
pub struct Program(pub(crate) &'static Image);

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
        // Not locked for the whole run, which would stall other threads that print.
        let stdout = io::stdout();
        let flush_lines = stdout.is_terminal();
        let machine = self.machine(crate::io::LazyStdin::default(), stdout);
        machine.limits(limits).flush_lines(flush_lines).run()
    }

    /// A machine for this program, with an empty heap and the default limits.
    pub fn machine<R: BufRead, W: Write>(&self, reader: R, writer: W) -> Machine<R, W> {
        Machine::new(self.0, reader, writer)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program").field(&self.0.file).finish()
    }
}
