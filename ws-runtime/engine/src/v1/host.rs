//! Starting and finishing a run.

use alloc::vec::Vec;

use num_bigint::BigInt;

use super::control::{HOST, STATES_PER_PART};
use super::{Cpu, Io, Registers};
use crate::error::{Attempt, Error};
use crate::state::State;

impl Cpu {
    pub(crate) fn run(&mut self, io: &mut Io) -> Result<(), Error> {
        self.reset(io);
        let outcome = self.execute(io, self.image.entry);
        self.tidy(io, outcome)
    }

    pub(crate) fn call_export(
        &mut self,
        io: &mut Io,
        name: &str,
        arguments: &mut dyn Iterator<Item = BigInt>,
    ) -> Result<Vec<BigInt>, Error> {
        self.reset(io);
        let start = State::find_export(self.image.exports.iter().copied(), name)
            .and_then(|start| self.push_arguments(arguments).map(|()| start));
        let outcome = (start.map_err(|refusal| self.state.unplaced(refusal)))
            .and_then(|start| self.execute(io, start))
            .and_then(|()| self.results().map_err(|refusal| self.state.unplaced(refusal)));
        self.tidy(io, outcome)
    }

    fn tidy<T>(&mut self, io: &mut Io, outcome: Result<T, Error>) -> Result<T, Error> {
        self.reset(io);
        self.state.tidy_input(outcome.as_ref().err());
        outcome.inspect_err(|error| self.state.forget_cancel(error))
    }

    /// Frees what belongs to one run. It also precedes a run, as a writer may have panicked.
    fn reset(&mut self, io: &mut Io) {
        io.release(&mut self.state);
        if let Some(halt) = self.halt.take() {
            self.state.heap = halt.heap;
        }
        self.state.reset();
        (self.registers, self.shown_fuel) = (Registers::STOPPED, 0);
        self.settled_bytes = self.state.budget.used();
    }

    fn push_arguments(&mut self, arguments: &mut dyn Iterator<Item = BigInt>) -> Attempt {
        for argument in arguments {
            self.state.push_argument(argument)?;
        }
        self.registers.sp = self.state.sp - 1;
        self.registers.slots[0] = self.peek(self.registers.sp);
        self.registers.calls = 1;
        self.state.push_return(HOST)
    }

    fn results(&mut self) -> Attempt<Vec<BigInt>> {
        let Registers { sp, slots: [top, ..], .. } = self.registers;
        self.state.sp = sp;
        self.state.push_all(&[top], Some(&[]))?;
        self.state.results()
    }

    fn execute(&mut self, io: &mut Io, state: u32) -> Result<(), Error> {
        self.state.ration_fuel();
        self.state.fuel.start_slice(u64::MAX).map_err(|exceeded| self.state.unplaced(exceeded))?;
        self.registers.pc = state;
        while self.registers.pc != HOST && self.halt.is_none() {
            let part = self.image.parts[(self.registers.pc / STATES_PER_PART) as usize];
            if part(self, io).is_ok() {
                self.shown_fuel = self.registers.fuel;
            }
        }
        self.state.fuel.counter += self.shown_fuel;
        let outcome = match self.halt.take() {
            Some(halt) => {
                self.state.heap = halt.heap;
                Err(halt.error)
            }
            None => self.state.fuel.charge(0).map_err(|exceeded| self.state.unplaced(exceeded)),
        };
        // Unbuffered, this write would have failed before whatever else did.
        io.finish(&mut self.state).map_err(|refusal| self.state.unplaced(refusal))?;
        outcome
    }
}
