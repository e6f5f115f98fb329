//! One instruction at a time, on the same integers, heap, buffers and limits as compiled code.
//!
//! The command starts programs on it and debugs them. Compiled code needs it only as a
//! [`Fallback`](crate::v2::Fallback).
//!
//! A *step* does any one instruction. A *shortcut* does the usual case of up to four, for the same
//! fuel, or else leaves them to a step.

mod observer;
mod shortcut;
mod sprint;
mod step;
#[cfg(feature = "tools")]
mod stepper;
#[cfg(feature = "tools")]
mod trace;

use alloc::sync::Arc;

#[cfg(feature = "tools")]
pub use observer::Observer;
#[cfg(feature = "tools")]
pub use stepper::{Halt, Stepper, Stops};
use ws_code::{Command, Instruction, Listing, Target};

use self::shortcut::Shortcut;
use crate::error::{Attempt, Error, ErrorKind, Place, Places, Refusal, lasting};
use crate::event::Event;
use crate::integer::{Integer, Word};
use crate::state::{State, instructions};
use crate::v2::Import;

#[derive(Clone)]
pub(crate) struct Interpreter {
    listing: Arc<Listing>,
    /// The word of each of its literals.
    literals: Arc<[Word]>,
    shortcuts: Arc<[Shortcut]>,
    pub imports: Arc<[Import]>,
    /// The index of the instruction to run.
    pub next: usize,
}

impl Interpreter {
    pub fn load(listing: Arc<Listing>, state: &mut State) -> Self {
        state.has_strict_heap = listing.code.has_strict_heap;
        let literals = listing.code.literals.iter().cloned().map(Integer::from_host);
        let literals = literals.map(|value| state.arena.pin(value, &mut state.budget)).collect();
        let imports = listing.code.imports.iter();
        let imports = imports.map(|it| (lasting(&it.name), it.arguments, it.results)).collect();
        Self { shortcuts: shortcut::find(&listing.code), listing, literals, imports, next: 0 }
    }

    pub fn file(&self) -> &str {
        &self.listing.file
    }

    pub fn export(&self, index: usize) -> Option<(&str, u32)> {
        self.listing.code.exports.get(index).map(|export| (&*export.name, export.start))
    }

    /// Has the state hold the arguments of the call to the host that is next, and gives its import.
    pub fn take_arguments(&self, state: &mut State) -> Attempt<u32> {
        let Instruction::CallHost { import, arguments, .. } =
            self.listing.code.instructions[self.next]
        else {
            return Err(ErrorKind::Host.into());
        };
        instructions::hold(state, arguments.into())?;
        state.fuel.spend(1);
        Ok(import)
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
