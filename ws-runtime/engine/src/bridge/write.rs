//! A host's write of a row of cells, which changes all of them or none.
//!
//! Only a cell that holds 0 can need memory, and it can be cleared again for nothing. So those are
//! written at once. The values for the others wait until nothing can be refused.

use alloc::vec::Vec;
use core::iter::successors;
use core::mem;
use core::ops::Range;

use super::Owner;
use super::value::{self, IntoValue};
use crate::budget::bytes_of;
use crate::error::Attempt;
use crate::fuel::Fuel;
use crate::integer::{Integer, Word};

/// So many values wait free of charge, so that a cell can be changed when no memory is left.
const FREE: usize = 16;

/// Unless it is committed, dropping it takes it back. So it does if the host's iterator panics.
pub(super) struct Write<'a, 'owner> {
    owner: &'a mut Owner<'owner>,
    first: Integer,
    /// The address of the next value, and how many came before it.
    next: Integer,
    count: usize,
    /// The indices of the cells that were not 0. The state's `incoming` has their values, but for
    /// any zeros at the end.
    occupied: Vec<Range<usize>>,
    waiting: usize,
    /// The host's work is not the program's, so its fuel is put back.
    fuel: Fuel,
}

impl<'a, 'owner> Write<'a, 'owner> {
    pub fn new(owner: &'a mut Owner<'owner>, first: Integer) -> Self {
        let state = owner.state_mut();
        state.incoming = Vec::with_capacity(FREE);
        let (fuel, occupied) = (state.fuel.clone(), Vec::with_capacity(FREE));
        Self { owner, next: first.clone(), first, count: 0, occupied, waiting: 0, fuel }
    }

    pub fn push(&mut self, value: impl IntoValue) -> Attempt {
        let word = value::to_word(value, self.owner.state_mut())?;
        self.push_word(word)
    }

    fn push_word(&mut self, word: Word) -> Attempt {
        self.owner.admit(word)?;
        let state = self.owner.state_mut();
        if state.heap.get(&self.next) == Word::ZERO {
            // An endless row of zeros takes no memory, and must end too.
            state.budget.check_copy(bytes_of::<Word>(self.count))?;
            state.replace_cell(&self.next, word)?;
        } else {
            self.postpone(word)?;
        }
        (self.next, self.count) = (self.next.next(), self.count + 1);
        Ok(())
    }

    fn postpone(&mut self, word: Word) -> Attempt {
        let (state, occupied) = (self.owner.state_mut(), &mut self.occupied);
        let values = if word == Word::ZERO { 0 } else { self.waiting + 1 };
        state.with_room(Some(&[]), &[word], |state| {
            state.budget.reserve(occupied, occupied.len() + 1)?;
            Ok(state.budget.reserve(&mut state.incoming, values)?)
        })?;
        if word != Word::ZERO {
            state.incoming.resize(self.waiting, Word::ZERO);
            state.incoming.push(word);
        }
        match occupied.last_mut() {
            Some(last) if last.end == self.count => last.end += 1,
            _ => occupied.push(self.count..self.count + 1),
        }
        self.waiting += 1;
        Ok(())
    }

    pub fn commit(mut self) -> Attempt {
        let (count, state) = (mem::take(&mut self.count), self.owner.state_mut());
        let (mut taken, mut last) = (0, None);
        for (address, was_occupied) in cells(&self.first, count, &self.occupied) {
            if was_occupied {
                let word = state.incoming.get(taken).copied().unwrap_or(Word::ZERO);
                state.replace_cell(&address, word)?;
                taken += 1;
            }
            last = Some(address);
        }
        if let Some(address) = last {
            state.note_written(address);
        }
        Ok(())
    }
}

impl Drop for Write<'_, '_> {
    fn drop(&mut self) {
        let state = self.owner.state_mut();
        for (address, was_occupied) in cells(&self.first, self.count, &self.occupied) {
            if !was_occupied {
                _ = state.replace_cell(&address, Word::ZERO);
            }
        }
        let values = mem::take(&mut state.incoming).capacity();
        state.budget.release(bytes_of::<Word>(values - FREE));
        state.budget.release(bytes_of::<Range<usize>>(self.occupied.capacity() - FREE));
        mem::swap(&mut state.fuel, &mut self.fuel);
        state.heap.debt = 0;
    }
}

/// The address of each cell of a row, and whether its index is in one of the ranges.
fn cells(
    first: &Integer,
    count: usize,
    mut ranges: &[Range<usize>],
) -> impl Iterator<Item = (Integer, bool)> {
    let addresses = successors(Some(first.clone()), |last| Some(last.next()));
    (0..count).zip(addresses).map(move |(index, address)| {
        if ranges.first().is_some_and(|range| range.end == index) {
            ranges = &ranges[1..];
        }
        (address, ranges.first().is_some_and(|range| range.start <= index))
    })
}
