//! A run with no reader and no writer, whose output is collected for the host to take.

use alloc::vec::Vec;
use core::mem;

use super::Engine;
use crate::error::Error;
use crate::event::Event;

impl Engine {
    /// Does about `fuel` units of work, in as many slices as that takes.
    #[inline]
    pub fn resume(&mut self, fuel: u64) -> Result<Event, Error> {
        let start = self.cpu.state.fuel.balance();
        let spent = |engine: &Self| (start - engine.cpu.state.fuel.balance()).max(0) as u64;
        loop {
            let event = self.advance(fuel.saturating_sub(spent(self)));
            let goes_on = matches!(event, Ok(Event::Yielded))
                && spent(self) < fuel
                && !self.cpu.state.output.is_full();
            if !goes_on && (self.cpu.state.output.is_empty() || self.collect_output()) {
                return event;
            }
        }
    }

    /// Ends the run if the output does not fit, and says whether it did fit.
    fn collect_output(&mut self) -> bool {
        let (has_ended, state) = (self.has_ended(), &mut self.cpu.state);
        let collected = if has_ended {
            state.output.finish_into(&mut self.collected, &mut state.budget)
        } else {
            state.collect_output(&mut self.collected, Some(&[]))
        };
        let has_fitted = collected.is_ok();
        self.fail_unless(collected);
        has_fitted
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        self.cpu.state.budget.release(self.collected.capacity() as u64);
        mem::take(&mut self.collected)
    }
}
