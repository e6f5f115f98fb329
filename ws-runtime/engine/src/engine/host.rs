//! Calls between a program and its host, in both directions.

use alloc::vec::Vec;

use num_bigint::BigInt;

use super::{Engine, Phase};
use crate::error::{Attempt, Error};
use crate::state::State;
use crate::v2::{Import, Request};

/// Stopping and going on again takes about as long as this many instructions.
const HOST_CALL_FUEL: u64 = 16;

/// Arguments may take this much, whatever the limit is before their call starts.
const EARLY_BYTES: u64 = 32 << 10;

impl Engine {
    /// The name and the entry of an export.
    #[inline]
    pub fn export(&self, index: usize) -> Option<(&str, u32)> {
        match &self.interpreter {
            Some(interpreter) => interpreter.export(index),
            None => self.cpu.image.exports.get(index).copied(),
        }
    }

    /// Gets ready for a call of an export, whose arguments `push` puts on the stack.
    #[inline]
    pub fn start_call(&mut self, entry: u32, push: impl FnOnce(&mut State) -> Attempt) {
        self.abandon();
        self.get_ready(entry, true);
        let pushed = push(&mut self.cpu.state);
        self.fail_unless(pushed);
    }

    /// The same by its name.
    pub fn begin(&mut self, name: &str, arguments: &mut dyn Iterator<Item = BigInt>) {
        self.abandon();
        let entry = State::find_export((0..).map_while(|index| self.export(index)), name);
        // Until the host's iterator has ended, and not panicked, there is no run.
        let state = &mut self.cpu.state;
        let most_bytes = state.limits.memory.max(state.budget.used() + EARLY_BYTES);
        let pushed = entry.and_then(|entry| {
            for argument in arguments {
                state.push_early(argument, most_bytes)?;
            }
            Ok(entry)
        });
        match pushed {
            Ok(entry) => self.get_ready(entry, true),
            Err(refusal) => self.fail(self.cpu.state.unplaced(refusal)),
        }
    }

    /// The stack that a call has finished with.
    pub fn results(&mut self) -> Result<Vec<BigInt>, Error> {
        let state = &mut self.cpu.state;
        match self.phase {
            Phase::Finished if state.is_call => {
                state.results().map_err(|refusal| state.unplaced(refusal))
            }
            _ => Ok(Vec::new()),
        }
    }

    /// Waits for the host, who is not troubled by a run that is cancelled or has no fuel.
    #[inline]
    pub(super) fn ask(&mut self, request: Request) -> Attempt {
        self.cpu.state.fuel.charge(HOST_CALL_FUEL)?;
        self.phase = Phase::Asking(request);
        Ok(())
    }

    /// What the program has called, if it waits for the answer. The state holds the arguments.
    #[inline]
    pub fn awaited_import(&self) -> Option<Import> {
        let Phase::Asking(request) = self.phase else { return None };
        let imports = self.interpreter.as_ref().map_or(self.cpu.imports, |own| &own.imports);
        imports.get(request.import as usize).copied()
    }

    /// Lets the run go on with the results that the state holds, or else ends it.
    #[inline]
    pub fn settle_host_call(&mut self, mut answer: Attempt) {
        let Phase::Asking(request) = self.phase else { return };
        if request.uses_stack {
            answer = answer.and_then(|()| self.cpu.state.push_held());
        }
        if answer.is_err() {
            return self.fail_unless(answer);
        }
        self.phase = Phase::Paused;
        if let Some(interpreter) = &mut self.interpreter {
            interpreter.next += 1;
        }
    }
}
