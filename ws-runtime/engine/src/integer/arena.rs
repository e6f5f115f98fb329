//! Where integers that do not fit a word live, until a collection finds them unused.

use crate::budget::exact_copy;
use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::mem;

use super::reuse::Division;
use super::{Integer, Wide, Word};
use crate::budget::{Budget, bytes_of};
use crate::limits::Exceeded;

/// Garbage that is always tolerated. It fits a level 2 cache.
const LEAST_ALLOWANCE: u64 = 96 << 10;
const SLOT_BYTES: u64 = size_of::<Slot>() as u64;
/// Handles cannot move, so memory is given back a shelf at a time.
const SHELF: usize = 32;

/// The epoch of a literal, which is never freed.
const PINNED: u64 = u64::MAX;
const NOTHING: (Word, Wide) = (Word::ZERO, Wide { negative: false, magnitude: 0 });

#[derive(Clone)]
struct Slot {
    value: Integer,
    /// What the value's buffer is charged. A free slot may keep both for the next result.
    bytes: u64,
    /// The slot is free if this is before the arena's epoch.
    epoch: u64,
}

pub(crate) struct Arena {
    shelves: Vec<Vec<Slot>>,
    /// No slot before this one is free.
    pub(super) cursor: usize,
    /// One more than the collections so far, so that a collection frees every slot at a stroke.
    epoch: u64,
    /// Bytes allocated since the last collection.
    allocated: u64,
    /// Past this many, a collection is due.
    allowance: u64,
    /// What all buffers are charged.
    buffer_bytes: u64,
    pub(super) last_division: Option<Division>,
    /// A copy of the last quick result, so that the next operation need not wait to find its slot.
    newest: (Word, Wide),
    /// The same for the last integer that was boxed, until the next collection.
    pub last_boxed: (Word, Wide),
}

impl Clone for Arena {
    fn clone(&self) -> Self {
        let mut shelves = Vec::with_capacity(self.shelves.capacity());
        shelves.extend(self.shelves.iter().map(exact_copy));
        Self { shelves, ..*self }
    }
}

/// A collection that has begun. What it is not told to keep is free.
pub(crate) struct Marking<'a> {
    arena: &'a mut Arena,
    live_slots: u64,
    live_buffer_bytes: u64,
}

impl Slot {
    const FREE: Self = Self { value: Integer::ZERO, bytes: 0, epoch: 0 };
}

impl Arena {
    pub fn new() -> Self {
        Self {
            shelves: Vec::new(),
            cursor: 0,
            epoch: 1,
            allocated: 0,
            allowance: 0,
            buffer_bytes: 0,
            last_division: None,
            newest: NOTHING,
            last_boxed: NOTHING,
        }
    }

    /// Stores a literal, whatever the limit says. The first ones take the first slots.
    pub fn pin(&mut self, value: Integer, budget: &mut Budget) -> Word {
        let (mut unlimited, allocated) = (Budget::new(u64::MAX), self.allocated);
        // A buffer that a free slot has kept is charged to the real budget.
        if self.epoch > 1 {
            self.drop_free_buffers(budget);
        }
        let word = self.insert(value, &mut unlimited).unwrap_or(Word::ZERO);
        budget.record(unlimited.used());
        if !word.is_small() {
            self.slot_mut(word.slot()).epoch = PINNED;
        }
        self.allocated = allocated;
        word
    }

    #[inline(always)]
    fn slot_mut(&mut self, index: usize) -> &mut Slot {
        &mut self.shelves[index / SHELF][index % SHELF]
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
        if word == self.newest.0 {
            return Some(self.newest.1);
        }
        match self.slot(word).value {
            Integer::Wide(wide) => Some(wide),
            Integer::Big(_) => None,
        }
    }

    /// The integer, or `i128::MIN` if it is longer or the handle leads nowhere.
    #[inline]
    pub fn in_two_words(&self, word: Word) -> i128 {
        if word.is_small() {
            return word.value().into();
        }
        let shelf = self.shelves.get(word.slot() / SHELF);
        match shelf.and_then(|shelf| shelf.get(word.slot() % SHELF)) {
            Some(&Slot { value: Integer::Wide(Wide { negative, magnitude }), .. }) => {
                let whole = i128::try_from(magnitude);
                whole.map_or(i128::MIN, |whole| if negative { -whole } else { whole })
            }
            _ => i128::MIN,
        }
    }

    /// Stores an integer that is not small.
    #[inline(always)]
    pub fn insert(&mut self, value: Integer, budget: &mut Budget) -> Result<Word, Exceeded> {
        self.find_slot(budget)?;
        drop(self.empty(self.cursor, budget));
        let bytes = value.owned_bytes();
        budget.check(bytes)?;
        Ok(self.fill(self.cursor, value, bytes, budget))
    }

    /// The same, if no collection is due and the next free slot has no buffer.
    #[inline(always)]
    pub fn insert_quickly(&mut self, value: Wide) -> Option<Word> {
        if self.allocated > self.allowance {
            return None;
        }
        let slot = loop {
            let slot = self.shelves.get_mut(self.cursor / SHELF)?.get_mut(self.cursor % SHELF)?;
            if slot.epoch < self.epoch {
                break slot;
            }
            self.cursor += 1;
        };
        let Integer::Wide(wide) = &mut slot.value else { return None };
        (*wide, slot.epoch) = (value, self.epoch);
        self.allocated += SLOT_BYTES;
        self.newest = (Word::large(self.cursor, value.negative), value);
        self.cursor += 1;
        Some(self.newest.0)
    }

    /// Takes a slot's integer, and says what its buffer was charged.
    #[inline]
    pub(super) fn empty(&mut self, index: usize, budget: &mut Budget) -> (Integer, u64) {
        let slot = self.slot_mut(index);
        let (value, bytes) =
            (mem::replace(&mut slot.value, Integer::ZERO), mem::take(&mut slot.bytes));
        budget.release(bytes);
        self.buffer_bytes -= bytes;
        (value, bytes)
    }

    /// Puts an integer that is not small in a slot that has been emptied.
    #[inline]
    pub(super) fn fill(
        &mut self,
        index: usize,
        value: Integer,
        bytes: u64,
        budget: &mut Budget,
    ) -> Word {
        let word = Word::large(index, value.is_negative());
        *self.slot_mut(index) = Slot { value, bytes, epoch: self.epoch };
        budget.record(bytes);
        self.buffer_bytes += bytes;
        if index == self.cursor {
            self.allocated += SLOT_BYTES + bytes;
            self.cursor += 1;
        }
        word
    }

    /// Whether [`Self::insert`] certainly has the memory for `value`.
    #[inline(always)]
    pub fn has_room(&self, value: &Integer, budget: &Budget) -> bool {
        value.owned_bytes() + SHELF as u64 * SLOT_BYTES <= budget.available() / 2
    }

    /// Moves the cursor to a free slot.
    #[inline(always)]
    pub fn find_slot(&mut self, budget: &mut Budget) -> Result<(), Exceeded> {
        loop {
            let shelf = self.shelves.get(self.cursor / SHELF);
            match shelf.and_then(|shelf| shelf.get(self.cursor % SHELF)) {
                None => return self.add_slot(budget),
                Some(slot) if slot.epoch < self.epoch => return Ok(()),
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
        self.shelves[index].resize(length, Slot::FREE);
        Ok(())
    }

    #[inline]
    pub fn collection_is_due(&self) -> bool {
        self.allocated > self.allowance
    }

    pub fn start_collection(&mut self) -> Marking<'_> {
        (self.epoch, self.newest, self.last_boxed) = (self.epoch + 1, NOTHING, NOTHING);
        Marking { arena: self, live_slots: 0, live_buffer_bytes: 0 }
    }

    fn drop_free_buffers(&mut self, budget: &mut Budget) {
        for slot in self.shelves.iter_mut().flatten().filter(|slot| slot.epoch < self.epoch) {
            budget.release(slot.bytes);
            self.buffer_bytes -= slot.bytes;
            *slot = Slot::FREE;
        }
    }

    /// Gives back the buffers and the shelves that the last collection emptied.
    pub fn shrink(&mut self, budget: &mut Budget) {
        self.drop_free_buffers(budget);
        for shelf in &mut self.shelves {
            if shelf.iter().all(|slot| slot.epoch < self.epoch) {
                shelf.clear();
                budget.shrink(shelf);
            }
        }
        let needed = self.shelves.iter().rposition(|shelf| !shelf.is_empty());
        self.shelves.truncate(needed.map_or(0, |last| last + 1));
        budget.shrink(&mut self.shelves);
    }
}

impl Marking<'_> {
    /// The handle may be stale.
    #[inline]
    pub fn keep(&mut self, handle: Word) {
        let Arena { shelves, epoch, .. } = self.arena;
        if let Some(shelf) = shelves.get_mut(handle.slot() / SHELF)
            && let Some(slot) = shelf.get_mut(handle.slot() % SHELF)
            && slot.epoch < *epoch
        {
            slot.epoch = *epoch;
            self.live_slots += 1;
            self.live_buffer_bytes += slot.bytes;
        }
    }

    /// `scanned` words were looked at. Gives the fuel for the work, unless the allocations since
    /// the last time have paid for it.
    pub fn finish(mut self, scanned: usize, budget: &mut Budget) -> u64 {
        let arena = &*self.arena;
        let is_kept = |word: Word| word.is_small() || arena.slot(word).epoch >= arena.epoch;
        let division = arena
            .last_division
            .filter(|division| budget.is_roomy(0) && division.operands.into_iter().all(is_kept));
        if let Some(division) = division.filter(|division| !division.result.is_small()) {
            self.keep(division.result);
        }
        let Self { arena, live_slots, live_buffer_bytes } = self;
        arena.last_division = division;

        let live = live_slots * SLOT_BYTES + live_buffer_bytes;
        let free_buffer_bytes = arena.buffer_bytes - live_buffer_bytes;
        if !budget.is_roomy(0) || free_buffer_bytes > 4 * live.max(LEAST_ALLOWANCE) {
            arena.drop_free_buffers(budget);
        }
        // Waiting as long as a collection takes keeps the total linear. Near the limit collect
        // sooner, and pay for it.
        let slots = arena.shelves.iter().map(Vec::len).sum::<usize>() as u64;
        let work = (bytes_of::<Word>(scanned) / 2 + live).max(slots * SLOT_BYTES / 2);
        let room = (budget.available() / 4).max(budget.limit() / 128);
        let is_paid_for = arena.allocated >= work / 4 || work < LEAST_ALLOWANCE / 16;
        (arena.cursor, arena.allocated) = (0, 0);
        arena.allowance = work.max(LEAST_ALLOWANCE).min(room);
        if slots * SLOT_BYTES > 4 * (live + arena.allowance) {
            arena.shrink(budget);
        }
        if is_paid_for { 0 } else { scanned as u64 + 2 * slots }
    }
}
