//! Starting and finishing a run, and the host's view of the heap.

use num_bigint::BigInt;

use super::control::{HOST, STATES_PER_PART};
use super::{Cpu, Io, Registers, Word};
use crate::error::{Error, Fault};
use crate::integer::Integer;
use crate::limits::Exceeded;

impl Cpu {
    pub(crate) fn run(&mut self, io: &mut Io) -> Result<(), Error> {
        self.reset();
        let outcome = self.execute(io, self.image.entry);
        self.reset();
        outcome
    }

    pub(crate) fn call_export(
        &mut self,
        io: &mut Io,
        name: &str,
        arguments: &mut dyn Iterator<Item = BigInt>,
    ) -> Result<Vec<BigInt>, Error> {
        let exports = self.image.exports;
        let Some(&(_, state)) = exports.iter().find(|(export, _)| *export == name) else {
            let names: Vec<&str> = exports.iter().map(|(name, _)| *name).collect();
            return Err(Error::unplaced(Fault::unknown_export(name, &names)));
        };
        self.reset();
        let outcome = (self.push_arguments(arguments).map_err(|exceeded| self.refusal(exceeded)))
            .and_then(|()| self.execute(io, state))
            .and_then(|()| self.results().map_err(|exceeded| self.refusal(exceeded)));
        self.reset();
        outcome
    }

    pub(crate) fn get_for_host(&self, address: BigInt) -> BigInt {
        self.arena.integer(self.heap.get(&Integer::from_host(address))).to_host()
    }

    pub(crate) fn set_for_host(&mut self, address: BigInt, value: BigInt) -> Result<(), Error> {
        if self.arena.collection_is_due() {
            self.collect(0, &[]);
        }
        let value = self.store(Integer::from_host(value));
        let address = Integer::from_host(address);
        let written = value.and_then(|value| self.heap.set(&address, value, &mut self.budget));
        written.map_err(|exceeded| self.refusal(exceeded))
    }

    fn refusal(&self, exceeded: Exceeded) -> Error {
        Error::unplaced(Fault::limit(exceeded, &self.limits))
    }

    /// Frees what belongs to one run. It also precedes a run, as a writer may have panicked.
    fn reset(&mut self) {
        self.registers = Registers::STOPPED;
        self.budget.recycle(&mut self.stack);
        self.budget.recycle(&mut self.returns);
        self.budget.recycle(&mut self.tape);
        if self.arena.collection_is_due() {
            self.collect(0, &[]);
        }
    }

    fn push_arguments(
        &mut self,
        arguments: &mut dyn Iterator<Item = BigInt>,
    ) -> Result<(), Exceeded> {
        for argument in arguments {
            let word = self.store(Integer::from_host(argument))?;
            let length = self.stack.len() + 1;
            self.budget.reserve(&mut self.stack, length)?;
            self.stack.push(word);
        }
        self.registers.sp = self.stack.len() as i64 - 1;
        self.registers.slots[0] = self.stack.last().copied().unwrap_or(Word::ZERO);
        self.budget.reserve(&mut self.returns, 1)?;
        self.returns.push(HOST);
        self.registers.calls = 1;
        Ok(())
    }

    /// The stack, for the host. Copies of one large integer share it here but not there, so a
    /// small stack could otherwise cost the host any amount of memory.
    fn results(&self) -> Result<Vec<BigInt>, Exceeded> {
        let Registers { sp, slots: [top, ..], .. } = self.registers;
        let words = (0..sp).map(|index| self.peek(index)).chain((sp >= 0).then_some(top));
        let bytes = |word| size_of::<BigInt>() as u64 + self.arena.integer(word).owned_bytes();
        self.budget.check(words.clone().map(bytes).sum())?;
        let mut results = Vec::new();
        results.try_reserve_exact((sp + 1) as usize).map_err(|_| Exceeded::SystemMemory)?;
        results.extend(words.map(|word| self.arena.integer(word).to_host()));
        Ok(results)
    }

    fn execute(&mut self, io: &mut Io, state: u32) -> Result<(), Error> {
        let plain_below: u32 = if self.image.bytes { 256 } else { 128 };
        self.input.plain_below = plain_below;
        self.output.plain_below = if self.output.flush_lines { 0 } else { plain_below.into() };
        self.registers.fuel = self.fuel.settle().map_err(|exceeded| self.refusal(exceeded))?;
        self.registers.pc = state;
        while self.registers.pc != HOST && self.halt.is_none() {
            let part = self.image.parts[(self.registers.pc / STATES_PER_PART) as usize];
            if part(self, io).is_ok() {
                self.fuel.poll(self.registers.fuel);
            }
        }
        self.finish(io)
    }

    fn finish(&mut self, io: &mut Io) -> Result<(), Error> {
        let outcome = match self.halt.take() {
            Some(halt) => {
                self.heap = halt.heap;
                self.collect(0, &[]);
                Err(halt.error)
            }
            None if self.fuel.balance() < 0 => Err(self.refusal(Exceeded::Fuel)),
            None => Ok(()),
        };
        self.input.release(io.reader);
        // Unbuffered, this write would have failed before whatever else did.
        let delivered = self.output.finish(&mut io.sink, &mut self.budget);
        delivered.map_err(|error| Error::unplaced(self.write_fault(error)))?;
        outcome
    }
}
