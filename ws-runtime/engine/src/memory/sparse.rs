//! A hash map of cells that is charged to the budget.

use core::hash::Hash;

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use crate::budget::Budget;
use crate::integer::Word;
use crate::limits::Exceeded;

#[derive(Clone)]
pub(super) struct Sparse<K> {
    cells: HashMap<K, Word, RandomState>,
    /// How many cells the table was made for, and how many more it will take. The map's own count
    /// depends on its seed after a removal, and a run must meet its limit at one point every time.
    capacity: usize,
    room: usize,
}

impl<K: Eq + Hash> Sparse<K> {
    pub fn new() -> Self {
        Self { cells: HashMap::default(), capacity: 0, room: 0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// How many more cells it takes without growing.
    pub fn room(&self) -> usize {
        self.room
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, Word)> {
        self.cells.iter().map(|(address, &value)| (address, value))
    }

    #[inline]
    pub fn get(&self, address: &K) -> Option<Word> {
        self.cells.get(address).copied()
    }

    #[inline]
    pub fn get_mut(&mut self, address: &K) -> Option<&mut Word> {
        self.cells.get_mut(address)
    }

    pub fn remove(&mut self, address: &K) -> Option<Word> {
        self.cells.remove(address)
    }

    /// Writes a cell with one search of the table, and says whether the cell is new.
    #[inline]
    pub fn set(&mut self, address: K, value: Word, budget: &mut Budget) -> Result<bool, Exceeded> {
        if self.room == 0 {
            if let Some(cell) = self.get_mut(&address) {
                *cell = value;
                return Ok(false);
            }
            self.rebuild((self.len() + self.len() / 2).max(self.len() + 1), budget)?;
        }
        Ok(self.insert(address, value))
    }

    /// Makes room for `count` more cells.
    pub fn reserve(&mut self, count: usize, budget: &mut Budget) -> Result<(), Exceeded> {
        if count <= self.room { Ok(()) } else { self.rebuild(self.len() + count, budget) }
    }

    /// [`Self::set`], for a table that has room.
    #[inline(always)]
    pub fn insert(&mut self, address: K, value: Word) -> bool {
        let is_new = self.cells.insert(address, value).is_none();
        if is_new {
            self.room -= 1;
        }
        is_new
    }

    /// Drops the cells that `keep` refuses, and gives back the memory if that can be done.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, Word) -> bool, budget: &mut Budget) {
        self.cells.retain(|address, value| keep(address, *value));
        if self.len() < self.capacity / 2 {
            // With no room for the smaller table, the larger one still serves.
            let _ = self.rebuild(self.len(), budget);
        }
    }

    #[inline(never)]
    fn rebuild(&mut self, count: usize, budget: &mut Budget) -> Result<(), Exceeded> {
        // The old table and the new one exist together for a moment.
        budget.check(Self::table_bytes(count))?;
        let mut cells = HashMap::with_hasher(self.cells.hasher().clone());
        cells.try_reserve(count).map_err(|_| Exceeded::SystemMemory)?;
        let capacity = cells.capacity();
        self.cells.drain().for_each(|(address, value)| _ = cells.insert(address, value));
        budget.release(self.bytes());
        (self.capacity, self.room, self.cells) = (capacity, capacity - cells.len(), cells);
        budget.record(self.bytes());
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        Self::table_bytes(self.capacity)
    }

    /// A table has a power of two of entries, is at most 7/8 full, and has a control byte for each.
    fn table_bytes(count: usize) -> u64 {
        let entries =
            if count == 0 { 0 } else { (count as u64 * 8 / 7).next_power_of_two().max(4) };
        entries * (size_of::<(K, Word)>() as u64 + 1)
    }
}
