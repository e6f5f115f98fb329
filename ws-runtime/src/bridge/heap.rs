//! Slices and texts, into a program's heap and out of it.

use alloc::string::String;
use alloc::vec::Vec;
use core::{fmt, iter};

use num_bigint::BigInt;

use super::value::{self, IntoValue, Value};
use crate::budget::bytes_of;
use crate::engine::Engine;
use crate::error::{Attempt, Error};
use crate::integer::{Integer, Word};
use crate::limits::Exceeded;
use crate::state::State;

/// A program's heap, lent to its host. A cell that was never set holds 0.
///
/// ```
/// # use ws_macro::whitespace;
/// let mut run = whitespace!("exit", syntax = "asm").start();
///
/// run.heap().write(100, [3, 1, 2])?;
/// run.heap().write_str(200, "text")?;
/// assert_eq!(run.heap().read::<i64>(101, 3)?, [1, 2, 0]);
/// assert_eq!(run.heap().read_str(201)?, "ext");
/// # Ok::<(), ws_runtime::Error>(())
/// ```
pub struct Heap<'a>(pub(crate) Owner<'a>);

pub(crate) enum Owner<'a> {
    Engine(&'a mut Engine),
    /// Code from the first release has no engine.
    #[cfg(feature = "std")]
    State(&'a mut State),
}

impl Heap<'_> {
    /// Reads `count` cells in a row. The copy may be no larger than the memory limit.
    pub fn read<T: Value>(
        &self,
        address: impl Into<BigInt>,
        count: usize,
    ) -> Result<Vec<T>, Error> {
        let state = self.state();
        let read = || {
            let (mut values, mut bytes) =
                (Vec::new(), (count as u64).saturating_mul(bytes_of::<T>(1)));
            within_limit(bytes, state)?;
            values.try_reserve_exact(count).map_err(|_| Exceeded::SystemMemory)?;
            for word in cells(address.into(), state).take(count) {
                // Many cells may share one large integer, which the host's copies would not.
                bytes += state.arena.integer(word).owned_bytes();
                within_limit(bytes, state)?;
                values.push(value::from_word(word, state)?);
            }
            Attempt::Ok(values)
        };
        read().map_err(|refusal| state.unplaced(refusal))
    }

    /// Reads a character from each cell, up to the first 0.
    pub fn read_str(&self, address: impl Into<BigInt>) -> Result<String, Error> {
        let state = self.state();
        let codes = cells(address.into(), state).take_while(|&word| word != Word::ZERO);
        let text: Attempt<String> =
            codes.map(|word| value::from_word::<char>(word, state)).collect();
        text.map_err(|refusal| state.unplaced(refusal))
    }

    /// Writes cells in a row. If a limit refuses any of them, none is changed.
    pub fn write(
        &mut self,
        address: impl Into<BigInt>,
        values: impl IntoIterator<Item = impl IntoValue>,
    ) -> Result<(), Error> {
        let address = Integer::from_host(address.into());
        match &mut self.0 {
            Owner::Engine(engine) => engine.reach_poll(),
            #[cfg(feature = "std")]
            Owner::State(_) => {}
        }
        // The host's work is not the program's.
        let fuel = self.state().fuel.clone();
        let written = self.stage(values).and_then(|()| self.commit(&address));
        let state = self.state_mut();
        (state.incoming, state.fuel, state.heap.debt) = (Vec::new(), fuel, 0);
        written.map_err(|refusal| state.unplaced(refusal))
    }

    /// Writes a character to each cell, and then a 0. If a limit refuses any, none is changed.
    pub fn write_str(&mut self, address: impl Into<BigInt>, text: &str) -> Result<(), Error> {
        self.write(address, text.chars().chain(['\0']))
    }

    fn stage(&mut self, values: impl IntoIterator<Item = impl IntoValue>) -> Attempt {
        let state = self.state_mut();
        state.incoming.clear();
        for value in values {
            let word = value::to_word(value, state)?;
            within_limit(bytes_of::<Word>(state.incoming.len()), state)?;
            state.incoming.try_reserve(1).map_err(|_| Exceeded::SystemMemory)?;
            state.incoming.push(word);
        }
        Ok(())
    }

    fn commit(&mut self, address: &Integer) -> Attempt {
        match &mut self.0 {
            Owner::Engine(engine) => engine.admit_incoming()?,
            #[cfg(feature = "std")]
            Owner::State(_) => {}
        }
        self.state_mut().write_incoming(address)
    }

    fn state(&self) -> &State {
        match &self.0 {
            Owner::Engine(engine) => engine.state(),
            #[cfg(feature = "std")]
            Owner::State(state) => state,
        }
    }

    fn state_mut(&mut self) -> &mut State {
        match &mut self.0 {
            Owner::Engine(engine) => engine.state_mut(),
            #[cfg(feature = "std")]
            Owner::State(state) => state,
        }
    }
}

fn cells(first: BigInt, state: &State) -> impl Iterator<Item = Word> {
    let addresses = iter::successors(Some(Integer::from_host(first)), |last| Some(last.next()));
    addresses.map(|address| state.heap.get(&address))
}

fn within_limit(bytes: u64, state: &State) -> Result<(), Exceeded> {
    if bytes <= state.budget.limit() { Ok(()) } else { Err(Exceeded::Memory) }
}

impl fmt::Debug for Heap<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Heap").finish_non_exhaustive()
    }
}
