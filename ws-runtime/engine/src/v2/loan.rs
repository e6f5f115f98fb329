//! What a fast loop runs on: the cells that are at hand, and the fuel of the slice.
//!
//! Nothing here makes a call or can fail. A loan has its own copies of the fuel and of the window's
//! bounds, so LLVM can see that no write to a cell changes them. [`Cpu`] has the same operations,
//! for a loop that cannot do without the rest of the machine.

use super::{Cpu, Double, Operand, Small, Word, small};
use crate::integer::Arena;
use crate::memory::AtHand;

/// The part of a [`Cpu`] that a fast loop needs.
pub struct Loan<'a> {
    cells: AtHand<'a>,
    arena: &'a Arena,
    allows_doubles: bool,
    /// How many the stack in memory has.
    items: i64,
    fuel: i64,
    /// Where the fuel goes back to.
    counter: &'a mut i64,
}

impl Drop for Loan<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.counter = self.fuel;
    }
}

impl Loan<'_> {
    /// See [`Cpu::cell`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn cell(&self, offset: i64) -> Word {
        self.cells.array.read(offset as isize)
    }

    /// See [`Cpu::set_cell`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn set_cell(&mut self, offset: i64, value: impl Operand) {
        self.cells.array.write(offset as isize, value.word());
    }

    /// See [`Cpu::try_get`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn try_get(&mut self, base: impl Operand, offset: i32, spared: &[i64]) -> Word {
        self.cells.read(base.word().plus(small(offset as i64)), spared)
    }

    /// See [`Cpu::try_set`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn try_set(
        &mut self,
        base: impl Operand,
        offset: i32,
        value: impl Operand,
        spared: &[i64],
    ) -> Small {
        let address = base.word().plus(small(offset as i64));
        Small::new(self.cells.write(address, value.word(), spared) as i64)
    }

    /// See [`Cpu::allows_doubles`].
    #[inline(always)]
    pub fn allows_doubles(&self) -> bool {
        self.allows_doubles
    }

    /// See [`Cpu::unbox`].
    #[inline]
    pub fn unbox(&self, value: impl Operand) -> Double {
        Double::new(self.arena.in_two_words(value.word()))
    }

    /// See [`Cpu::has_items`].
    #[inline(always)]
    pub fn has_items(&self, count: i64) -> bool {
        self.items >= count
    }

    /// See [`Cpu::has_fuel`].
    #[inline(always)]
    pub fn has_fuel(&self, units: i64) -> bool {
        self.fuel >= units
    }

    /// See [`Cpu::spend`].
    #[inline(always)]
    pub fn spend(&mut self, units: i64) {
        self.fuel = self.fuel.wrapping_sub(units);
    }
}

impl Cpu {
    /// Lends a loop what it needs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn lend(&mut self) -> Loan<'_> {
        let allows_doubles = self.allows_doubles();
        let (cells, counter) = (self.state.heap.lend(), &mut self.state.fuel.counter);
        Loan {
            cells,
            arena: &self.state.arena,
            allows_doubles,
            items: self.state.sp,
            fuel: *counter,
            counter,
        }
    }

    /// Reads the cell at `base + offset`, if it is at hand and is not one of the `spared` fixed
    /// cells. Otherwise it gives a word that is not small, and does not fit two words either.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn try_get(&mut self, base: impl Operand, offset: i32, spared: &[i64]) -> Word {
        self.lend().try_get(base, offset, spared)
    }

    /// Writes such a cell and gives 1, or else gives 0.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn try_set(
        &mut self,
        base: impl Operand,
        offset: i32,
        value: impl Operand,
        spared: &[i64],
    ) -> Small {
        self.lend().try_set(base, offset, value, spared)
    }

    /// Whether [`Self::require`] would pass.
    #[inline(always)]
    pub fn has_items(&self, count: i64) -> bool {
        self.state.sp >= count
    }

    /// Whether the slice can pay this much.
    #[inline(always)]
    pub fn has_fuel(&self, units: i64) -> bool {
        self.state.fuel.counter >= units
    }
}
