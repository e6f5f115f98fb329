//! A cell for every integer.
//!
//! | Addresses | Where | Why |
//! |---|---|---|
//! | the program's variables | an array in the machine | a constant address costs one load |
//! | the busiest stretch | one [flat](super::flat) vector | an address costs one comparison |
//! | any other cluster of cells | a *region*: a vector that grows up or down | it takes no more than it uses |
//! | all others | hash maps | a lone cell costs a few bytes |

use alloc::vec::Vec;
use core::ops::Range;

use super::array::Array;
use super::clusters::{self, Cluster, SPARSEST_FILL};
use super::regions::{Regions, used_cells};
use super::sparse::Sparse;
use super::traffic::Traffic;
use super::trim::LEAST_GROWTH;
use crate::budget::Budget;
use crate::hint::unlikely;
use crate::integer::{Integer, Word, small};
use crate::limits::Exceeded;

/// Regions stay inside these addresses, so that one that has wrapped around finds none.
pub(super) const HORIZON: i64 = 1 << 61;
/// A write this near a region lengthens it.
const ADJOINING: i64 = 8;
/// This many regions, and this many unused cells, are granted with no evidence of a cluster.
const FREE_REGIONS: usize = 8;
const FREE_CELLS: u64 = 1 << 17;
/// With this many hashed cells, the next write is unlikely to start a cluster.
const SCATTERED: usize = 300;
pub(super) const MOST_REGIONS: usize = 1024;

#[derive(Clone)]
pub(crate) struct Heap {
    pub array: Array,
    pub(super) regions: Regions,
    pub(super) traffic: Traffic,
    /// Cells with a small address that nothing else covers.
    pub(super) far: Sparse<Word>,
    pub(super) huge: Sparse<Integer>,
    /// No address in `huge` has ever had more bits.
    longest_address: u64,
    /// How many of the free cells have been granted.
    granted: u64,
    /// The next search for clusters waits until `far` has this many cells.
    review_at: usize,
    /// This many attempts to grow downwards are refused unseen, as each counts a region's cells.
    doubt: usize,
    /// Fuel for the moving and searching done so far, which the owner collects.
    pub debt: u64,
}

impl Heap {
    /// The array takes the addresses from 64 below `origin` to `count` above it.
    pub fn new(origin: i64, count: u32) -> Self {
        Self {
            array: Array::new(origin, count),
            regions: Regions::new(),
            traffic: Traffic::NONE,
            far: Sparse::new(),
            huge: Sparse::new(),
            longest_address: 0,
            granted: 0,
            review_at: 0,
            doubt: 0,
            debt: 0,
        }
    }

    /// The cell, if the busiest region has it. Any word may be given.
    #[inline(always)]
    pub fn in_first_window(&mut self, address: Word) -> Option<&mut i64> {
        self.regions.first.cell(address)
    }

    /// The cell, if the busiest region or the array has it. The hottest code asks the two itself,
    /// as joining their answers takes an instruction.
    #[inline(always)]
    pub fn near(&mut self, address: Word) -> Option<&mut i64> {
        if self.in_first_window(address).is_some() {
            return self.in_first_window(address);
        }
        unlikely();
        self.array.cell(address)
    }

    /// The cell, if one of the two busiest regions has it. Any word may be given.
    #[inline(always)]
    pub fn in_windows(&mut self, address: Word) -> Option<&mut i64> {
        match self.regions.first.cell(address) {
            None => self.regions.second.cell(address),
            found => found,
        }
    }

    /// The cell, if either of those or the array has it. This leaves no trace, so the interpreter
    /// can ask as often as it likes, and a run still takes the same course whatever its slices are.
    #[inline(always)]
    pub fn at_hand(&mut self, address: Word) -> Option<&mut i64> {
        if self.in_first_window(address).is_some() {
            return self.in_first_window(address);
        }
        unlikely();
        if self.in_windows(address).is_some() {
            self.in_windows(address)
        } else {
            self.array.cell(address)
        }
    }

    /// The cell, if [`Self::near`] or the second busiest region has it.
    #[inline(always)]
    pub fn handy(&mut self, address: Word) -> Option<&mut i64> {
        // Asked twice, as the borrow checker refuses to keep the first answer. It compiles to once.
        if self.near(address).is_some() { self.near(address) } else { self.regions.recent(address) }
    }

    /// Cells in a row, if the array or one region has them all.
    pub fn row(&mut self, first: i64, count: usize) -> Option<&mut [i64]> {
        let (span, cells) = if self.array.span().contains(&first) {
            (self.array.span(), &mut self.array.cells[..])
        } else {
            let index = self.regions.search(first);
            (self.regions.span(index)?, &mut self.regions.cells_mut(index)[..])
        };
        let start = usize::try_from(first.checked_sub(span.start)?).ok()?;
        cells[..(span.end - span.start) as usize].get_mut(start..start.checked_add(count)?)
    }

    /// Whether an address that [`Self::near`] does not have is too far from every region to join one.
    #[inline(always)]
    fn is_lone(&self, address: Word) -> bool {
        self.far.len() >= SCATTERED && !self.regions.is_near(address.value(), FREE_CELLS as i64)
    }

    /// Reads a lone cell and gives the fuel for that, unless the miss is one to look at.
    #[inline(always)]
    pub fn get_lone(&mut self, address: Word) -> Option<(Word, u64)> {
        (self.is_lone(address) && self.traffic.countdown > 0).then(|| {
            self.traffic.countdown -= 1;
            (self.far.get(&address).unwrap_or(Word::ZERO), self.search_cost())
        })
    }

    /// Writes a lone cell and gives the fuel for that, unless the miss, the table or a review needs
    /// care.
    #[inline(always)]
    pub fn set_lone(&mut self, address: Word, value: Word) -> Option<u64> {
        let is_routine = self.is_lone(address)
            && self.traffic.countdown > 0
            && self.far.room() > 0
            && !(self.far.len() + 1).is_multiple_of(self.review_period());
        is_routine.then(|| {
            self.traffic.countdown -= 1;
            self.far.insert(address, value);
            self.search_cost()
        })
    }

    #[inline(always)]
    fn review_period(&self) -> usize {
        if self.far.len() < 4096 { 16 } else { 1024 }
    }

    /// Reads a cell that [`Self::near`] does not have.
    #[inline]
    pub fn get_far(&mut self, address: Word, budget: &mut Budget) -> Word {
        self.note_miss(address.value(), budget);
        if let Some(cell) = self.regions.find(address.value()) {
            return Word(*cell);
        }
        self.debt += self.search_cost();
        self.far.get(&address).unwrap_or(Word::ZERO)
    }

    /// A table that outgrows the processor's caches makes each search wait for memory.
    #[inline]
    fn search_cost(&self) -> u64 {
        if self.far.len() > 1 << 16 { 6 } else { 0 }
    }

    /// Each cell that is not 0, in no order.
    pub fn used(&self) -> impl Iterator<Item = Integer> {
        let regions = (0..)
            .map_while(|index| Some(self.regions.span(index)?.zip(self.regions.cells_of(index))));
        let dense = self.array.span().zip(&self.array.cells).chain(regions.flatten());
        let dense = dense.filter(|(_, value)| **value != 0).map(|(address, _)| address);
        let far =
            self.far.iter().filter(|(_, value)| value.0 != 0).map(|(address, _)| address.value());
        let huge =
            self.huge.iter().filter(|(_, value)| value.0 != 0).map(|(address, _)| address.clone());
        dense.chain(far).map(|address| Integer::Wide(address.into())).chain(huge)
    }

    /// Whether no cell has been written at this address, or at any that is an offset from it.
    pub fn is_beyond_all(&self, address: &Integer) -> bool {
        address.bits() > self.longest_address.max(u64::BITS.into()) + 1
    }

    pub fn get(&self, address: &Integer) -> Word {
        let Some(word) = address.to_small() else {
            return self.huge.get(address).unwrap_or(Word::ZERO);
        };
        if self.array.span().contains(&word.value()) {
            return Word(self.array.cells[(word.value() - self.array.span().start) as usize]);
        }
        self.regions.get(word.value()).or_else(|| self.far.get(&word)).unwrap_or(Word::ZERO)
    }

    pub fn set(
        &mut self,
        address: &Integer,
        value: Word,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        if let Some(word) = address.to_small() {
            return match self.near(word) {
                Some(cell) => {
                    *cell = value.0;
                    Ok(())
                }
                None => self.set_far(word, value, budget),
            };
        }
        if let Some(cell) = self.huge.get_mut(address) {
            *cell = value;
            return Ok(());
        }
        budget.charge(address.owned_bytes())?;
        self.longest_address = self.longest_address.max(address.bits());
        let inserted = self.huge.set(address.clone(), value, budget);
        inserted.map(drop).inspect_err(|_| budget.release(address.owned_bytes()))
    }

    /// Writes a cell that [`Self::near`] does not have.
    #[inline]
    pub fn set_far(
        &mut self,
        word: Word,
        value: Word,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        let address = word.value();
        let array = self.array.span().start;
        let ceiling = if address < array { array } else { HORIZON };
        if self.far.len() == 0 && self.regions.append(address, value, ceiling) {
            return Ok(());
        }
        self.note_miss(address, budget);
        let used = budget.used();
        if self.is_lone(word)
            || (self.regions.find(address).is_none() && !self.extend_to(address, budget))
        {
            self.debt += self.search_cost();
            if self.far.set(word, value, budget)? {
                self.note_hashed(address, budget)?;
            }
        } else if let Some(cell) = self.regions.find(address) {
            *cell = value.0;
        }
        // Zeros that are written to new cells are an array that is yet to be used.
        if budget.used() >= used + LEAST_GROWTH && value != Word::ZERO {
            self.trim_if_cleared(budget);
        }
        Ok(())
    }

    /// Makes a region cover `address`, if one is near it and that can be afforded.
    fn extend_to(&mut self, address: i64, budget: &mut Budget) -> bool {
        if !(-HORIZON..HORIZON).contains(&address) {
            return false;
        }
        let (next, fixed) = (self.regions.search(address), self.array.span());
        let side = if address < fixed.start { -HORIZON..fixed.start } else { fixed.end..HORIZON };
        let on_this_side =
            |index| self.regions.span(index).filter(|span| side.contains(&span.start));
        let (below, above) = (on_this_side(next.wrapping_sub(1)), on_this_side(next));
        let floor = below.as_ref().map_or(side.start, |below| below.end);

        if let Some(below) = below.filter(|below| self.may_bridge(address - below.end, budget)) {
            // Joining copies the upper region, which must not dwarf the one that reached it.
            let is_modest =
                |above: &Range<i64>| above.end - above.start <= 16 * (address - below.start);
            return match above.filter(|above| above.start == address + 1 && is_modest(above)) {
                Some(above) => self.cover(below.start..above.end, next - 1..next + 1, budget),
                None => self.cover(below.start..address + 1, next - 1..next, budget),
            };
        }
        if let Some(above) = above
            && let Some(start) = self.lower_start(address, next, budget)
        {
            return self.cover(start.max(floor)..above.end, next..next + 1, budget);
        }
        let is_free = self.regions.len() < FREE_REGIONS
            && self.far.len() < SCATTERED
            && budget.available() >= 1 << 16;
        is_free && self.cover(address..address + 1, next..next, budget)
    }

    /// Whether a region may take in this many cells that nobody asked for.
    fn may_bridge(&mut self, gap: i64, budget: &Budget) -> bool {
        if gap < ADJOINING {
            return true;
        }
        // Under a tight limit, unused cells must not take what the program needs.
        let allowed = FREE_CELLS.min(budget.limit() / 16 / size_of::<Word>() as u64);
        let is_granted = gap as u64 <= allowed.saturating_sub(self.granted) / 2;
        self.granted += if is_granted { gap as u64 } else { 0 };
        is_granted
    }

    /// Where the region `index` should start, if it may grow down to `address`.
    ///
    /// That moves all of its cells, so it grows by half or not at all.
    fn lower_start(&mut self, address: i64, index: usize, budget: &Budget) -> Option<i64> {
        let span = self.regions.span(index)?;
        let length = span.end - span.start;
        if !self.may_bridge(span.start - address - 1, budget) {
            return None;
        }
        if self.doubt > 0 {
            self.doubt -= 1;
            return None;
        }
        self.debt += length as u64 / 8;
        if length > 256 && length > SPARSEST_FILL * self.used_in(index) {
            self.doubt = length as usize / 64;
            return None;
        }
        Some(address.min(span.start - length / 2))
    }

    pub(super) fn used_in(&self, region: usize) -> i64 {
        used_cells(0, self.regions.cells_of(region)).count() as i64
    }

    /// Replaces the regions `inside` with one for `span`, and moves hashed cells into it.
    fn cover(&mut self, span: Range<i64>, inside: Range<usize>, budget: &mut Budget) -> bool {
        let mut gaps: Vec<Range<i64>> = Vec::new();
        if self.far.len() > 0 {
            let mut start = span.start;
            for covered in inside.clone().filter_map(|index| self.regions.span(index)) {
                gaps.push(start..covered.start);
                start = covered.end;
            }
            gaps.push(start..span.end);
        }
        let index = inside.start;
        let Ok(moved) = self.regions.cover(span.clone(), inside, budget) else { return false };
        self.debt += moved / 8;
        for address in gaps.into_iter().flatten() {
            self.debt += 1;
            if let Some(value) = self.far.remove(&small(address)) {
                self.regions.cells_mut(index)[(address - span.start) as usize] = value.0;
            }
        }
        true
    }

    #[inline]
    fn note_hashed(&mut self, address: i64, budget: &mut Budget) -> Result<(), Exceeded> {
        if self.far.len() == SCATTERED && self.far.room() >= FREE_REGIONS {
            // The regions that were granted to lone cells would only slow each search.
            for (address, value) in Vec::from_iter(
                core::iter::from_fn(|| self.regions.take_lone_cell(budget)).take(FREE_REGIONS),
            ) {
                self.far.set(small(address), value, budget)?;
            }
        }
        if self.is_review_due(address) {
            self.review(budget);
        }
        Ok(())
    }

    /// Now and then, looks whether a new hashed cell has company.
    #[inline]
    fn is_review_due(&self, address: i64) -> bool {
        const RADIUS: i64 = 32;
        let is_hashed = |&near: &i64| self.far.get(&small(near)).is_some();
        self.far.len().is_multiple_of(self.review_period())
            && self.far.len() >= self.review_at
            && (address - RADIUS..address + RADIUS).filter(is_hashed).count() > 3
    }

    /// Moves every cluster of hashed cells into a region.
    ///
    /// A review looks at every cell, so the next waits until their number has grown in proportion.
    #[cold]
    fn review(&mut self, budget: &mut Budget) {
        let mut addresses: Vec<i64> = Vec::new();
        let in_regions = (self.regions.bytes() / size_of::<Word>() as u64) as usize;
        if budget.reserve(&mut addresses, self.far.len()).is_ok() {
            let hashed = self.far.iter().map(|(address, _)| address.value());
            addresses.extend(hashed.filter(|address| (-HORIZON..HORIZON).contains(address)));
            addresses.sort_unstable();
            self.debt += (8 * addresses.len() + in_regions / 8) as u64;
            let clusters = self.clusters(&addresses);
            addresses.clear();
            budget.shrink(&mut addresses);
            for Cluster { span, .. } in clusters {
                let inside = self.regions.search(span.start)..self.regions.search(span.end);
                self.cover(span, inside, budget);
            }
            self.far.retain(|_, _| true, budget);
        }
        self.review_at = self.far.len() * 3 / 2 + in_regions / 256;
    }

    fn clusters(&self, addresses: &[i64]) -> Vec<Cluster> {
        let mut hashed =
            addresses.iter().map(|&at| Cluster { span: at..at + 1, used: 1 }).peekable();
        let region =
            |index| Some(Cluster { span: self.regions.span(index)?, used: self.used_in(index) });
        let mut regions = (0..self.regions.len()).filter_map(region).peekable();
        let in_order = core::iter::from_fn(|| {
            let next_region = regions.peek().map_or(i64::MAX, |region| region.span.start);
            hashed.next_if(|cell| cell.span.start < next_region).or_else(|| regions.next())
        });
        let most = MOST_REGIONS.saturating_sub(self.regions.len()).max(FREE_REGIONS);
        clusters::join(in_order, self.array.span().start, most)
    }

    /// Shows each large integer in the heap, and says how many cells it has looked at.
    pub fn for_each_large(&self, visit: &mut impl FnMut(Word)) -> usize {
        let vectors = self.regions.vectors().map(Vec::as_slice);
        // Most stretches hold none, which a few vector instructions show.
        let stretches = vectors.chain([&self.array.cells[..]]).flat_map(|cells| cells.chunks(32));
        for stretch in
            stretches.filter(|cells| cells.iter().fold(0, |all, bits| all | bits) & 1 != 0)
        {
            stretch
                .iter()
                .map(|&bits| Word(bits))
                .filter(|word| !word.is_small())
                .for_each(&mut *visit);
        }
        let hashed = self.far.iter().map(|cell| cell.1).chain(self.huge.iter().map(|cell| cell.1));
        hashed.filter(|word| !word.is_small()).for_each(visit);
        self.array.cells.len() + self.regions.cell_count() + self.far.len() + self.huge.len()
    }

    /// All that it has been charged for.
    pub(super) fn bytes(&self) -> u64 {
        let addresses: u64 = self.huge.iter().map(|(address, _)| address.owned_bytes()).sum();
        self.regions.bytes() + self.far.bytes() + self.huge.bytes() + addresses
    }
}
