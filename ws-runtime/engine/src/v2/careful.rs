//! An instruction of [plain code](super::Plain) with all that may happen to it: an error, a trace,
//! a wait for input, and a pause in the middle of a state.

use core::mem;

use super::{Cpu, Point, Reason, Step};
use crate::error::Attempt;
use crate::state::State;

/// Prints the instruction that is about to run.
pub(super) type Tracer = fn(&mut Cpu, u32) -> Step;

/// What keeps plain code from its quick ways.
#[derive(Clone, Copy, Default)]
pub(crate) struct Care {
    /// There is a tracer, or something to pass over. One flag is less to test at each instruction.
    is_needed: bool,
    tracer: Option<Tracer>,
    /// A run that has paused inside a state goes on at its top, and passes over the instructions
    /// up to this one.
    paused_after: Option<u32>,
    /// The read that the run waits for has been traced.
    is_reading_again: bool,
}

impl Care {
    #[inline(always)]
    pub(super) fn is_needed(&self) -> bool {
        self.is_needed
    }

    #[inline(always)]
    pub(super) fn is_passing_over(&self) -> bool {
        self.paused_after.is_some()
    }

    #[cfg(feature = "std")]
    pub(super) fn trace_with(&mut self, tracer: Tracer) {
        (self.tracer, self.is_needed) = (Some(tracer), true);
    }

    fn pass_over_to(&mut self, last: Option<u32>) {
        (self.paused_after, self.is_needed) = (last, last.is_some() || self.tracer.is_some());
    }
}

/// The machine at one instruction.
pub(super) struct Careful<'a> {
    pub cpu: &'a mut Cpu,
    pub site: u32,
    /// The state that it stands in.
    pub pc: Point,
}

impl Careful<'_> {
    #[inline]
    pub fn step<T: Default>(&mut self, work: impl FnOnce(&mut State) -> Attempt<T>) -> Step<T> {
        if self.passes_over() {
            return Ok(T::default());
        }
        self.trace()?;
        let outcome = work(&mut self.cpu.state);
        let result = self.cpu.blame(outcome, self.site)?;
        self.cpu.spend(1);
        Ok(result)
    }

    /// The same for work on integers that may be large, after which the run may pause.
    #[inline]
    pub fn long_step(&mut self, work: impl FnOnce(&mut State) -> Attempt) -> Step {
        self.step(work)?;
        self.breathe()
    }

    #[inline]
    fn breathe(&mut self) -> Step {
        self.cpu
            .take_breath(self.pc, [])
            .inspect_err(|_| self.cpu.care.pass_over_to(Some(self.site)))
    }

    /// `work` says whether the input was there. If not, the state runs again once it is.
    pub fn read(&mut self, work: impl FnOnce(&mut State) -> Attempt<bool>) -> Step {
        if self.passes_over() {
            return Ok(());
        }
        if !mem::take(&mut self.cpu.care.is_reading_again) {
            self.trace()?;
        }
        let has_read = work(&mut self.cpu.state);
        if !self.cpu.blame(has_read, self.site)? {
            (self.cpu.reason, self.cpu.care.is_reading_again) = (Reason::Input, true);
            return Err(self.cpu.unwind(self.pc, &[]));
        }
        self.cpu.spend(1);
        self.breathe()
    }

    #[inline]
    fn passes_over(&mut self) -> bool {
        let Some(last) = self.cpu.care.paused_after else { return false };
        if self.site == last {
            self.cpu.care.pass_over_to(None);
        }
        true
    }

    #[inline]
    fn trace(&mut self) -> Step {
        self.cpu.care.tracer.map_or(Ok(()), |tracer| tracer(self.cpu, self.site))
    }
}
