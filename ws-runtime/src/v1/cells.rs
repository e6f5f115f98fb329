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
        if address.is_small() { self.heap.get_small(address) } else { self.get_huge(address, site) }
    }

    #[cold]
    #[inline(never)]
    fn set_far(&mut self, address: Word, value: Word, site: u32) {
        if !address.is_small() {
            return self.set_huge(address, value, site);
        }
        self.attempt_or((), site, |cpu| cpu.heap.set_small(address, value, &mut cpu.budget));
    }

    // These two stand apart so that small addresses do not pay for their stack frames.
    #[inline(never)]
    fn get_huge(&mut self, address: Word, site: u32) -> Word {
        self.attempt_or(Word::ZERO, site, |cpu| {
            let address = cpu.arena.integer(address);
            cpu.fuel.charge(address.bits() / 64)?;
            Ok(cpu.heap.get(&address))
        })
    }

    #[inline(never)]
    fn set_huge(&mut self, address: Word, value: Word, site: u32) {
        self.attempt_or((), site, |cpu| {
            let address = cpu.arena.integer(address);
            cpu.fuel.charge(address.bits() / 64)?;
            cpu.heap.set(&address, value, &mut cpu.budget)
        });
    }
}
