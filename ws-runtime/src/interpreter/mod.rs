//! One instruction at a time, on the same integers, heap, buffers and limits as compiled code.
//!
//! The command starts programs on it and debugs them. Compiled code needs it only as a
//! [`Fallback`](crate::v2::Fallback).

mod observer;
mod shortcut;
mod sprint;
mod step;
#[cfg(feature = "__command")]
mod stepper;
#[cfg(feature = "__command")]
mod trace;

use alloc::sync::Arc;

use ws_code::{Command, Instruction, Listing, Target};

#[cfg(feature = "__command")]
pub use observer::Observer;
#[cfg(feature = "__command")]
pub use stepper::{Halt, Stepper, Stops};

use self::shortcut::Shortcut;
use crate::error::{Attempt, Error, Place, Places, Refusal};
use crate::event::Event;
use crate::integer::{Integer, Word};
use crate::state::State;

#[derive(Clone)]
pub(crate) struct Interpreter {
    listing: Arc<Listing>,
    /// The word of each of its literals.
    literals: Arc<[Word]>,
    shortcuts: Arc<[Shortcut]>,
    /// The index of the instruction to run.
    pub next: usize,
}

impl Interpreter {
    pub fn load(listing: Arc<Listing>, state: &mut State) -> Self {
        state.has_strict_heap = listing.code.has_strict_heap;
        let literals = listing.code.literals.iter().cloned().map(Integer::from_host);
        let literals = literals.map(|value| state.arena.pin(value, &mut state.budget)).collect();
        Self { shortcuts: shortcut::find(&listing.code), listing, literals, next: 0 }
    }

    pub fn file(&self) -> &str {
        &self.listing.file
    }

    /// Runs to the end of the slice, and for one instruction at least.
    pub fn run(&mut self, state: &mut State) -> Attempt<Event> {
        let listing = Arc::clone(&self.listing);
        loop {
            if !matches!(self.shortcuts[self.next], Shortcut::None) {
                self.next = sprint::run(&self.shortcuts, self.next, state, usize::MAX, &mut ());
            }
            if let Some(event) = self.step(&listing.code.instructions, state)? {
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
        let call = |index: usize| Place::in_listing(listing, state.returns[index] as usize - 1);
        let trace = Places::NONE.trace(None, state.returns.len(), call);
        Error::new(refusal.into_fault(&state.limits), Place::in_listing(listing, self.next), trace)
    }
}
