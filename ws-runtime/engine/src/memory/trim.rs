//! Gives back the memory of cells that hold 0, wherever they lie.

use alloc::vec::Vec;
use core::ops::Range;

use super::heap::{Heap, MOST_REGIONS};
use super::regions::used_cells;
use crate::budget::{Budget, bytes_of};
use crate::integer::{Word, small};
use crate::limits::Exceeded;

/// A hashed cell takes as much as this many in a vector.
pub(super) const HASHED_WORDS: usize = 5;
/// A region is taken apart in this many pieces, so that only a short one is ever there twice.
const PIECES: usize = 64;
const SHORTEST_PIECE: usize = 64;
/// Far from the limit, the heap is trimmed only when it has grown by this much at a stroke, and
/// takes this many words for each cell that is not 0.
pub(super) const LEAST_GROWTH: u64 = 16 << 20;
const EMPTIEST: u64 = 32;

impl Heap {
    pub fn trim(&mut self, budget: &mut Budget) {
        self.debt += self.bytes() / 16;
        budget.with_leeway(|budget| {
            self.take_flat_vectors_apart(0, budget);
            self.regions.trim(budget);
            self.far.retain(|_, value| value != Word::ZERO, budget);
            let cleared = self.huge.iter().filter(|&(_, value)| value == Word::ZERO);
            budget.release(cleared.map(|(address, _)| address.owned_bytes()).sum());
            self.huge.retain(|_, value| value != Word::ZERO, budget);
            (0..self.regions.len()).rev().for_each(|index| _ = self.thin_out(index, budget));
            self.regions.trim(budget);
        });
    }

    /// So a queue that moves on for ever does not first take all that the limit allows.
    #[cold]
    pub(super) fn trim_if_cleared(&mut self, budget: &mut Budget) {
        let bytes =
            self.bytes() - bytes_of::<Word>(self.regions.flat_cells_outside(&(0..0)) as usize);
        let enough = (bytes / bytes_of::<Word>(1) / EMPTIEST) as usize;
        let dense = self.regions.vectors().flat_map(|cells| used_cells(0, cells)).map(drop);
        let hashed = self.far.iter().filter(|&(_, value)| value != Word::ZERO).map(drop);
        if bytes >= LEAST_GROWTH && dense.chain(hashed).nth(enough).is_none() {
            // Otherwise a flat vector would soon cover the same empty cells.
            self.expect_scans(budget);
            self.trim(budget);
        }
    }

    /// Hashes the sparse pieces of a region, from its end down, as long as that saves a quarter.
    fn thin_out(&mut self, index: usize, budget: &mut Budget) -> Result<(), Exceeded> {
        let (cells, count) = (self.regions.cells_of(index), self.regions.len());
        let piece = cells.len().div_ceil(PIECES).max(SHORTEST_PIECE);
        // Past some number of regions, each further one would slow every search.
        let most_words = if count < 2 * MOST_REGIONS { piece } else { usize::MAX };
        let words = |&used: &usize| most_words.min(HASHED_WORDS * used);
        let mut counts = Vec::from_iter(cells.chunks(piece).map(|one| used_cells(0, one).count()));
        let mut length = cells.len();
        while counts.iter().map(words).sum::<usize>() < length / 4 * 3
            && let Some(used) = counts.pop()
        {
            self.debt += (piece / 8 + used) as u64;
            length = counts.len() * piece;
            self.regions.split(index, length, budget)?;
            if words(&used) < most_words {
                // With no room in the table, the piece stays a region.
                _ = self.take_apart(index + 1, &[], used, budget);
            }
        }
        // The dense pieces that lie side by side become one again.
        let mut lower = index;
        for _ in count..self.regions.len() {
            let (own, next) = (self.regions.span(lower), self.regions.span(lower + 1));
            match own.zip(next).filter(|(own, next)| own.end == next.start) {
                Some((own, next)) => {
                    self.regions.cover(own.start..next.end, lower..lower + 2, budget)?;
                }
                None => lower += 1,
            }
        }
        Ok(())
    }

    /// Replaces a region with those of `spans`, and hashes the other cells, which are `hashed` many.
    pub(super) fn take_apart(
        &mut self,
        index: usize,
        spans: &[Range<i64>],
        hashed: usize,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        let start = self.regions.span(index).map_or(0, |span| span.start);
        self.far.reserve(hashed, budget)?;
        let rest = self.regions.carve(index, spans, budget)?;
        used_cells(start, &rest).for_each(|(at, bits)| _ = self.far.insert(small(at), Word(bits)));
        Ok(())
    }
}
