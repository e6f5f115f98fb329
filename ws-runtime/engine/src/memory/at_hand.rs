//! The cells that can be reached without a call: the two busiest regions, and the array.

use core::hint::black_box;

use super::array::Array;
use super::heap::Heap;
use super::regions::{MISSES_PER_TURN, Window};
use crate::hint::unlikely;
use crate::integer::Word;

/// They are borrowed one by one, so that the first window's bounds can stay in registers.
pub(crate) struct AtHand<'a> {
    first: &'a mut [i64],
    shift: Word,
    /// How often the second window has served in place of the first.
    misses: &'a mut u32,
    second: &'a mut Window,
    pub array: &'a mut Array,
}

impl Heap {
    #[inline(always)]
    pub fn lend(&mut self) -> AtHand<'_> {
        let Window { cells, shift, misses, .. } = &mut self.regions.first;
        let (second, array) = (&mut self.regions.second, &mut self.array);
        AtHand { first: cells, shift: *shift, misses, second, array }
    }
}

impl AtHand<'_> {
    /// The cell, or else [`Word::ABSENT`].
    #[inline(always)]
    pub fn read(&mut self, address: Word, spared: &[i64]) -> Word {
        let index = address.plus(self.shift).index();
        if index < self.first.len() as u64 {
            return Word(self.first[index as usize]);
        }
        unlikely();
        let cell = elsewhere(self.array, self.second, self.misses, address, spared);
        // Or LLVM makes one load for both ways, and the usual one must compute its pointer first.
        cell.map_or(Word::ABSENT, |cell| Word(black_box(*cell)))
    }

    /// Says whether the cell was here.
    #[inline(always)]
    pub fn write(&mut self, address: Word, value: Word, spared: &[i64]) -> bool {
        let index = address.plus(self.shift).index();
        if index < self.first.len() as u64 {
            self.first[index as usize] = value.0;
            return true;
        }
        unlikely();
        elsewhere(self.array, self.second, self.misses, address, spared)
            .map(|cell| *cell = value.0)
            .is_some()
    }
}

/// The second window is refused when it is due to move up, so that the heap gets to do that.
#[cfg_attr(not(debug_assertions), inline(always))]
#[cfg_attr(debug_assertions, inline)]
fn elsewhere<'a>(
    array: &'a mut Array,
    second: &'a mut Window,
    misses: &mut u32,
    address: Word,
    spared: &[i64],
) -> Option<&'a mut i64> {
    // Or LLVM prepares for this rare way before the loop, and spends registers on it.
    let (array, second, address) = (black_box(array), black_box(second), black_box(address));
    if let Some(cell) = array.cell(address) {
        return spared.iter().all(|&own| own != address.value()).then_some(cell);
    }
    let cell = second.cell(address).filter(|_| *misses < MISSES_PER_TURN)?;
    *misses += 1;
    Some(cell)
}
