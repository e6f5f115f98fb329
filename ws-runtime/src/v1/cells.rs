//! Reading and writing the heap.

use super::{Cpu, Word, small};

impl Cpu {
    /// Reads a fixed cell.
    #[inline(always)]
    pub fn cell(&mut self, address: isize) -> Word {
        *self.heap.fixed(address)
    }

    /// Writes a fixed cell.
    #[inline(always)]
    pub fn set_cell(&mut self, address: isize, value: Word) {
        *self.heap.fixed(address) = value;
    }

    /// Reads any cell.
    #[inline(always)]
    pub fn get(&mut self, address: Word, site: u32) -> Word {
        match self.heap.near(address) {
            Some(cell) => *cell,
            None => self.get_far(address, site),
        }
    }

    /// Writes any cell.
    #[inline(always)]
    pub fn set(&mut self, address: Word, value: Word, site: u32) {
        match self.heap.near(address) {
            Some(cell) => *cell = value,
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
    fn get_far(&mut self, address: Word, site: u32) -> Word {
        if address.is_small() {
            return self.heap.get_small(address);
        }
        self.attempt_or(Word::ZERO, site, |cpu| {
            let address = cpu.arena.integer(address);
            cpu.fuel.charge(address.bits() / 64)?;
            Ok(cpu.heap.get(&address))
        })
    }

    #[cold]
    #[inline(never)]
    fn set_far(&mut self, address: Word, value: Word, site: u32) {
        self.attempt_or((), site, |cpu| {
            if address.is_small() {
                return cpu.heap.set_small(address, value, &mut cpu.budget);
            }
            let address = cpu.arena.integer(address);
            cpu.fuel.charge(address.bits() / 64)?;
            cpu.heap.set(&address, value, &mut cpu.budget)
        });
    }
}
