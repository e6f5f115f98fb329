//! One instruction at a time, on the same integers, heap, buffers and limits as compiled code.
//!
//! The command starts programs on it and debugs them. Compiled code needs it only as a
//! [`Fallback`](crate::v2::Fallback).

mod listing;
#[cfg(feature = "__command")]
mod loading;
mod step;
#[cfg(feature = "__command")]
mod stepper;
#[cfg(feature = "__command")]
mod trace;

use alloc::sync::Arc;

#[cfg(feature = "__command")]
pub use stepper::{Halt, Listed, Stepper, Stops};

use crate::error::{Attempt, Error, Refusal};
use crate::event::Event;
use crate::state::State;
use crate::v2::Image;
use listing::Listing;

#[derive(Clone)]
pub(crate) struct Interpreter {
    listing: Arc<Listing>,
    /// The index of the instruction to run.
    pub next: usize,
    /// The place on the Hodin dialect's tape.
    pointer: usize,
}

impl Interpreter {
    pub fn load(image: &'static Image, state: &mut State) -> Self {
        Self { listing: Arc::new(Listing::parse(image, state)), next: 0, pointer: 0 }
    }

    pub fn rewind(&mut self) {
        (self.next, self.pointer) = (0, 0);
    }

    /// Runs to the end of the slice, and for one instruction at least.
    pub fn run(&mut self, state: &mut State) -> Attempt<Event> {
        let listing = Arc::clone(&self.listing);
        loop {
            if let Some(event) = self.step(&listing.instructions, state)? {
                return Ok(event);
            }
            if state.fuel.counter < 0 {
                return Ok(Event::Yielded);
            }
        }
    }

    /// Blames the next instruction.
    pub fn error(&self, refusal: Refusal, state: &State) -> Error {
        let listing = &self.listing;
        let call = |index: usize| listing.place(state.returns[index] as usize - 1);
        let trace = listing.places.trace(None, state.returns.len(), call);
        Error::new(refusal.into_fault(&state.limits), listing.place(self.next), trace)
    }
}
