//! The state that generated code works on, and how it records a failure.

use std::mem;

use super::{Image, Registers, Step, Stop, Word};
use crate::error::{Error, ErrorKind, Fault};
use crate::fuel::Fuel;
use crate::integer::{Arena, Digits};
use crate::io::{Input, Output};
use crate::limits::{Exceeded, Limits};
use crate::memory::{Budget, Heap};

/// A machine without its reader and writer.
pub struct Cpu {
    pub(crate) image: &'static Image,
    pub(crate) limits: Limits,
    pub(crate) budget: Budget,
    pub(crate) fuel: Fuel,
    pub(crate) output: Output,
    pub(super) input: Input,
    pub(super) registers: Registers,
    /// The stack below the items that are in locals. What is past `sp` is stale.
    pub(super) stack: Vec<Word>,
    /// The return states of the open calls, then zeros.
    pub(super) returns: Vec<u32>,
    pub(super) heap: Heap,
    pub(super) arena: Arena,
    /// The Hodin dialect's only memory.
    pub(super) tape: Vec<u8>,
    pub(super) halt: Option<Halt>,
}

/// A failure, and the heap as it was at that moment.
pub(super) struct Halt {
    pub error: Error,
    pub heap: Heap,
}

impl Cpu {
    pub(crate) fn new(image: &'static Image) -> Self {
        let limits = Limits::default();
        let mut budget = Budget::new(limits.memory);
        let digits = image.literals.iter().filter_map(|text| Digits::recognize(text.as_bytes()));
        let arena = Arena::with_literals(digits.map(|digits| digits.value()), &mut budget);
        Self {
            image,
            limits,
            budget,
            fuel: Fuel::unlimited(),
            output: Output::default(),
            input: Input::default(),
            registers: Registers::STOPPED,
            stack: Vec::new(),
            returns: Vec::new(),
            heap: Heap::new(image.fixed_cells),
            arena,
            tape: Vec::new(),
            halt: None,
        }
    }

    pub(crate) fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
        self.budget.set_limit(limits.memory);
        self.fuel.refill(limits.fuel);
    }

    /// Ends the run with an error that needs no details.
    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, kind: ErrorKind, site: u32) -> Step {
        Err(self.stop(Fault::of_kind(kind), site))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn stop(&mut self, fault: Fault, site: u32) -> Stop {
        if self.halt.is_none() {
            let open_calls = self.returns.partition_point(|&state| state != 0);
            let trace = self.image.trace(site, &self.returns[..open_calls]);
            let error = Error::new(fault, self.image.place(site), trace);
            let heap = mem::replace(&mut self.heap, Heap::new(0));
            self.halt = Some(Halt { error, heap });
            self.input.plain_below = 0;
            self.output.plain_below = 0;
            self.fuel.interrupt();
        }
        Stop
    }

    #[inline(always)]
    pub(super) fn ensure_running(&self) -> Step {
        if self.halt.is_some() { Err(Stop) } else { Ok(()) }
    }

    /// Does work that a limit may refuse, unless the machine has halted.
    #[inline(always)]
    pub(super) fn attempt<T>(
        &mut self,
        site: u32,
        work: impl FnOnce(&mut Self) -> Result<T, Exceeded>,
    ) -> Step<T> {
        self.ensure_running()?;
        work(self).map_err(|exceeded| self.stop_at_limit(exceeded, site))
    }

    /// Like [`Self::attempt`], for callers that go on to the next safepoint.
    #[inline(always)]
    pub(super) fn attempt_or<T>(
        &mut self,
        stand_in: T,
        site: u32,
        work: impl FnOnce(&mut Self) -> Result<T, Exceeded>,
    ) -> T {
        self.attempt(site, work).unwrap_or(stand_in)
    }

    #[cold]
    pub(super) fn stop_at_limit(&mut self, exceeded: Exceeded, site: u32) -> Stop {
        self.stop(Fault::limit(exceeded, &self.limits), site)
    }
}
