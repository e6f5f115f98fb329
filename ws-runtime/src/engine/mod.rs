//! Runs a program until it needs its host. A `Machine` and a `Run` differ only in what they do then.

#[cfg(feature = "std")]
mod blocking;
mod driver;
mod handover;

use alloc::vec::Vec;

use num_bigint::BigInt;

#[cfg(feature = "__command")]
pub(crate) use driver::NESTING_BYTES;

use crate::error::{Error, Refusal};
use crate::event::Event;
use crate::interpreter::Interpreter;
use crate::state::{Reading, State};
use crate::v2::{Compiled, Cpu, Reason};

pub(crate) struct Engine {
    cpu: Cpu,
    /// The point to go on at, if it is not the innermost of the open calls.
    next: Option<u32>,
    /// The read that the innermost frame waits for.
    pending: Option<Reading>,
    /// What runs in place of compiled code that cannot be trusted with the heap, or of none.
    interpreter: Option<Interpreter>,
    /// The code has stopped between two polls, where it may hold copies of cells.
    is_between_polls: bool,
    /// How the run ended while a host's write waited for the next poll.
    ending: Option<Result<Event, Error>>,
}

impl Engine {
    pub fn new(Compiled { image, has_strict_heap }: Compiled) -> Self {
        let mut cpu = Cpu::new(image);
        cpu.state.has_strict_heap = has_strict_heap;
        Self {
            cpu,
            next: None,
            pending: None,
            interpreter: None,
            is_between_polls: false,
            ending: None,
        }
    }

    #[cfg(feature = "__command")]
    pub fn interpreting(listing: alloc::sync::Arc<crate::interpreter::Listing>) -> Self {
        let mut engine =
            Self::new(Compiled { image: &crate::v2::Image::EMPTY, has_strict_heap: false });
        engine.cpu.state =
            State::new(crate::memory::Heap::new(0, 0), &[], listing.bytes, listing.eof);
        engine.interpreter = Some(Interpreter::load(listing, &mut engine.cpu.state));
        engine
    }

    /// Whether the run began at an export.
    pub fn is_call(&self) -> bool {
        self.cpu.is_call
    }

    pub fn state(&self) -> &State {
        &self.cpu.state
    }

    pub fn state_mut(&mut self) -> &mut State {
        &mut self.cpu.state
    }

    pub fn file(&self) -> &'static str {
        self.interpreter.as_ref().map_or(self.cpu.image.file, Interpreter::file)
    }

    /// Forgets the run, and gets ready for one from the first instruction.
    pub fn rewind(&mut self) {
        self.cpu.state.reset();
        self.cpu.reason = Reason::Poll;
        self.cpu.unwound_points.clear();
        self.cpu.unwound_values.clear();
        (self.cpu.prepaid, self.cpu.is_call, self.cpu.is_reading_again) = (0, false, false);
        (self.next, self.pending, self.cpu.first_to_run) = (Some(0), None, 0);
        (self.is_between_polls, self.ending) = (false, None);
        self.interpreter.iter_mut().for_each(|interpreter| interpreter.next = 0);
    }

    /// Gets ready for a call of an export.
    pub fn prepare_call(
        &mut self,
        name: &str,
        arguments: &mut dyn Iterator<Item = BigInt>,
    ) -> Result<(), Error> {
        self.rewind();
        self.cpu.is_call = true;
        let state = &mut self.cpu.state;
        let start = State::find_export(self.cpu.image.exports, name)
            .and_then(|start| state.push_arguments(arguments).map(|()| start));
        self.next = Some(start.map_err(|refusal| state.unplaced(refusal))?);
        Ok(())
    }

    /// Enforces the limits, and runs for about `units` of fuel at most.
    pub fn advance(&mut self, units: u64) -> Result<Event, Error> {
        if let Some(ending) = self.ending.take() {
            return ending;
        }
        self.is_between_polls = false;
        // A read that waits is no poll: the same read, with its input at hand, checks nothing.
        let fuel = &mut self.cpu.state.fuel;
        if !(self.pending.is_some() && fuel.balance() < 0) {
            fuel.start_slice(units).map_err(|exceeded| self.error_here(exceeded.into()))?;
        }
        let event = match &mut self.interpreter {
            Some(interpreter) => {
                interpreter.run(&mut self.cpu.state).map_err(|refusal| self.error_here(refusal))
            }
            None => self.drive(),
        }?;
        if event == Event::Finished {
            // A cancel that came during this run must not hit the next.
            self.cpu.state.fuel.charge(0).map_err(|exceeded| self.cpu.state.unplaced(exceeded))?;
        }
        Ok(event)
    }

    /// Prints the interpreter's next instruction.
    #[cfg(feature = "__command")]
    pub fn trace(&mut self) -> Result<(), Error> {
        let Some(interpreter) = &self.interpreter else { return Ok(()) };
        interpreter.trace(&mut self.cpu.state).map_err(|refusal| self.error_here(refusal))
    }

    /// Blames the instruction at which the run stands.
    pub fn error_here(&self, refusal: Refusal) -> Error {
        let Cpu { state, image, .. } = &self.cpu;
        match (&self.interpreter, self.next, state.returns.split_last()) {
            (Some(interpreter), ..) => interpreter.error(refusal, state),
            (None, None, Some((&innermost, outer))) => {
                self.error_at(refusal, image.point(innermost), outer, &[])
            }
            _ => state.unplaced(refusal),
        }
    }

    /// The stack that the run ended with.
    pub fn results(&mut self) -> Result<Vec<BigInt>, Error> {
        self.cpu.state.results().map_err(|refusal| self.cpu.state.unplaced(refusal))
    }
}
