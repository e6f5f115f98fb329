//! Reading and writing the heap.

use super::{Cpu, Live, Operand, Step, Word, small};

impl Cpu {
    /// Reads the fixed cell at this distance from their origin.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn cell(&self, offset: i64) -> Word {
        self.state.heap.array.read(offset as isize)
    }

    /// Writes a fixed cell.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn set_cell(&mut self, offset: i64, value: impl Operand) {
        self.state.heap.array.write(offset as isize, value.word());
    }

    /// Reads the cell at `base + offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn get(&mut self, base: impl Operand, offset: i32) -> Word {
        let base = base.word();
        self.state.get(base, offset)
    }

    /// Writes the cell at `base + offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn set(
        &mut self,
        base: impl Operand,
        offset: i32,
        value: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step {
        let (base, value) = (base.word(), value.word());
        let address = base.plus(small(offset as i64));
        if let Some(cell) = self.state.heap.in_first_window(address) {
            *cell = value.0;
            return Ok(());
        }
        crate::hint::unlikely();
        if let Some(cell) = self.state.heap.array.cell(address) {
            *cell = value.0;
            return Ok(());
        }
        self.set_far(base, offset, value, live.words().as_ref(), site)
    }

    /// [`Self::get`] with less code, for a large program. Only the first window is tried inline.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn load(&mut self, base: impl Operand, offset: i32) -> Word {
        let base = base.word();
        match self.state.heap.in_first_window(base.plus(small(offset as i64))) {
            Some(cell) => Word(*cell),
            None => self.state.get_far(base, offset),
        }
    }

    /// [`Self::put`], with no other live value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn store(
        &mut self,
        base: impl Operand,
        offset: i32,
        value: impl Operand,
        site: u32,
    ) -> Step {
        self.put(base, offset, value, [], site)
    }

    /// [`Self::set`], for such a program.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn put(
        &mut self,
        base: impl Operand,
        offset: i32,
        value: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step {
        let (base, value) = (base.word(), value.word());
        if let Some(cell) = self.state.heap.in_first_window(base.plus(small(offset as i64))) {
            *cell = value.0;
            return Ok(());
        }
        self.set_far(base, offset, value, live.words().as_ref(), site)
    }

    /// Writes small integers to small addresses, in order.
    #[inline(never)]
    pub fn set_all(&mut self, cells: &[(i64, i64)], live: &[Word], site: u32) -> Step {
        cells
            .iter()
            .try_for_each(|&(address, value)| self.set(small(address), 0, small(value), live, site))
    }

    /// Writes a byte to each cell from `start` on.
    #[inline(never)]
    pub fn set_text(&mut self, start: i64, text: &[u8], live: &[Word], site: u32) -> Step {
        let mut cells = (start..).zip(text);
        cells.try_for_each(|(address, &byte)| self.set_all(&[(address, byte.into())], live, site))
    }

    /// Fails if the strict heap forbids this read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn check_read(&mut self, address: impl Operand, site: u32) -> Step {
        self.check_address(address.word(), false, site)
    }

    /// Fails if the strict heap forbids this write.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn check_write(&mut self, address: impl Operand, site: u32) -> Step {
        self.check_address(address.word(), true, site)
    }

    #[inline(never)]
    fn check_address(&mut self, address: Word, is_write: bool, site: u32) -> Step {
        let checked = self.state.check_address(address, is_write);
        self.blame(checked, site)
    }

    #[cold]
    #[inline(never)]
    fn set_far(&mut self, base: Word, offset: i32, value: Word, live: &[Word], site: u32) -> Step {
        if let Some(cell) = self.state.heap.handy(base.plus(small(offset.into()))) {
            *cell = value.0;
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
