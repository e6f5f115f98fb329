//! The host's view: cells, arguments and results.

use alloc::vec::Vec;

use num_bigint::BigInt;

use super::State;
use crate::error::{Attempt, Error, Fault};
use crate::integer::Integer;
use crate::limits::Exceeded;

impl State {
    pub fn get_for_host(&self, address: BigInt) -> BigInt {
        self.arena.integer(self.heap.get(&Integer::from_host(address))).to_host()
    }

    pub fn set_for_host(&mut self, address: BigInt, value: BigInt) -> Result<(), Error> {
        // The host's work is not the program's.
        let fuel = self.fuel.clone();
        let address = Integer::from_host(address);
        let written = self.store(Integer::from_host(value), Some(&[])).and_then(|word| {
            self.with_room(Some(&[]), &[word], |state| {
                Ok(state.heap.set(&address, word, &mut state.budget)?)
            })
        });
        (self.fuel, self.heap.debt) = (fuel, 0);
        let is_higher = |top: &Integer| address.compare(top).is_gt();
        if written.is_ok() && self.highest_written.as_ref().is_none_or(is_higher) {
            self.highest_written = Some(address);
        }
        written.map_err(|refusal| self.unplaced(refusal))
    }

    /// Where the export `name` starts.
    pub fn find_export(exports: &[(&str, u32)], name: &str) -> Attempt<u32> {
        let found = exports.iter().find(|(export, _)| *export == name);
        found.map(|&(_, start)| start).ok_or_else(|| {
            let names: Vec<&str> = exports.iter().map(|(name, _)| *name).collect();
            Fault::unknown_export(name, &names).into()
        })
    }

    pub fn push_arguments(&mut self, arguments: &mut dyn Iterator<Item = BigInt>) -> Attempt {
        for argument in arguments {
            let word = self.store(Integer::from_host(argument), Some(&[]))?;
            self.push_all(&[word], Some(&[]))?;
        }
        Ok(())
    }

    /// The stack, for the host. Copies of one large integer share it here but not there, so a
    /// small stack could otherwise cost the host any amount of memory.
    pub fn results(&mut self) -> Attempt<Vec<BigInt>> {
        let bytes = |&word| size_of::<BigInt>() as u64 + self.arena.integer(word).owned_bytes();
        self.ensure_scratch(self.items().iter().map(bytes).sum(), Some(&[]), &[])?;
        let mut results = Vec::new();
        results.try_reserve_exact(self.items().len()).map_err(|_| Exceeded::SystemMemory)?;
        results.extend(self.items().iter().map(|&word| self.arena.integer(word).to_host()));
        Ok(results)
    }
}
