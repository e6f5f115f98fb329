//! A cell for every integer.
//!
//! | Addresses | Where | Why |
//! |---|---|---|
//! | `-64..split` | an array in the machine | a constant address costs one load, with no check |
//! | from `split`, while well filled | a vector | a computed address costs one bounds check |
//! | all others | hash maps | a far cell costs a few bytes |

use super::Budget;
use super::sparse::Sparse;
use crate::integer::{Integer, Word};
use crate::limits::Exceeded;

const NEGATIVE_FIXED_CELLS: usize = 64;
const MAX_SPLIT: usize = 256;
/// The vector is worth having while one cell in this many is used.
const SPARSEST_FILL: usize = 8;
/// The vector may always be this long.
const LEAST_REACH: usize = 1 << 16;

pub(crate) struct Heap {
    fixed: [Word; NEGATIVE_FIXED_CELLS + MAX_SPLIT],
    split: u64,
    dense: Vec<Word>,
    /// How long the vector may grow with no further evidence.
    reach: usize,
    /// Cells with a small address that the vector does not cover.
    far: Sparse<Word>,
    /// No cell of `far` would be before this index of the vector.
    first_far_index: u64,
    huge: Sparse<Integer>,
    /// A review is due when `far` has this many cells, or when the vector is this long.
    review_at_far: usize,
    review_at_dense: usize,
}

impl Heap {
    pub fn new(split: u32) -> Self {
        Self {
            fixed: [Word::ZERO; NEGATIVE_FIXED_CELLS + MAX_SPLIT],
            split: u64::from(split).min(MAX_SPLIT as u64),
            dense: Vec::new(),
            reach: LEAST_REACH,
            far: Sparse::new(),
            first_far_index: u64::MAX,
            huge: Sparse::new(),
            review_at_far: LEAST_REACH / SPARSEST_FILL,
            review_at_dense: LEAST_REACH / 2,
        }
    }

    /// The cell at a constant address in `-64..split`.
    #[inline(always)]
    pub fn fixed(&mut self, address: isize) -> &mut Word {
        &mut self.fixed[NEGATIVE_FIXED_CELLS.wrapping_add_signed(address)]
    }

    /// The cell, if the vector or the array has it at an address that is not negative.
    #[inline(always)]
    pub fn near(&mut self, address: Word) -> Option<&mut Word> {
        let index = self.dense_index(address);
        let dense = self.dense.as_mut_slice();
        if index < dense.len() as u64 {
            Some(&mut dense[index as usize])
        } else if address.index() < self.split {
            Some(&mut self.fixed[NEGATIVE_FIXED_CELLS + address.index() as usize % MAX_SPLIT])
        } else {
            None
        }
    }

    #[inline(always)]
    fn dense_index(&self, address: Word) -> u64 {
        address.index().wrapping_sub(self.split)
    }

    #[inline]
    fn fixed_index(&self, address: Word) -> Option<usize> {
        let index = (address.value() + NEGATIVE_FIXED_CELLS as i64).cast_unsigned();
        (index < NEGATIVE_FIXED_CELLS as u64 + self.split).then_some(index as usize)
    }

    #[inline]
    pub fn get_small(&self, address: Word) -> Word {
        if let Some(index) = self.fixed_index(address) {
            return self.fixed[index];
        }
        let index = usize::try_from(self.dense_index(address)).unwrap_or(usize::MAX);
        self.dense.get(index).copied().unwrap_or_else(|| self.far.get(&address))
    }

    pub fn get(&self, address: &Integer) -> Word {
        address.to_small().map_or_else(|| self.huge.get(address), |small| self.get_small(small))
    }

    pub fn set(
        &mut self,
        address: &Integer,
        value: Word,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        if let Some(small) = address.to_small() {
            return self.set_small(small, value, budget);
        }
        if let Some(cell) = self.huge.get_mut(address) {
            *cell = value;
            return Ok(());
        }
        budget.charge(address.owned_bytes())?;
        let inserted = self.huge.set(address.clone(), value, budget);
        inserted.map(drop).inspect_err(|_| budget.release(address.owned_bytes()))
    }

    #[inline]
    pub fn set_small(
        &mut self,
        address: Word,
        value: Word,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        let index = usize::try_from(self.dense_index(address)).unwrap_or(usize::MAX);
        if let Some(fixed) = self.fixed_index(address) {
            self.fixed[fixed] = value;
        } else if index < self.dense.len() || self.extend_to(index, budget) {
            self.dense[index] = value;
        } else if self.far.set(address, value, budget)? {
            self.first_far_index = self.first_far_index.min(self.dense_index(address));
            if self.far.len() >= self.review_at_far || self.dense.len() >= self.review_at_dense {
                self.review(budget);
            }
        }
        Ok(())
    }

    /// Lengthens the vector to cover `index`, if that keeps it well filled and it can be afforded.
    #[inline]
    fn extend_to(&mut self, index: usize, budget: &mut Budget) -> bool {
        let adjoins = index - self.dense.len() < SPARSEST_FILL;
        let worthwhile = adjoins || (index < self.reach && self.gap_is_cheap(index, budget));
        if !worthwhile {
            return false;
        }
        if index as u64 >= self.first_far_index {
            // A whole table is rebuilt for this, so leave most of it to the next review.
            return self.far.len() <= index - self.dense.len() + SPARSEST_FILL
                && self.try_absorb(index + 1, budget);
        }
        if budget.reserve(&mut self.dense, index + 1).is_err() {
            return false;
        }
        self.dense.resize(index + 1, Word::ZERO);
        true
    }

    /// Under a tight limit, unused cells must not take what the program needs.
    fn gap_is_cheap(&self, index: usize, budget: &Budget) -> bool {
        (index - self.dense.len()) as u64 * size_of::<Word>() as u64 <= budget.available() / 16
    }

    /// Finds the longest vector that would be well filled, and moves far cells into it.
    ///
    /// A review looks at every cell, so the next waits until their number has grown in proportion.
    #[cold]
    fn review(&mut self, budget: &mut Budget) {
        // For each length of an index in bits: how many far cells have it, and the last of them.
        let mut classes = [(0_usize, 0_u64); u64::BITS as usize + 1];
        for (&address, _) in self.far.iter() {
            let index = self.dense_index(address);
            let (count, last) = &mut classes[(u64::BITS - index.leading_zeros()) as usize];
            (*count, *last) = (*count + 1, index.max(*last));
        }
        let mut used = self.dense.iter().filter(|&&cell| cell != Word::ZERO).count();
        self.reach = self.reach.max(used * SPARSEST_FILL);
        let mut length = 0;
        for (count, last) in classes.into_iter().filter(|&(count, _)| count > 0) {
            used += count;
            let appended = last.saturating_sub(self.dense.len() as u64);
            if last < (used * SPARSEST_FILL) as u64 || appended < (count * SPARSEST_FILL) as u64 {
                length = last as usize + 1;
                self.reach = self.reach.max(used * SPARSEST_FILL);
            }
        }
        if length > 0 {
            self.try_absorb(length, budget);
        }
        self.review_at_far = self.far.len() * 2 + self.dense.len() / 64 + 1024;
        self.review_at_dense = (self.dense.len() * 2).max(LEAST_REACH / 2);
    }

    /// With no memory for the move, the cells stay where they are, and only a review tries again.
    fn try_absorb(&mut self, length: usize, budget: &mut Budget) -> bool {
        self.absorb(length, budget).inspect_err(|_| self.reach = 0).is_ok()
    }

    /// Lengthens the vector, and moves the far cells that it now covers into it.
    fn absorb(&mut self, length: usize, budget: &mut Budget) -> Result<(), Exceeded> {
        let indices = self.far.iter().map(|(&address, _)| self.dense_index(address));
        let (kept, first_kept) = indices
            .filter(|&index| index >= length as u64)
            .fold((0, u64::MAX), |(count, first), index| (count + 1, first.min(index)));
        budget.reserve(&mut self.dense, length)?;
        let old_length = self.dense.len();
        self.dense.resize(length, Word::ZERO);
        let keep = |address: &Word, value: Word| {
            let index = address.index().wrapping_sub(self.split);
            if index < length as u64 {
                self.dense[index as usize] = value;
            }
            index >= length as u64
        };
        self.far.retain(kept, keep, budget).inspect_err(|_| self.dense.truncate(old_length))?;
        self.first_far_index = first_kept;
        Ok(())
    }

    /// Every value in the heap.
    pub fn values(&self) -> impl Iterator<Item = Word> {
        let near = self.fixed.iter().chain(&self.dense).copied();
        let far = self.far.iter().map(|(_, value)| value);
        near.chain(far).chain(self.huge.iter().map(|(_, value)| value))
    }
}
