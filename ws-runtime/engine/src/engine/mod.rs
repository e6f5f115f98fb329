//! The one state machine of a run. `Machine`, `Run` and `Instance` are faces of it.
//!
//! Only [`Engine::advance`] runs the program. This file has the changes of [`Phase`].
//!
//! A host may read and write the heap, feed input, clone, set the fuel and cancel in every phase. A
//! start or a call leads from any phase to `Ready`.
//!
//! | Phase | `resume` | The host may also |
//! |---|---|---|
//! | `Ready` | holds the arguments to the limits, and runs | |
//! | `Paused` | runs | |
//! | `Reading` | does the read, or gives `NeedsInput` | |
//! | `Asking` | gives `NeedsHost` | answer, which leads to `Paused`, or fail |
//! | `Finished` | gives `Finished` | take the results |
//! | `Failed` | gives its error | |
//!
//! A `Machine` and an `Instance` resume until the end, and do the reads and the answers themselves.
//! The search of hosts holds the first three of these rules, and the tests of limits the other two:
//!
//! 1. Only `resume`, `run` and a call run the program.
//! 2. All that a host reads and writes between two slices happens at one place in the program.
//! 3. A run that has failed, or was abandoned, leaves only its heap, its fuel, and input and output
//!    that wait.
//! 4. An allocation whose size a program or a host chooses is charged before it is made.
//! 5. Between two checks of fuel and cancelling lies a bounded amount of work, on the way out of
//!    calls too.

#[cfg(feature = "std")]
mod blocking;
mod driver;
mod handover;
mod host;
mod pausing;

use alloc::vec::Vec;
use core::mem;

use ws_code::Conventions;

use crate::budget::exact_copy;
use crate::error::{Attempt, Error, Refusal};
use crate::event::Event;
use crate::interpreter::Interpreter;
use crate::state::{Reading, State};
use crate::v2::{Compiled, Cpu, Request};

pub(crate) struct Engine {
    cpu: Cpu,
    phase: Phase,
    /// The point to go on at, if it is not the innermost of the open calls.
    next: Option<u32>,
    /// What runs in place of compiled code that cannot be trusted with the heap, or of none.
    interpreter: Option<Interpreter>,
    /// Output that the host has not taken, where there is no writer.
    collected: Vec<u8>,
}

enum Phase {
    /// No instruction has run. A call's arguments are on the stack, and have yet to meet the
    /// limits, which may be set after them.
    Ready,
    /// Between two instructions. The interpreter and plain code also wait for input in this phase,
    /// and then try their read again.
    Paused,
    /// Optimised code has left this read to the driver.
    Reading(Reading),
    /// The program has called its host. The state holds the arguments.
    Asking(Request),
    /// A call has left its stack. Nothing else remains of the run.
    Finished,
    Failed(Error),
}

impl Engine {
    pub fn new(compiled: Compiled) -> Self {
        Self::with(compiled, compiled.conventions())
    }

    fn with(compiled: Compiled, conventions: Conventions) -> Self {
        let cpu = Cpu::new(compiled, conventions);
        Self { cpu, phase: Phase::Finished, next: None, interpreter: None, collected: Vec::new() }
    }

    #[cfg(any(feature = "load", feature = "tools"))]
    pub fn interpreting(listing: alloc::sync::Arc<ws_code::Listing>) -> Self {
        let mut engine =
            Self::with(Compiled::of(&crate::v2::Image::EMPTY), listing.code.conventions);
        engine.interpreter = Some(Interpreter::load(listing, &mut engine.cpu.state));
        engine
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

    pub fn has_ended(&self) -> bool {
        matches!(self.phase, Phase::Finished | Phase::Failed(_))
    }

    pub fn failure(&self) -> Option<&Error> {
        if let Phase::Failed(error) = &self.phase { Some(error) } else { None }
    }

    /// Forgets all of the run but its heap, its fuel, and input and output that wait.
    #[inline]
    pub fn abandon(&mut self) {
        self.cpu.reset();
        (self.phase, self.next) = (Phase::Finished, None);
    }

    /// Gets ready to run from the first instruction.
    #[inline]
    pub fn start(&mut self) {
        self.abandon();
        self.get_ready(0, false);
    }

    /// `entry` is a point of compiled code, or an instruction for the interpreter.
    #[inline]
    fn get_ready(&mut self, entry: u32, is_call: bool) {
        self.cpu.state.ration_fuel();
        (self.phase, self.next, self.cpu.state.is_call) = (Phase::Ready, Some(entry), is_call);
        if let Some(interpreter) = &mut self.interpreter {
            interpreter.next = entry as usize;
        }
    }

    /// Ends the run. The error is that of the next [`Self::advance`], and of each after it.
    #[cold]
    pub fn fail(&mut self, error: Error) {
        self.abandon();
        self.cpu.state.forget_cancel(&error);
        self.phase = Phase::Failed(error);
    }

    /// Ends the run if something that it needed was refused.
    #[inline]
    pub fn fail_unless(&mut self, attempt: Attempt) {
        if let Err(refusal) = attempt {
            self.fail(self.error_here(refusal));
        }
    }

    /// Enforces the limits, and runs for about `units` of fuel at most.
    #[inline]
    pub fn advance(&mut self, units: u64) -> Result<Event, Error> {
        loop {
            match &mut self.phase {
                Phase::Finished => return Ok(Event::Finished),
                Phase::Failed(error) => return Err(mem::replace(error, error.repeated())),
                _ => match self.run_slice(units) {
                    Ok(Event::Finished) => self.finish(),
                    Ok(event) => return Ok(event),
                    Err(error) => self.fail(error),
                },
            }
        }
    }

    fn run_slice(&mut self, units: u64) -> Result<Event, Error> {
        self.open_slice(units).map_err(|refusal| self.error_here(refusal))?;
        match (&self.phase, &mut self.interpreter) {
            (Phase::Asking(_), _) => Ok(Event::NeedsHost),
            (_, None) => self.drive(),
            (_, Some(_)) => self.interpret().map_err(|refusal| self.error_here(refusal)),
        }
    }

    fn open_slice(&mut self, units: u64) -> Attempt {
        let state = &mut self.cpu.state;
        match self.phase {
            // A read that waits is no poll: the same read, with its input at hand, checks nothing.
            Phase::Reading(_) if state.fuel.balance() < 0 => {}
            Phase::Ready => {
                state.admit_start(!self.collected.is_empty())?;
                state.fuel.start_slice(units)?;
                self.phase = Phase::Paused;
            }
            _ => state.fuel.start_slice(units)?,
        }
        Ok(())
    }

    fn interpret(&mut self) -> Attempt<Event> {
        let Self { interpreter: Some(interpreter), cpu, .. } = self else {
            return Ok(Event::Finished);
        };
        let event = interpreter.run(&mut cpu.state)?;
        if event == Event::NeedsHost {
            let import = interpreter.take_arguments(&mut cpu.state)?;
            self.ask(Request { import, uses_stack: true })?;
        }
        Ok(event)
    }

    #[inline]
    fn finish(&mut self) {
        let state = &mut self.cpu.state;
        // A cancel that came during this run must not hit the next.
        match state.fuel.charge(0) {
            Ok(()) if state.is_call => {
                state.forget_calls();
                self.phase = Phase::Finished;
            }
            Ok(()) => self.abandon(),
            Err(exceeded) => self.fail(self.cpu.state.unplaced(exceeded)),
        }
    }

    /// Prints the interpreter's next instruction.
    #[cfg(feature = "tools")]
    pub fn trace(&mut self) {
        if let Some(interpreter) = self.interpreter.as_ref().filter(|_| !self.has_ended()) {
            let traced = interpreter.trace(&mut self.cpu.state);
            self.fail_unless(traced);
        }
    }

    /// Blames the instruction that a call has finished with.
    #[cold]
    pub fn error_at_end(&self, refusal: Refusal) -> Error {
        let Cpu { state, image, ended_at, .. } = &self.cpu;
        match &self.interpreter {
            Some(interpreter) => interpreter.error(refusal, state),
            None => {
                self.error_at(refusal, ended_at.and_then(|at| image.places().site(at)), &[], &[])
            }
        }
    }

    /// Blames the instruction at which the run stands.
    #[cold]
    pub fn error_here(&self, refusal: Refusal) -> Error {
        let Cpu { state, image, .. } = &self.cpu;
        match (&self.interpreter, state.returns.split_last()) {
            _ if self.has_ended() || matches!(self.phase, Phase::Ready) => state.unplaced(refusal),
            (Some(interpreter), _) => interpreter.error(refusal, state),
            (None, Some((&innermost, outer))) if self.next.is_none() => {
                self.error_at(refusal, image.point(innermost), outer, &[])
            }
            _ => state.unplaced(refusal),
        }
    }
}

/// A copy has a cancel handle of its own.
impl Clone for Engine {
    fn clone(&self) -> Self {
        let mut cpu = self.cpu.twin();
        cpu.state.fuel.cancel = crate::CancelHandle::new();
        let phase = match self.phase {
            Phase::Ready => Phase::Ready,
            Phase::Paused => Phase::Paused,
            Phase::Reading(reading) => Phase::Reading(reading),
            Phase::Asking(request) => Phase::Asking(request),
            Phase::Finished => Phase::Finished,
            Phase::Failed(ref error) => Phase::Failed(error.repeated()),
        };
        let (interpreter, collected) = (self.interpreter.clone(), exact_copy(&self.collected));
        Self { cpu, phase, next: self.next, interpreter, collected }
    }
}
