//! The state that generated code works on, and how it records a failure.

use core::mem;

use ws_code::Conventions;

use super::{Image, Registers, Step, Stop};
use crate::error::{Attempt, Error, ErrorKind, Refusal};
use crate::memory::Heap;
use crate::state::State;

/// A machine without its reader and writer.
pub struct Cpu {
    pub(crate) state: State,
    pub(crate) image: &'static Image,
    pub(super) registers: Registers,
    /// Generated code counts its fuel down from 0 in a local. This is what it last showed.
    pub(super) shown_fuel: i64,
    /// What the budget had used after the last time that memory was reclaimed.
    pub(super) settled_bytes: u64,
    pub(super) halt: Option<Halt>,
}

/// A failure, and the heap as it was at that moment.
pub(super) struct Halt {
    pub error: Error,
    pub heap: Heap,
}

impl Cpu {
    pub(crate) fn new(image: &'static Image) -> Self {
        let state = State::new(
            Heap::new(0, image.fixed_cells),
            image.literals,
            Conventions { bytes: image.bytes, eof: image.eof, ..Conventions::default() },
        );
        Self {
            state,
            image,
            registers: Registers::STOPPED,
            shown_fuel: 0,
            settled_bytes: 0,
            halt: None,
        }
    }

    /// Ends the run with an error that needs no details.
    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, kind: ErrorKind, site: u32) -> Step {
        Err(self.stop(kind.into(), site))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn stop(&mut self, refusal: Refusal, site: u32) -> Stop {
        if self.halt.is_none() {
            let state = &mut self.state;
            let open_calls = state.returns.partition_point(|&state| state != 0);
            let (place, trace) = self.image.locate(site, &state.returns[..open_calls]);
            let error = Error::new(refusal.into_fault(&state.limits), place, trace);
            self.halt = Some(Halt { error, heap: mem::replace(&mut state.heap, Heap::new(0, 0)) });
            (state.input.plain_below, state.output.plain_below) = (0, 0);
            state.fuel.interrupt();
        }
        Stop
    }

    /// Does work that may be refused, unless the machine has halted.
    #[inline(always)]
    pub(super) fn attempt<T>(
        &mut self,
        site: u32,
        work: impl FnOnce(&mut State) -> Attempt<T>,
    ) -> Step<T> {
        if self.halt.is_some() {
            return Err(Stop);
        }
        let outcome = work(&mut self.state).map_err(|refusal| self.stop(refusal, site));
        if self.is_cramped() {
            self.state.fuel.interrupt();
        }
        outcome
    }

    /// Like [`Self::attempt`], for callers that go on to the next safepoint.
    #[inline(always)]
    pub(super) fn attempt_or<T>(
        &mut self,
        stand_in: T,
        site: u32,
        work: impl FnOnce(&mut State) -> Attempt<T>,
    ) -> T {
        self.attempt(site, work).unwrap_or(stand_in)
    }

    /// Only a safepoint can free memory, so one is due well before the limit is met.
    #[inline(always)]
    pub(super) fn is_cramped(&self) -> bool {
        let budget = &self.state.budget;
        budget.used() > budget.limit() / 2
            && budget.used() > self.settled_bytes + budget.limit() / 32
    }
}
