//! A hash map of cells that is charged to the budget.

use std::collections::HashMap;
use std::hash::Hash;

use foldhash::fast::RandomState;

use super::Budget;
use crate::integer::Word;
use crate::limits::Exceeded;

pub(super) struct Sparse<K> {
    cells: HashMap<K, Word, RandomState>,
    charged: u64,
}

impl<K: Eq + Hash> Sparse<K> {
    pub fn new() -> Self {
        Self { cells: HashMap::default(), charged: 0 }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, Word)> {
        self.cells.iter().map(|(address, &value)| (address, value))
    }

    #[inline]
    pub fn get(&self, address: &K) -> Word {
        self.cells.get(address).copied().unwrap_or(Word::ZERO)
    }

    #[inline]
    pub fn get_mut(&mut self, address: &K) -> Option<&mut Word> {
        self.cells.get_mut(address)
    }

    /// Writes a cell with one search of the table, and says whether the cell is new.
    #[inline]
    pub fn set(&mut self, address: K, value: Word, budget: &mut Budget) -> Result<bool, Exceeded> {
        if self.cells.len() == self.cells.capacity() {
            return self.set_in_full_table(address, value, budget);
        }
        Ok(self.cells.insert(address, value).is_none())
    }

    /// The map's own `insert` would grow a full table even for a cell that is there.
    #[inline(never)]
    fn set_in_full_table(
        &mut self,
        address: K,
        value: Word,
        budget: &mut Budget,
    ) -> Result<bool, Exceeded> {
        if let Some(cell) = self.get_mut(&address) {
            *cell = value;
            return Ok(false);
        }
        // The old table and the new one exist together for a moment.
        budget.check(Self::table_bytes((2 * self.cells.len()).max(3)))?;
        self.cells.try_reserve(1).map_err(|_| Exceeded::SystemMemory)?;
        self.recharge(budget);
        self.cells.insert(address, value);
        Ok(true)
    }

    /// Keeps only the `kept` cells for which `keep` is true.
    ///
    /// They move to a new table, because removal would leave a capacity that depends on the hash
    /// seed, and a run must reach its limit at the same point every time.
    pub fn retain(
        &mut self,
        kept: usize,
        mut keep: impl FnMut(&K, Word) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        budget.check(Self::table_bytes(2 * kept))?;
        let mut cells = HashMap::default();
        cells.try_reserve(kept).map_err(|_| Exceeded::SystemMemory)?;
        cells.extend(self.cells.drain().filter(|(address, value)| keep(address, *value)));
        self.cells = cells;
        self.recharge(budget);
        Ok(())
    }

    fn recharge(&mut self, budget: &mut Budget) {
        budget.release(self.charged);
        self.charged = Self::table_bytes(self.cells.capacity());
        budget.record(self.charged);
    }

    /// A table is at most 7/8 full, and has a control byte for each entry.
    fn table_bytes(capacity: usize) -> u64 {
        capacity as u64 * 8 / 7 * (size_of::<(K, Word)>() as u64 + 1)
    }
}
