//! One program's state, limits and I/O, as its host sees them.

use std::fmt;
use std::io::{BufRead, Write};

use crate::error::Fault;
use crate::io::Sink;
use crate::v1::{Cpu, Image, Io};
use crate::{BigInt, CancelHandle, Error, Limits};

/// A program with its own heap, limits, reader and writer.
///
/// Every run or call starts with a new stack. The heap and the fuel that is left last from one to
/// the next, also after an error.
///
/// ```
/// use std::io;
/// use ws_runtime::{BigInt, Limits, Program};
///
/// static MATH: Program = ws_macro::whitespace!(
///     "exit \n scale: push 0 \n get \n mul \n ret",
///     syntax = "asm",
///     exports = ["scale"],
/// );
///
/// let mut machine = MATH.machine(io::empty(), io::sink()).limits(Limits::default().fuel(1000));
/// machine.set(0, 7)?;
/// assert_eq!(machine.call("scale", [6])?, [BigInt::from(42)]);
/// # Ok::<(), ws_runtime::Error>(())
/// ```
pub struct Machine<R, W> {
    cpu: Box<Cpu>,
    reader: R,
    writer: W,
}

impl<R: BufRead, W: Write> Machine<R, W> {
    pub(crate) fn new(image: &'static Image, reader: R, writer: W) -> Self {
        Self { cpu: Box::new(Cpu::new(image)), reader, writer }
    }

    pub(crate) fn flush_lines(mut self, enabled: bool) -> Self {
        self.cpu.output.flush_lines = enabled;
        self
    }

    /// Replaces the limits, and fills the fuel up to its new limit.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.cpu.set_limits(limits);
        self
    }

    /// Runs the program from its first instruction.
    pub fn run(&mut self) -> Result<(), Error> {
        self.cpu.run(&mut Io::new(&mut self.reader, Sink::Writer(&mut self.writer)))
    }

    /// Runs the program on `input` and returns what it printed, leaving the machine's own reader
    /// and writer alone. The text counts toward the memory limit.
    pub fn run_str(&mut self, input: &str) -> Result<String, Error> {
        let mut output = Vec::new();
        match self.cpu.run(&mut Io::new(&mut input.as_bytes(), Sink::Memory(&mut output))) {
            Ok(()) => String::from_utf8(output).map_err(|not_text| {
                Error::unplaced(Fault::output_not_utf8()).with_output(not_text.into_bytes())
            }),
            Err(error) => Err(error.with_output(output)),
        }
    }

    /// Calls an exported label with only `arguments` on the stack, the first at the bottom, and
    /// returns the stack, bottom first. For no arguments, write `[0; 0]`.
    ///
    /// The call ends at the matching `ret`, at `exit` or at the end of the program.
    pub fn call(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = impl Into<BigInt>>,
    ) -> Result<Vec<BigInt>, Error> {
        let mut io = Io::new(&mut self.reader, Sink::Writer(&mut self.writer));
        self.cpu.call_export(&mut io, name, &mut arguments.into_iter().map(Into::into))
    }
}

impl<R, W> Machine<R, W> {
    /// Reads a cell of the heap. One that was never set holds 0.
    pub fn get(&self, address: impl Into<BigInt>) -> BigInt {
        self.cpu.get_for_host(address.into())
    }

    /// Writes a cell of the heap, within the limits on memory and on the size of an integer.
    pub fn set(
        &mut self,
        address: impl Into<BigInt>,
        value: impl Into<BigInt>,
    ) -> Result<(), Error> {
        self.cpu.set_for_host(address.into(), value.into())
    }

    /// The fuel that is left, if it is limited.
    pub fn fuel(&self) -> Option<u64> {
        self.cpu.fuel.left()
    }

    /// Limits the fuel to `units` from now on, whatever was left.
    pub fn set_fuel(&mut self, units: u64) {
        self.cpu.set_limits(self.cpu.limits.fuel(units));
    }

    /// The most bytes that have counted toward the memory limit at one time.
    pub fn peak_memory(&self) -> u64 {
        self.cpu.budget.peak()
    }

    /// A handle that stops this machine from another thread.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.cpu.fuel.cancel.clone()
    }

    /// The reader, at the first byte that the program has not read.
    pub fn reader_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    /// The writer, which has been given everything printed so far.
    pub fn writer_mut(&mut self) -> &mut W {
        &mut self.writer
    }

    /// Gives the reader and the writer back.
    pub fn into_io(self) -> (R, W) {
        (self.reader, self.writer)
    }
}

impl<R, W> fmt::Debug for Machine<R, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine")
            .field("file", &self.cpu.image.file)
            .field("limits", &self.cpu.limits)
            .finish_non_exhaustive()
    }
}
