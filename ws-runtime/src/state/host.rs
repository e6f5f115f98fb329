//! The host's view: cells, arguments and results.

use alloc::vec::Vec;

use num_bigint::BigInt;

use super::State;
use crate::error::{Attempt, ErrorKind, Fault};
use crate::integer::{Integer, Word};
use crate::limits::Exceeded;

impl State {
    pub fn get_for_host(&self, address: BigInt) -> BigInt {
        self.arena.integer(self.heap.get(&Integer::from_host(address))).to_host()
    }

    pub fn replace_cell(&mut self, address: &Integer, word: Word) -> Attempt {
        if self.heap.get(address) == word {
            return Ok(());
        }
        self.with_room(Some(&[]), &[word], |state| {
            Ok(state.heap.set(address, word, &mut state.budget)?)
        })
    }

    /// Tells the strict heap of a write by the host.
    pub fn note_written(&mut self, address: Integer) {
        if self.highest_written.as_ref().is_none_or(|top| address.compare(top).is_gt()) {
            self.highest_written = Some(address);
        }
    }

    /// Moves the values that are held to the stack.
    #[inline]
    pub fn push_held(&mut self) -> Attempt {
        for index in 0..self.held.len() {
            super::instructions::push(self, self.held[index])?;
        }
        self.held.clear();
        Ok(())
    }

    /// Clears away what a blocking run has left, which may have failed.
    #[inline]
    pub fn tidy(&mut self, failure: Option<ErrorKind>) {
        match failure {
            // The start of a line waits for the next read, unless it is what did not fit.
            Some(ErrorKind::OutOfMemory) if self.input.bytes() > 0 => {
                self.input.take(self.input.unread().len())
            }
            // A cancel that came during this run must not hit the next.
            Some(ErrorKind::Cancelled | ErrorKind::UnknownExport) | None => {}
            Some(_) => _ = self.fuel.cancel.take_request(),
        }
        self.input.shrink(&mut self.budget);
        self.reset();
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
