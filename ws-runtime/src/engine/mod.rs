//! Runs a program until it needs its host. A `Machine` and a `Run` differ only in what they do then.

#[cfg(feature = "std")]
mod blocking;
mod driver;
mod handover;
mod host;

use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::error::{Error, Refusal};
use crate::event::Event;
use crate::interpreter::Interpreter;
use crate::state::{Reading, State};
use crate::v2::{Care, Compiled, Cpu, Reason, Request};
use ws_code::Conventions;

pub(crate) struct Engine {
    cpu: Cpu,
    /// The point to go on at, if it is not the innermost of the open calls.
    next: Option<u32>,
    /// The read that the innermost frame waits for.
    pending: Option<Reading>,
    /// Or the call of the host.
    request: Option<Request>,
    /// What runs in place of compiled code that cannot be trusted with the heap, or of none.
    interpreter: Option<Interpreter>,
    /// How the run ended while the host had it, by a wrong answer.
    ending: Option<Result<Event, Error>>,
}

impl Engine {
    pub fn new(compiled: Compiled) -> Self {
        Self::with(compiled, compiled.conventions())
    }

    fn with(compiled: Compiled, conventions: Conventions) -> Self {
        Self {
            cpu: Cpu::new(compiled, conventions),
            next: None,
            pending: None,
            request: None,
            interpreter: None,
            ending: None,
        }
    }

    #[cfg(feature = "__command")]
    pub fn interpreting(listing: alloc::sync::Arc<ws_code::Listing>) -> Self {
        let mut engine =
            Self::with(Compiled::of(&crate::v2::Image::EMPTY), listing.code.conventions);
        engine.interpreter = Some(Interpreter::load(listing, &mut engine.cpu.state));
        engine
    }

    /// Whether the run began at an export.
    pub fn is_call(&self) -> bool {
        self.cpu.is_call
    }

    #[inline]
    pub fn state(&self) -> &State {
        &self.cpu.state
    }

    #[inline]
    pub fn state_mut(&mut self) -> &mut State {
        &mut self.cpu.state
    }

    pub fn file(&self) -> &str {
        self.interpreter.as_ref().map_or(self.cpu.image.file, Interpreter::file)
    }

    /// Forgets the run, and gets ready for one from the first instruction.
    #[inline]
    pub fn rewind(&mut self) {
        self.cpu.state.reset();
        self.cpu.reason = Reason::Poll;
        self.cpu.unwound_points.clear();
        self.cpu.unwound_values.clear();
        (self.cpu.prepaid, self.cpu.is_call, self.cpu.care) = (0, false, Care::default());
        (self.next, self.pending) = (Some(0), None);
        (self.ending, self.request) = (None, None);
        self.interpreter.iter_mut().for_each(|interpreter| interpreter.next = 0);
    }

    /// Enforces the limits, and runs for about `units` of fuel at most.
    pub fn advance(&mut self, units: u64) -> Result<Event, Error> {
        if let Some(ending) = self.ending.take() {
            return ending;
        }
        // A read that waits is no poll: the same read, with its input at hand, checks nothing.
        let fuel = &mut self.cpu.state.fuel;
        if !(self.pending.is_some() && fuel.balance() < 0) {
            fuel.start_slice(units).map_err(|exceeded| self.error_here(exceeded.into()))?;
        }
        let event = match &mut self.interpreter {
            _ if self.request.is_some() => Ok(Event::NeedsHost),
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

/// A copy has a cancel handle of its own.
impl Clone for Engine {
    fn clone(&self) -> Self {
        let mut cpu = self.cpu.twin();
        cpu.state.fuel.cancel = crate::CancelHandle::new();
        let ending =
            self.ending.as_ref().map(|ending| ending.as_ref().copied().map_err(Error::repeated));
        Self { cpu, ending, interpreter: self.interpreter.clone(), ..*self }
    }
}
