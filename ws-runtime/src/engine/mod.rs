//! Runs a program until it needs its host. A `Machine` and a `Run` differ only in what they do then.

#[cfg(feature = "std")]
mod blocking;
mod driver;
mod handover;

use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::error::{Error, Refusal};
use crate::event::Event;
use crate::interpreter::Interpreter;
use crate::state::{Reading, State};
use crate::v2::{Cpu, Image, Reason};

pub(crate) struct Engine {
    cpu: Cpu,
    /// The point to go on at, if it is not the innermost of the open calls.
    next: Option<u32>,
    /// The read that the innermost frame waits for.
    pending: Option<Reading>,
    /// What runs in place of compiled code that cannot be trusted with the heap, or of none.
    interpreter: Option<Interpreter>,
    /// The run began at an export, so the stack that it ends with is all in memory.
    pub is_call: bool,
}

impl Engine {
    pub fn new(image: &'static Image) -> Self {
        let mut cpu = Cpu::new(image);
        let interpreter = image.parts.is_empty().then(|| Interpreter::load(image, &mut cpu.state));
        Self { cpu, next: None, pending: None, interpreter, is_call: false }
    }

    pub fn state(&self) -> &State {
        &self.cpu.state
    }

    pub fn state_mut(&mut self) -> &mut State {
        &mut self.cpu.state
    }

    pub fn file(&self) -> &'static str {
        self.cpu.image.file
    }

    /// Forgets the run, and gets ready for one from the first instruction.
    pub fn rewind(&mut self) {
        self.cpu.state.reset();
        self.cpu.reason = Reason::Poll;
        self.cpu.unwound_points.clear();
        self.cpu.unwound_values.clear();
        (self.next, self.pending, self.is_call) = (Some(0), None, false);
        self.interpreter.iter_mut().for_each(Interpreter::rewind);
    }

    /// Gets ready for a call of an export.
    pub fn prepare_call(
        &mut self,
        name: &str,
        arguments: &mut dyn Iterator<Item = BigInt>,
    ) -> Result<(), Error> {
        self.rewind();
        self.is_call = true;
        let state = &mut self.cpu.state;
        let start = State::find_export(self.cpu.image.exports, name)
            .and_then(|start| state.push_arguments(arguments).map(|()| start));
        self.next = Some(start.map_err(|refusal| state.unplaced(refusal))?);
        Ok(())
    }

    /// Enforces the limits, and runs for about `units` of fuel at most.
    pub fn advance(&mut self, units: u64) -> Result<Event, Error> {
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
