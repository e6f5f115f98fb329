//! One program's state, limits and I/O, as its host sees them.

use std::boxed::Box;
use std::io::{BufRead, Write};
use std::string::String;
use std::vec::Vec;
use std::{fmt, mem};

use crate::bridge::Owner;
use crate::engine::Engine;
use crate::error::Fault;
use crate::program::Form;
use crate::state::State;
use crate::streams::{Io, Sink};
use crate::{BigInt, CancelHandle, Error, Heap, Limits, Program, v1};

/// A program with its own heap, limits, reader and writer.
///
/// Every run or call starts with a new stack. The heap and the fuel that is left last from one to
/// the next, also after an error.
///
/// ```
/// # use ws_macro::whitespace;
/// use std::io;
/// use ws_runtime::{BigInt, Limits, Program};
///
/// static MATH: Program = whitespace!(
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
    runner: Runner,
    reader: R,
    writer: W,
}

pub(crate) enum Runner {
    V1(Box<v1::Cpu>),
    V2(Box<Engine>),
}

impl Runner {
    pub(super) fn of(program: Program) -> Self {
        match program.0 {
            Form::V1(image) => Self::V1(Box::new(v1::Cpu::new(image))),
            Form::V2(compiled) => Self::V2(Box::new(Engine::new(compiled))),
            #[cfg(feature = "tools")]
            Form::Interpreted(listing) => Self::V2(Box::new(Engine::interpreting(listing.clone()))),
        }
    }

    fn file(&self) -> &str {
        match self {
            Self::V1(cpu) => cpu.image.file,
            Self::V2(engine) => engine.file(),
        }
    }

    fn state(&self) -> &State {
        match self {
            Self::V1(cpu) => &cpu.state,
            Self::V2(engine) => engine.state(),
        }
    }

    fn state_mut(&mut self) -> &mut State {
        match self {
            Self::V1(cpu) => &mut cpu.state,
            Self::V2(engine) => engine.state_mut(),
        }
    }

    fn run(&mut self, io: &mut Io) -> Result<(), Error> {
        match self {
            Self::V1(cpu) => cpu.run(io),
            Self::V2(engine) => {
                engine.start();
                engine.complete(io, &mut |_| {})
            }
        }
    }

    fn call(
        &mut self,
        io: &mut Io,
        name: &str,
        arguments: &mut dyn Iterator<Item = BigInt>,
    ) -> Result<Vec<BigInt>, Error> {
        match self {
            Self::V1(cpu) => cpu.call_export(io, name, arguments),
            Self::V2(engine) => {
                engine.begin(name, arguments);
                let results = engine.complete(io, &mut |_| {}).and_then(|()| engine.results());
                engine.abandon();
                results
            }
        }
    }
}

impl<R: BufRead, W: Write> Machine<R, W> {
    pub(crate) fn new(runner: Runner, reader: R, writer: W) -> Self {
        Self { runner, reader, writer }
    }

    pub(crate) fn state_mut(&mut self) -> &mut State {
        self.runner.state_mut()
    }

    /// Replaces the limits, and fills the fuel up to its new limit.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.state_mut().set_limits(limits);
        self
    }

    /// Runs the program from its first instruction.
    pub fn run(&mut self) -> Result<(), Error> {
        self.runner.run(&mut Io::new(&mut self.reader, Sink::Writer(&mut self.writer)))
    }

    /// Runs the program on `input` and returns what it printed, leaving the machine's own reader
    /// and writer alone. The text counts toward the memory limit.
    pub fn run_str(&mut self, input: &str) -> Result<String, Error> {
        let mut output = Vec::new();
        let own_input = mem::take(&mut self.state_mut().input);
        let outcome =
            self.runner.run(&mut Io::new(&mut input.as_bytes(), Sink::Memory(&mut output)));
        let state = self.state_mut();
        state.budget.release(mem::replace(&mut state.input, own_input).bytes());
        match outcome {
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
        self.runner.call(&mut io, name, &mut arguments.into_iter().map(Into::into))
    }
}

impl<R, W> Machine<R, W> {
    /// Reads a cell of the heap. One that was never set holds 0.
    pub fn get(&self, address: impl Into<BigInt>) -> BigInt {
        self.runner.state().get_for_host(address.into())
    }

    /// Writes a cell of the heap, within the limits on memory and on the size of an integer.
    pub fn set(
        &mut self,
        address: impl Into<BigInt>,
        value: impl Into<BigInt>,
    ) -> Result<(), Error> {
        self.heap().write(address, [value.into()])
    }

    /// The heap, for slices and texts.
    pub fn heap(&mut self) -> Heap<'_> {
        Heap(match &mut self.runner {
            Runner::V1(cpu) => Owner::State(&mut cpu.state),
            Runner::V2(engine) => {
                // A writer may have panicked in the middle of a run.
                engine.abandon();
                Owner::Engine(engine)
            }
        })
    }

    /// The fuel that is left, if it is limited: in all, or else for the latest call.
    pub fn fuel(&self) -> Option<u64> {
        self.runner.state().fuel_left()
    }

    /// Limits the fuel to `units` from now on, whatever was left.
    pub fn set_fuel(&mut self, units: u64) {
        self.runner.state_mut().set_fuel(units);
    }

    /// The most bytes that have counted toward the memory limit at one time.
    pub fn peak_memory(&self) -> u64 {
        self.runner.state().budget.peak()
    }

    /// A handle that stops this machine from another thread.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.runner.state().fuel.cancel.clone()
    }

    /// The reader, at the first byte that the program has not asked for. If a read failed halfway
    /// through a line or a character, the machine keeps that half for the next read.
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
            .field("file", &self.runner.file())
            .field("limits", &self.runner.state().limits)
            .finish_non_exhaustive()
    }
}
