//! Reading and writing the heap.

use super::{Cpu, Word, small};

impl Cpu {
    /// Reads a fixed cell.
    #[inline(always)]
    pub fn cell(&mut self, address: isize) -> Word {
        self.state.heap.array.read(address)
    }

    /// Writes a fixed cell.
    #[inline(always)]
    pub fn set_cell(&mut self, address: isize, value: Word) {
        self.state.heap.array.write(address, value);
    }

    /// Reads any cell.
    #[inline(always)]
    pub fn get(&mut self, address: Word, _site: u32) -> Word {
        self.state.get(address, 0)
    }

    /// Writes any cell.
    #[inline(always)]
    pub fn set(&mut self, address: Word, value: Word, site: u32) {
        match self.state.heap.near(address) {
            Some(cell) => *cell = value.0,
            None => self.set_far(address, value, site),
        }
    }

    /// Writes small integers to small addresses, in order.
    #[inline(never)]
    pub fn set_all(&mut self, cells: &[(i64, i64)], site: u32) {
        for &(address, value) in cells {
            self.set(small(address), small(value), site);
        }
    }

    #[cold]
    #[inline(never)]
    fn set_far(&mut self, address: Word, value: Word, site: u32) {
        self.attempt_or((), site, |state| state.set_far(address, 0, value, None));
    }
}
