//! What a failed run reports.

mod fault;
mod names;
mod places;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

pub(crate) use fault::{Attempt, Fault, Refusal};
pub(crate) use names::lasting;
pub use places::Origin;
pub(crate) use places::{Entry, Place, Places, numbered_line};

/// Why a run failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An instruction needed more items than the stack held.
    StackUnderflow,
    /// The right operand of `div` or `mod` was zero.
    DivisionByZero,
    /// `ret` ran with no call to return from.
    ReturnWithoutCall,
    /// `pchr` was given a number that is not a character.
    InvalidCharacter,
    /// `ichr` read bytes that are not UTF-8, or the output of `run_str` was not text.
    InvalidUtf8,
    /// `inum` read a line that is not an integer.
    InvalidNumber,
    /// The program read past the end of its input, and has no `eof` value.
    EndOfInput,
    /// The program ran off its end, with `implicit_end = false`.
    MissingEnd,
    /// A jump or call went to a label that is not defined, with `lenient = true`.
    UndefinedLabel,
    /// The run reached something that is not an instruction, with `lenient = true`.
    Malformed,
    /// A program in the Hodin dialect moved left of cell 0 on an empty tape.
    EmptyTape,
    /// A call was given a name that was not exported.
    UnknownExport,
    /// The reader or the writer failed. The error's `source()` is their `io::Error`.
    Io,
    /// The run used up [`Limits::fuel`](crate::Limits::fuel).
    OutOfFuel,
    /// The run needed more than [`Limits::memory`](crate::Limits::memory), or than the system gave.
    OutOfMemory,
    /// An integer would be longer than [`Limits::integer_bits`](crate::Limits::integer_bits).
    IntegerTooLarge,
    /// A [`CancelHandle`](crate::CancelHandle) stopped the run.
    Cancelled,
    /// With `strict_heap = true`, an address was negative, or a read was above every write.
    InvalidAddress,
    /// [`Program::start`](crate::Program::start) was used on Rust that ws2rs 0.3 generated.
    Unsupported,
    /// A value does not fit the Rust type that it was asked for as, or an argument does not fit the
    /// cells that are reserved for it.
    OutOfRange,
    /// A call between Rust and the program has more or fewer values than were declared.
    WrongCount,
    /// The program called its host, and there was none, or it failed. The error's `source()` is
    /// then the host's own.
    Host,
    /// A program could not be loaded at run time. The error displays the translator's own text.
    Load,
}

/// Where an instruction starts. It displays as `file:line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The source file's name, with control characters escaped.
    pub file: &'static str,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A call that had not returned when the run failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The label that was called.
    pub label: &'static str,
    /// Where the `call` instruction is.
    pub position: Position,
}

/// The calls that were open, innermost first. A deep trace has a gap in the middle.
#[derive(Clone, Default)]
pub(crate) struct Trace {
    pub calls: Vec<Place>,
    /// How many of `calls` come before the gap.
    pub gap_at: usize,
    pub omitted: usize,
}

/// A failed run: what went wrong, at which instruction, and inside which calls.
pub struct Error(Box<Details>);

struct Details {
    fault: Fault,
    place: Option<Place>,
    trace: Trace,
    /// The same, as the host sees it.
    calls: Vec<Call>,
    output: Vec<u8>,
}

impl Error {
    pub(crate) fn new(fault: Fault, place: Option<Place>, trace: Trace) -> Self {
        let calls = trace.calls.iter().map(Place::as_call).collect();
        Self(Box::new(Details { fault, place, trace, calls, output: Vec::new() }))
    }

    /// An error that no single instruction caused.
    pub(crate) fn unplaced(fault: Fault) -> Self {
        Self::new(fault, None, Trace::default())
    }

    #[cfg(feature = "std")]
    pub(crate) fn with_output(mut self, output: Vec<u8>) -> Self {
        self.0.output = output;
        self
    }

    #[cfg(feature = "std")]
    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.io_kind() == Some(std::io::ErrorKind::BrokenPipe)
    }

    #[cfg(feature = "std")]
    fn io_kind(&self) -> Option<std::io::ErrorKind> {
        let cause = self.0.fault.cause.as_ref().filter(|_| self.kind() == ErrorKind::Io)?;
        cause.downcast_ref().map(std::io::Error::kind)
    }

    /// The same error once more, without its `source()`.
    pub(crate) fn repeated(&self) -> Self {
        Self::new(self.0.fault.without_cause(), self.0.place.clone(), self.0.trace.clone())
    }

    /// Why the run failed.
    pub fn kind(&self) -> ErrorKind {
        self.0.fault.kind
    }

    /// Where the failing instruction is, unless the failure came before or after the program ran.
    pub fn position(&self) -> Option<Position> {
        self.0.place.as_ref().map(Place::position)
    }

    /// The failing instruction in words, such as `copy 3`.
    pub fn instruction(&self) -> Option<&str> {
        self.0.place.as_ref().map(|place| &*place.words)
    }

    /// What was refused, as text and shortened when long: the number given to `pchr`, the line or
    /// bytes that were read, or the name given to `call`.
    pub fn value(&self) -> Option<&str> {
        self.0.fault.value.as_deref()
    }

    /// The calls that had not returned, innermost first. A deep trace keeps only its two ends, and
    /// an optimised program may leave out calls that it turned into jumps.
    pub fn trace(&self) -> &[Call] {
        &self.0.calls
    }

    /// What `run_str` had collected. It is empty after the other ways to run, whose writer has it.
    pub fn output(&self) -> &[u8] {
        &self.0.output
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { fault, place, trace, .. } = &*self.0;
        f.write_str(&fault.message)?;
        if let Some(place) = place {
            write!(f, "\n  at {place}: `{}`", place.words)?;
            place.provenance.iter().try_for_each(|step| write!(f, "\n    {step}"))?;
        }
        for (index, call) in trace.calls.iter().enumerate() {
            if trace.omitted > 0 && index == trace.gap_at {
                write!(f, "\n  ... {} more calls", trace.omitted)?;
            }
            write!(f, "\n  in `{}`, called at {call}", places::called(&call.words))?;
        }
        Ok(())
    }
}

// `unwrap` and a `main` that returns an error show this form, so it is for people too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.fault.cause.as_ref().map(|cause| &**cause as _)
    }
}

/// Keeps the kind of a reader's or a writer's error. Any other failure is `Other`.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(error.io_kind().unwrap_or(std::io::ErrorKind::Other), error)
    }
}
