//! Reading and writing the cells that are not at hand.
//!
//! An address comes as a word and a constant offset, whose sum need not fit a word.

use alloc::borrow::Cow;

use super::{Roots, State};
use crate::error::{Attempt, Fault};
use crate::integer::{Arena, Integer, Word, small};

/// A sum takes one copy of its base, and twice that if a carry lengthens it.
const SUM_COPIES: u64 = 2;
const HUGE_ADDRESS_FUEL: u64 = 16;

impl State {
    /// Reads any cell.
    #[inline(always)]
    pub fn get(&mut self, base: Word, offset: i32) -> Word {
        let address = base.plus(small(offset as i64));
        if let Some(cell) = self.heap.in_first_window(address) {
            return Word(*cell);
        }
        crate::hint::unlikely();
        if let Some(cell) = self.heap.array.cell(address) {
            return Word(*cell);
        }
        self.get_far(base, offset)
    }

    /// Reads a cell that inline code has not found.
    #[cold]
    #[inline(never)]
    pub fn get_far(&mut self, base: Word, offset: i32) -> Word {
        match self.heap.handy(base.plus(small(offset.into()))) {
            Some(cell) => Word(*cell),
            None => self.get_anywhere(base, offset),
        }
    }

    /// The rest of [`Self::get_far`], apart so that the quick way does not pay for its frame.
    #[inline(never)]
    pub fn get_anywhere(&mut self, base: Word, offset: i32) -> Word {
        match small_sum(base, offset).and_then(|address| self.heap.get_lone(address)) {
            Some((value, fuel)) => {
                self.fuel.spend(fuel);
                value
            }
            None => self.search(base, offset),
        }
    }

    #[inline(never)]
    fn search(&mut self, base: Word, offset: i32) -> Word {
        let value = match small_sum(base, offset) {
            Some(address) => self.heap.get_far(address, &mut self.budget),
            // A read cannot fail, so it must not copy an address that no cell was charged for.
            None if self.heap.is_beyond_all(&self.arena.integer(base)) => {
                self.fuel.spend(HUGE_ADDRESS_FUEL);
                Word::ZERO
            }
            None => {
                let address = sum(&self.arena, base, offset);
                self.fuel.spend(huge_address_fuel(&address));
                self.heap.get(&address)
            }
        };
        self.pay_heap_debt();
        value
    }

    /// Writes a cell that the heap's `near` does not have.
    #[inline]
    pub fn set_far(&mut self, base: Word, offset: i32, value: Word, roots: Roots) -> Attempt {
        match small_sum(base, offset).and_then(|address| self.heap.set_lone(address, value)) {
            Some(fuel) => {
                self.fuel.spend(fuel);
                Ok(())
            }
            None => self.place(base, offset, value, roots),
        }
    }

    #[inline(never)]
    fn place(&mut self, base: Word, offset: i32, value: Word, roots: Roots) -> Attempt {
        let written = self.with_room(roots, &[base, value], |state| {
            if let Some(address) = small_sum(base, offset) {
                return Ok(state.heap.set_far(address, value, &mut state.budget)?);
            }
            let copies = if offset == 0 { 0 } else { SUM_COPIES };
            state.budget.check(copies * state.arena.integer(base).owned_bytes())?;
            let address = sum(&state.arena, base, offset);
            state.fuel.charge(huge_address_fuel(&address))?;
            Ok(state.heap.set(&address, value, &mut state.budget)?)
        });
        self.pay_heap_debt();
        written
    }

    #[inline]
    pub(super) fn pay_heap_debt(&mut self) {
        self.fuel.spend(core::mem::take(&mut self.heap.debt));
    }

    /// Refuses an address that the reference interpreter would, and notes a write.
    pub fn check_address(&mut self, word: Word, is_write: bool) -> Attempt {
        let address = self.arena.integer(word);
        self.fuel.spend(address.bits() / 64);
        let is_above = self.highest_written.as_ref().is_none_or(|top| address.compare(top).is_gt());
        let problem = match (address.is_negative(), is_above) {
            (true, _) => "negative",
            (false, true) if !is_write => "above every cell written so far",
            (false, true) => {
                // Nothing can be collected here. An address that is too long for this check would
                // not fit half the limit with its copies.
                let bytes = address.owned_bytes();
                self.budget.check(bytes.saturating_sub(self.budget.limit() / 5))?;
                let address = address.into_owned();
                self.note_written(address);
                return Ok(());
            }
            (false, false) => return Ok(()),
        };
        Err(Fault::strict_heap(self.describe(word), problem).into())
    }
}

#[inline(always)]
fn small_sum(base: Word, offset: i32) -> Option<Word> {
    base.0.checked_add(small(offset.into()).0).map(Word).filter(|sum| sum.is_small())
}

#[inline(never)]
fn sum(arena: &Arena, base: Word, offset: i32) -> Cow<'_, Integer> {
    let base = arena.integer(base);
    match offset {
        0 => base,
        _ => Cow::Owned(Integer::from_big(&*base.to_big() + offset)),
    }
}

fn huge_address_fuel(address: &Integer) -> u64 {
    HUGE_ADDRESS_FUEL + address.bits() / 32
}
