//! Reading and writing the heap.

use super::{Cpu, Live, Step, Word, small};

impl Cpu {
    /// Reads the fixed cell at this distance from their origin.
    #[inline(always)]
    pub fn cell(&mut self, offset: isize) -> Word {
        *self.state.heap.fixed(offset)
    }

    /// Writes a fixed cell.
    #[inline(always)]
    pub fn set_cell(&mut self, offset: isize, value: Word) {
        *self.state.heap.fixed(offset) = value;
    }

    /// Reads the cell at `base + offset`.
    #[inline(always)]
    pub fn get(&mut self, base: Word, offset: i32) -> Word {
        self.state.get(base, offset)
    }

    /// Writes the cell at `base + offset`.
    #[inline(always)]
    pub fn set(
        &mut self,
        base: Word,
        offset: i32,
        value: Word,
        live: impl Live,
        site: u32,
    ) -> Step {
        let address = base.plus(small(offset as i64));
        if let Some(cell) = self.state.heap.in_first_window(address) {
            *cell = value;
            return Ok(());
        }
        crate::hint::unlikely();
        if let Some(cell) = self.state.heap.in_array(address) {
            *cell = value;
            return Ok(());
        }
        self.set_far(base, offset, value, live.words().as_ref(), site)
    }

    /// [`Self::get`], for a program whose computed addresses are in two regions, such as a stack
    /// and a heap, and seldom among the fixed cells.
    #[inline(always)]
    pub fn load(&mut self, base: Word, offset: i32) -> Word {
        match self.state.heap.in_windows(base.plus(small(offset as i64))) {
            Some(cell) => *cell,
            None => self.state.get_far(base, offset),
        }
    }

    /// [`Self::set`], for such a program, and with no other live value.
    #[inline(always)]
    pub fn store(&mut self, base: Word, offset: i32, value: Word, site: u32) -> Step {
        if let Some(cell) = self.state.heap.in_windows(base.plus(small(offset as i64))) {
            *cell = value;
            return Ok(());
        }
        crate::hint::unlikely();
        super::compact::store(self, base, offset, value, site)
    }

    /// Writes small integers to small addresses, in order.
    #[inline(never)]
    pub fn set_all(&mut self, cells: &[(i64, i64)], live: &[Word], site: u32) -> Step {
        cells
            .iter()
            .try_for_each(|&(address, value)| self.set(small(address), 0, small(value), live, site))
    }

    /// Fails if the strict heap forbids this read.
    #[inline(never)]
    pub fn check_read(&mut self, address: Word, site: u32) -> Step {
        let checked = self.state.check_address(address, false);
        self.blame(checked, site)
    }

    /// Fails if the strict heap forbids this write.
    #[inline(never)]
    pub fn check_write(&mut self, address: Word, site: u32) -> Step {
        let checked = self.state.check_address(address, true);
        self.blame(checked, site)
    }

    #[cold]
    #[inline(never)]
    fn set_far(&mut self, base: Word, offset: i32, value: Word, live: &[Word], site: u32) -> Step {
        if let Some(cell) = self.state.heap.handy(base.plus(small(offset.into()))) {
            *cell = value;
            return Ok(());
        }
        self.set_anywhere(base, offset, value, live, site)
    }

    #[inline(never)]
    pub(super) fn set_anywhere(
        &mut self,
        base: Word,
        offset: i32,
        value: Word,
        live: &[Word],
        site: u32,
    ) -> Step {
        let written = self.state.set_far(base, offset, value, Some(live));
        self.blame(written, site)
    }
}
