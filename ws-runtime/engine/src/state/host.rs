//! The host's view: cells, arguments and results.

use alloc::vec::Vec;

use num_bigint::BigInt;

use super::State;
use crate::error::{Attempt, Error, ErrorKind, Fault};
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

    /// Tells the strict heap of a write.
    pub fn note_written(&mut self, address: Integer) {
        if self.highest_written.as_ref().is_none_or(|top| address.compare(top).is_gt()) {
            self.budget.release(self.highest_written.as_ref().map_or(0, Integer::owned_bytes));
            self.budget.record(address.owned_bytes());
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

    /// Holds a run that is about to start to the limits, which may have changed since it was given
    /// its arguments. The last output of a call may pass the limit, and many calls must not add up.
    #[inline]
    pub fn admit_start(&mut self, has_output: bool) -> Attempt {
        let bits = |word: &Word| if word.is_small() { 0 } else { self.arena.integer(*word).bits() };
        if self.items().iter().any(|word| bits(word) > self.limits.integer_bits) {
            return Err(Exceeded::IntegerBits.into());
        }
        if self.budget.used() > self.budget.limit() && (has_output || self.sp > 0) {
            return self.with_room(Some(&[]), &[], |state| Ok(state.budget.check(1)?));
        }
        Ok(())
    }

    /// A cancel that came during a run must not hit the next, also if that run has failed anyway.
    pub fn forget_cancel(&mut self, failure: &Error) {
        if !matches!(failure.kind(), ErrorKind::Cancelled | ErrorKind::UnknownExport) {
            self.fuel.cancel.take_request();
        }
    }

    /// After a run on a reader, the start of a line waits for the next read, unless it is what did
    /// not fit.
    #[cfg(feature = "std")]
    pub fn tidy_input(&mut self, failure: Option<&Error>) {
        if failure.map(Error::kind) == Some(ErrorKind::OutOfMemory) && self.input.bytes() > 0 {
            self.input.take(self.input.unread().len());
        }
        self.input.shrink(&mut self.budget);
    }

    /// Where the export `name` starts.
    pub fn find_export<'a>(
        exports: impl Iterator<Item = (&'a str, u32)> + Clone,
        name: &str,
    ) -> Attempt<u32> {
        let found = exports.clone().find(|&(export, _)| export == name);
        found.map(|(_, start)| start).ok_or_else(|| {
            let names: Vec<&str> = exports.map(|(name, _)| name).collect();
            Fault::unknown_export(name, &names).into()
        })
    }

    pub fn push_argument(&mut self, argument: BigInt) -> Attempt {
        let word = self.store(Integer::from_host(argument), Some(&[]))?;
        self.push_all(&[word], Some(&[]))
    }

    /// The same under other limits, as those of the call may not have been set yet.
    /// [`Self::admit_start`] holds it to them.
    pub fn push_early(&mut self, argument: BigInt, most_bytes: u64) -> Attempt {
        let limits = self.limits;
        self.limits.integer_bits = u64::MAX;
        self.budget.set_limit(most_bytes);
        let pushed = self.push_argument(argument);
        self.limits = limits;
        self.budget.set_limit(limits.memory);
        pushed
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
