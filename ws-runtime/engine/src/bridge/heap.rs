//! Slices and texts, into a program's heap and out of it.

use alloc::string::String;
use alloc::vec::Vec;
use core::{fmt, iter};

use num_bigint::BigInt;

use super::value::{self, IntoValue, Value};
use super::write::Write;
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
        let state = self.0.state();
        let read = read_row(state, address.into(), count, state.budget.limit());
        read.map(|(values, _)| values).map_err(|refusal| state.unplaced(refusal))
    }

    /// Reads a character from each cell, up to the first 0.
    pub fn read_str(&self, address: impl Into<BigInt>) -> Result<String, Error> {
        let state = self.0.state();
        let read = read_text(state, address.into(), state.budget.limit());
        read.map(|(text, _)| text).map_err(|refusal| state.unplaced(refusal))
    }

    /// The address and the value of each cell that is not 0, by address.
    pub fn cells(&self) -> impl Iterator<Item = (BigInt, BigInt)> + use<'_> {
        let state = self.0.state();
        let mut addresses: Vec<Integer> = state.heap.used().collect();
        addresses.sort_unstable_by(Integer::compare);
        addresses.into_iter().map(|address| {
            (address.to_host(), state.arena.integer(state.heap.get(&address)).to_host())
        })
    }

    /// Writes cells in a row. If a limit refuses any of them, none is changed.
    pub fn write(
        &mut self,
        address: impl Into<BigInt>,
        values: impl IntoIterator<Item = impl IntoValue>,
    ) -> Result<(), Error> {
        let mut write = Write::new(&mut self.0, Integer::from_host(address.into()));
        let pushed = values.into_iter().try_for_each(|value| write.push(value));
        pushed.and_then(|()| write.commit()).map_err(|refusal| self.0.state().unplaced(refusal))
    }

    /// Writes a character to each cell, and then a 0. If a limit refuses any, none is changed.
    pub fn write_str(&mut self, address: impl Into<BigInt>, text: &str) -> Result<(), Error> {
        self.write(address, text.chars().chain(['\0']))
    }
}

impl Owner<'_> {
    /// Makes sure that what runs can be trusted with a value that the host is about to write.
    pub(super) fn admit(&mut self, word: Word) -> Attempt {
        match self {
            Self::Engine(engine) => engine.admit(word),
            #[cfg(feature = "std")]
            Self::State(_) => Ok(()),
        }
    }

    pub(crate) fn state(&self) -> &State {
        match self {
            Self::Engine(engine) => engine.state(),
            #[cfg(feature = "std")]
            Self::State(state) => state,
        }
    }

    pub(crate) fn state_mut(&mut self) -> &mut State {
        match self {
            Self::Engine(engine) => engine.state_mut(),
            #[cfg(feature = "std")]
            Self::State(state) => state,
        }
    }
}

/// Copies cells, in at most `room` bytes, and says how many that took.
pub(super) fn read_row<T: Value>(
    state: &State,
    first: BigInt,
    count: usize,
    room: u64,
) -> Attempt<(Vec<T>, u64)> {
    let (mut values, mut bytes) = (Vec::new(), (count as u64).saturating_mul(bytes_of::<T>(1)));
    within(bytes, room)?;
    values.try_reserve_exact(count).map_err(|_| Exceeded::SystemMemory)?;
    for word in words_from(first, state).take(count) {
        // Many cells may share one large integer, which the host's copies would not.
        bytes += state.arena.integer(word).owned_bytes();
        within(bytes, room)?;
        values.push(value::from_word(word, state)?);
    }
    Ok((values, bytes))
}

/// The same for the characters up to the first 0.
pub(super) fn read_text(state: &State, first: BigInt, room: u64) -> Attempt<(String, u64)> {
    let codes = |first: BigInt| words_from(first, state).take_while(|&word| word != Word::ZERO);
    let mut bytes = 0;
    for word in codes(first.clone()) {
        bytes += value::from_word::<char>(word, state)?.len_utf8();
    }
    within(bytes as u64, room)?;
    let mut text = String::new();
    text.try_reserve_exact(bytes).map_err(|_| Exceeded::SystemMemory)?;
    text.extend(codes(first).filter_map(value::from_small::<char>));
    Ok((text, bytes as u64))
}

fn within(bytes: u64, room: u64) -> Result<(), Exceeded> {
    if bytes <= room { Ok(()) } else { Err(Exceeded::Memory) }
}

fn words_from(first: BigInt, state: &State) -> impl Iterator<Item = Word> {
    let addresses = iter::successors(Some(Integer::from_host(first)), |last| Some(last.next()));
    addresses.map(|address| state.heap.get(&address))
}

impl fmt::Debug for Heap<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Heap").finish_non_exhaustive()
    }
}
