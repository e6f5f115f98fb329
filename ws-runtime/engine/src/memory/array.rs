//! The fixed cells: those of a program's variables, which one load reaches.

use core::ops::Range;

use crate::integer::{Word, small};

/// The array holds this many cells below its origin, and up to this many from it.
const BELOW: usize = ws_code::sizes::FIXED_BELOW as usize;
const MOST_ABOVE: usize = ws_code::sizes::MOST_FIXED_ABOVE as usize;

#[derive(Clone)]
pub(crate) struct Array {
    pub(super) cells: [i64; BELOW + MOST_ABOVE],
    first: Word,
    count: u64,
}

impl Array {
    pub(super) fn new(origin: i64, count: u32) -> Self {
        Self {
            cells: [0; BELOW + MOST_ABOVE],
            first: small(origin - BELOW as i64),
            count: BELOW as u64 + u64::from(count).min(MOST_ABOVE as u64),
        }
    }

    /// The cell at this distance from the origin.
    #[inline(always)]
    pub fn read(&self, offset: isize) -> Word {
        Word(self.cells[(BELOW as isize + offset) as usize])
    }

    #[inline(always)]
    pub fn write(&mut self, offset: isize, value: Word) {
        self.cells[(BELOW as isize + offset) as usize] = value.0;
    }

    /// The cell, if it is here. Any word may be given.
    #[inline(always)]
    pub fn cell(&mut self, address: Word) -> Option<&mut i64> {
        let index = (address.0.wrapping_sub(self.first.0) as u64).rotate_right(1);
        if index < self.count && index < (BELOW + MOST_ABOVE) as u64 {
            return Some(&mut self.cells[index as usize]);
        }
        None
    }

    pub(super) fn span(&self) -> Range<i64> {
        self.first.value()..self.first.value() + self.count as i64
    }
}
