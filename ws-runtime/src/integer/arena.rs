//! Where integers that do not fit a word live, until a collection finds them unused.

use std::borrow::Cow;

use super::{Integer, Wide, Word};
use crate::limits::Exceeded;
use crate::memory::Budget;

/// Garbage that is always tolerated. It fits a level 2 cache.
const LEAST_ALLOWANCE: u64 = 96 << 10;
const SLOT_BYTES: u64 = size_of::<Slot>() as u64;

struct Slot {
    value: Integer,
    in_use: bool,
}

#[derive(Default)]
pub(crate) struct Arena {
    slots: Vec<Slot>,
    /// This many slots hold the program's literals, and are never freed.
    literals: usize,
    /// No slot before this one is free.
    cursor: usize,
    /// Bytes allocated since the last collection.
    allocated: u64,
    /// Past this many, a collection is due.
    allowance: u64,
}

impl Arena {
    pub fn with_literals(literals: impl Iterator<Item = Integer>, budget: &mut Budget) -> Self {
        let slots: Vec<Slot> = literals.map(|value| Slot { value, in_use: true }).collect();
        let owned: u64 = slots.iter().map(|slot| slot.value.owned_bytes()).sum();
        budget.record(owned + slots.capacity() as u64 * SLOT_BYTES);
        Self { literals: slots.len(), slots, ..Self::default() }
    }

    #[inline(always)]
    pub fn integer(&self, word: Word) -> Cow<'_, Integer> {
        if word.is_small() {
            Cow::Owned(Integer::Wide(word.value().into()))
        } else {
            Cow::Borrowed(&self.slots[word.slot()].value)
        }
    }

    #[inline(always)]
    pub fn wide(&self, word: Word) -> Option<Wide> {
        if word.is_small() {
            return Some(word.value().into());
        }
        match self.slots[word.slot()].value {
            Integer::Wide(wide) => Some(wide),
            Integer::Big(_) => None,
        }
    }

    /// Stores an integer that is not small.
    #[inline(always)]
    pub fn insert(&mut self, value: Integer, budget: &mut Budget) -> Result<Word, Exceeded> {
        while self.slots.get(self.cursor).is_some_and(|slot| slot.in_use) {
            self.cursor += 1;
        }
        if self.cursor == self.slots.len() {
            self.add_slot(budget)?;
        }
        let owned = value.owned_bytes();
        budget.charge(owned)?;
        self.allocated += SLOT_BYTES + owned;
        let word = Word::large(self.cursor, value.is_negative());
        self.slots[self.cursor] = Slot { value, in_use: true };
        self.cursor += 1;
        Ok(word)
    }

    #[cold]
    fn add_slot(&mut self, budget: &mut Budget) -> Result<(), Exceeded> {
        budget.reserve(&mut self.slots, self.cursor + 1)?;
        self.slots.push(Slot { value: Integer::Wide(0.into()), in_use: false });
        Ok(())
    }

    #[inline]
    pub fn collection_is_due(&self) -> bool {
        self.allocated > self.allowance
    }

    /// Frees every integer that is neither a literal nor among `roots`, which may be stale.
    pub fn collect(&mut self, roots: impl Iterator<Item = Word>, budget: &mut Budget) {
        for slot in &mut self.slots[self.literals..] {
            slot.in_use = false;
        }
        let mut scanned = 0;
        roots.for_each(|root| {
            scanned += size_of::<Word>() as u64;
            if !root.is_small()
                && let Some(slot) = self.slots.get_mut(root.slot())
            {
                slot.in_use = true;
            }
        });
        let mut live = 0;
        for slot in &mut self.slots[self.literals..] {
            if slot.in_use {
                live += SLOT_BYTES + slot.value.owned_bytes();
            } else if let Integer::Big(_) = slot.value {
                budget.release(slot.value.owned_bytes());
                slot.value = Integer::Wide(0.into());
            }
        }
        self.drop_unused_tail(budget);
        self.cursor = self.literals;
        self.allocated = 0;
        // Waiting as long as a collection takes keeps the total linear. Near the limit collect
        // sooner, but not so often that a run crawls instead of failing.
        let work = (scanned / 2 + live).max(self.slots.len() as u64 * SLOT_BYTES / 2);
        let room = (budget.available() / 4).max(budget.limit() / 128);
        self.allowance = work.max(LEAST_ALLOWANCE).min(room);
    }

    /// Gives memory back once far fewer integers are alive than there were.
    fn drop_unused_tail(&mut self, budget: &mut Budget) {
        let needed = self.slots.iter().rposition(|slot| slot.in_use).map_or(0, |last| last + 1);
        let unused = (self.slots.len() - needed) as u64 * SLOT_BYTES;
        if needed < self.slots.len() / 4 && unused > 2 * self.allowance.min(budget.available()) {
            self.slots.truncate(needed);
            budget.shrink(&mut self.slots);
        }
    }
}
