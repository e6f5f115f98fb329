//! Where integers that do not fit a word live, until a collection finds them unused.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::{Integer, Wide, Word};
use crate::budget::{Budget, bytes_of};
use crate::limits::Exceeded;

/// Garbage that is always tolerated. It fits a level 2 cache.
const LEAST_ALLOWANCE: u64 = 96 << 10;
const SLOT_BYTES: u64 = size_of::<Slot>() as u64;
/// Handles cannot move, so memory is given back a shelf at a time.
const SHELF: usize = 32;

#[derive(Clone)]
struct Slot {
    value: Integer,
    usage: Usage,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Usage {
    Free,
    Live,
    /// A literal of the program, which is never freed.
    Pinned,
}

#[derive(Clone, Default)]
pub(crate) struct Arena {
    shelves: Vec<Vec<Slot>>,
    /// No slot before this one is free.
    cursor: usize,
    /// Bytes allocated since the last collection.
    allocated: u64,
    /// Past this many, a collection is due.
    allowance: u64,
}

impl Arena {
    /// Stores a literal, whatever the limit says. The first ones take the first slots.
    pub fn pin(&mut self, value: Integer, budget: &mut Budget) -> Word {
        let mut unlimited = Budget::new(u64::MAX);
        let word = self.place(value, Usage::Pinned, &mut unlimited).unwrap_or(Word::ZERO);
        budget.record(unlimited.used());
        word
    }

    #[inline(always)]
    fn slot(&self, word: Word) -> &Slot {
        &self.shelves[word.slot() / SHELF][word.slot() % SHELF]
    }

    #[inline(always)]
    pub fn integer(&self, word: Word) -> Cow<'_, Integer> {
        if word.is_small() {
            Cow::Owned(Integer::Wide(word.value().into()))
        } else {
            Cow::Borrowed(&self.slot(word).value)
        }
    }

    #[inline(always)]
    pub fn wide(&self, word: Word) -> Option<Wide> {
        if word.is_small() {
            return Some(word.value().into());
        }
        match self.slot(word).value {
            Integer::Wide(wide) => Some(wide),
            Integer::Big(_) => None,
        }
    }

    /// Stores an integer that is not small.
    #[inline(always)]
    pub fn insert(&mut self, value: Integer, budget: &mut Budget) -> Result<Word, Exceeded> {
        self.allocated += SLOT_BYTES + value.owned_bytes();
        self.place(value, Usage::Live, budget)
    }

    /// Whether [`Self::insert`] certainly has the memory for `value`.
    #[inline(always)]
    pub fn has_room(&self, value: &Integer, budget: &Budget) -> bool {
        value.owned_bytes() + SHELF as u64 * SLOT_BYTES <= budget.available() / 2
    }

    #[inline(always)]
    fn place(
        &mut self,
        value: Integer,
        usage: Usage,
        budget: &mut Budget,
    ) -> Result<Word, Exceeded> {
        self.find_slot(budget)?;
        budget.charge(value.owned_bytes())?;
        let word = Word::large(self.cursor, value.is_negative());
        self.shelves[self.cursor / SHELF][self.cursor % SHELF] = Slot { value, usage };
        self.cursor += 1;
        Ok(word)
    }

    /// Moves the cursor to a free slot.
    #[inline(always)]
    pub fn find_slot(&mut self, budget: &mut Budget) -> Result<(), Exceeded> {
        loop {
            let shelf = self.shelves.get(self.cursor / SHELF);
            match shelf.and_then(|shelf| shelf.get(self.cursor % SHELF)) {
                None => return self.add_slot(budget),
                Some(slot) if slot.usage == Usage::Free => return Ok(()),
                Some(_) => self.cursor += 1,
            }
        }
    }

    #[cold]
    fn add_slot(&mut self, budget: &mut Budget) -> Result<(), Exceeded> {
        let index = self.cursor / SHELF;
        if index == self.shelves.len() {
            budget.reserve(&mut self.shelves, index + 1)?;
            self.shelves.push(Vec::new());
        }
        // The first shelf grows slot by slot, for the sake of a very low limit.
        let length = if index == 0 { self.cursor + 1 } else { SHELF };
        budget.reserve(&mut self.shelves[index], length)?;
        self.shelves[index]
            .resize(length, Slot { value: Integer::Wide(0.into()), usage: Usage::Free });
        Ok(())
    }

    #[inline]
    pub fn collection_is_due(&self) -> bool {
        self.allocated > self.allowance
    }

    /// Frees every integer that is neither a literal nor among `roots`, which may be stale.
    ///
    /// Gives the fuel for its work, unless the allocations since the last time have paid for it.
    pub fn collect(&mut self, roots: impl Iterator<Item = Word>, budget: &mut Budget) -> u64 {
        let mut slots = 0;
        for slot in self.shelves.iter_mut().flatten() {
            slots += 1;
            if slot.usage == Usage::Live {
                slot.usage = Usage::Free;
            }
        }
        let mut scanned = 0;
        roots.for_each(|root| {
            scanned += 1;
            if !root.is_small()
                && let Some(shelf) = self.shelves.get_mut(root.slot() / SHELF)
                && let Some(slot) = shelf.get_mut(root.slot() % SHELF)
            {
                slot.usage = slot.usage.max(Usage::Live);
            }
        });
        let live = self.sweep(budget);
        // Waiting as long as a collection takes keeps the total linear. Near the limit collect
        // sooner, and pay for it.
        let work = (bytes_of::<Word>(scanned) / 2 + live).max(slots * SLOT_BYTES / 2);
        let room = (budget.available() / 4).max(budget.limit() / 128);
        let is_paid_for = self.allocated >= work / 4 || work < LEAST_ALLOWANCE / 16;
        (self.cursor, self.allocated) = (0, 0);
        self.allowance = work.max(LEAST_ALLOWANCE).min(room);
        if slots * SLOT_BYTES > 4 * (live + self.allowance) {
            self.shrink(budget);
        }
        if is_paid_for { 0 } else { scanned as u64 + 2 * slots }
    }

    /// Drops the large integers of free slots, and gives the bytes of the others.
    fn sweep(&mut self, budget: &mut Budget) -> u64 {
        let mut live = 0;
        for slot in self.shelves.iter_mut().flatten() {
            if slot.usage != Usage::Free {
                live += SLOT_BYTES + slot.value.owned_bytes();
            } else if let Integer::Big(_) = slot.value {
                budget.release(slot.value.owned_bytes());
                slot.value = Integer::Wide(0.into());
            }
        }
        live
    }

    /// Gives back the shelves that the last collection emptied.
    pub fn shrink(&mut self, budget: &mut Budget) {
        for shelf in &mut self.shelves {
            if shelf.iter().all(|slot| slot.usage == Usage::Free) {
                shelf.clear();
                budget.shrink(shelf);
            }
        }
        let needed = self.shelves.iter().rposition(|shelf| !shelf.is_empty());
        self.shelves.truncate(needed.map_or(0, |last| last + 1));
        budget.shrink(&mut self.shelves);
    }

    /// All that it has been charged for.
    pub fn bytes(&self) -> u64 {
        let slots: usize = self.shelves.iter().map(Vec::capacity).sum();
        let owned: u64 = self.shelves.iter().flatten().map(|slot| slot.value.owned_bytes()).sum();
        bytes_of::<Vec<Slot>>(self.shelves.capacity()) + bytes_of::<Slot>(slots) + owned
    }
}
