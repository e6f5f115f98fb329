//! Vectors of neighbouring cells, anywhere in the heap. The busiest one is at hand.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::{Budget, bytes_of};
use crate::integer::{Word, small};
use crate::limits::Exceeded;

/// A region takes the place at hand after this many accesses that missed it. A quiet region then
/// loses the place again far sooner than a busy one.
const MISSES_PER_TURN: u32 = 2048;

#[derive(Clone)]
struct Region {
    span: Range<i64>,
    /// Empty while the region is at hand.
    cells: Vec<Word>,
}

#[derive(Clone)]
pub(super) struct Regions {
    /// The first address and the cells of the region at hand.
    pub base: Word,
    pub cells: Vec<Word>,
    at_hand: usize,
    /// In rising order, and apart.
    all: Vec<Region>,
    last_found: usize,
    misses: u32,
}

impl Regions {
    pub fn new() -> Self {
        let (base, cells, all) = (Word::ZERO, Vec::new(), Vec::new());
        Self { base, cells, at_hand: 0, all, last_found: 0, misses: 0 }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub fn span(&self, index: usize) -> Option<Range<i64>> {
        self.all.get(index).map(|region| region.span.clone())
    }

    pub fn cells_of(&self, index: usize) -> &[Word] {
        if index == self.at_hand { &self.cells } else { &self.all[index].cells }
    }

    /// The index of the first region that ends after `address`.
    #[inline]
    pub fn search(&self, address: i64) -> usize {
        self.all.partition_point(|region| region.span.end <= address)
    }

    pub fn get(&self, address: i64) -> Option<Word> {
        let index = self.search(address);
        let span = self.span(index).filter(|span| span.start <= address)?;
        Some(self.cells_of(index)[(address - span.start) as usize])
    }

    /// The cell, if the region that was found last has it.
    #[inline(always)]
    pub fn recent(&mut self, address: Word) -> Option<&mut Word> {
        let region = self.all.get_mut(self.last_found).filter(|_| self.misses < MISSES_PER_TURN)?;
        let index = address.minus(small(region.span.start)).index();
        let cell = region.cells.get_mut(usize::try_from(index).ok()?)?;
        self.misses += 1;
        Some(cell)
    }

    /// The cell, if any region has it.
    #[inline]
    pub fn find(&mut self, address: i64) -> Option<&mut Word> {
        let index = self.search(address);
        let start = self.span(index).filter(|span| span.start <= address)?.start;
        if index != self.at_hand {
            self.last_found = index;
            self.misses += 1;
            if self.misses >= MISSES_PER_TURN {
                self.take_up(index);
            }
        }
        let cells =
            if index == self.at_hand { &mut self.cells } else { &mut self.all[index].cells };
        cells.get_mut((address - start) as usize)
    }

    fn take_up(&mut self, index: usize) {
        self.put_down();
        (self.last_found, self.at_hand, self.misses) = (self.at_hand, index, 0);
        if let Some(region) = self.all.get_mut(index) {
            self.base = small(region.span.start);
            self.cells = mem::take(&mut region.cells);
        }
    }

    fn put_down(&mut self) {
        if !self.cells.is_empty() {
            self.all[self.at_hand].cells = mem::take(&mut self.cells);
        }
    }

    /// Lengthens the region at hand by one cell, if `address` is next and nothing is in the way.
    #[inline]
    pub fn append(&mut self, address: i64, value: Word) -> bool {
        let is_clear = self.span(self.at_hand + 1).is_none_or(|next| address + 1 < next.start);
        let has_room = self.cells.len() < self.cells.capacity();
        match self.all.get_mut(self.at_hand) {
            Some(region) if region.span.end == address && is_clear && has_room => {
                region.span.end += 1;
                self.cells.push(value);
                true
            }
            _ => false,
        }
    }

    /// Makes one region of `span`, which replaces those at `inside`, and takes it in hand.
    ///
    /// Gives the number of cells that had to be moved or cleared.
    pub fn cover(
        &mut self,
        span: Range<i64>,
        inside: Range<usize>,
        budget: &mut Budget,
    ) -> Result<u64, Exceeded> {
        let length = usize::try_from(span.end - span.start).map_err(|_| Exceeded::Memory)?;
        let first = inside.start;
        if inside.is_empty() {
            let (mut cells, count) = (Vec::new(), self.all.len() + 1);
            budget.reserve(&mut self.all, count)?;
            budget.reserve(&mut cells, length)?;
            self.put_down();
            self.all.insert(first, Region { span: span.start..span.start, cells });
        }
        self.take_up(first);
        budget.reserve(&mut self.cells, length)?;
        let (kept, shift) = (self.cells.len(), (self.all[first].span.start - span.start) as usize);
        self.cells.resize(length, Word::ZERO);
        if shift > 0 {
            self.cells[..kept + shift].rotate_right(shift);
        }
        for absorbed in self.all.drain(first + 1..inside.end.max(first + 1)) {
            let start = (absorbed.span.start - span.start) as usize;
            self.cells[start..][..absorbed.cells.len()].copy_from_slice(&absorbed.cells);
            budget.release(bytes_of::<Word>(absorbed.cells.capacity()));
        }
        (self.base, self.all[first].span) = (small(span.start), span);
        Ok((length - if shift > 0 { 0 } else { kept }) as u64)
    }

    /// Gives back the cells at either end of each region that hold 0, and all spare capacity.
    pub fn trim(&mut self, budget: &mut Budget) {
        self.put_down();
        self.all.retain_mut(|Region { span, cells }| {
            let is_set = |cell: &Word| *cell != Word::ZERO;
            cells.truncate(cells.iter().rposition(is_set).map_or(0, |last| last + 1));
            let leading = cells.iter().position(is_set).unwrap_or(0);
            cells.drain(..leading);
            budget.shrink(cells);
            span.start += leading as i64;
            span.end = span.start + cells.len() as i64;
            !cells.is_empty()
        });
        self.take_up(0);
    }

    pub fn values(&self) -> impl Iterator<Item = Word> {
        self.cells.iter().chain(self.all.iter().flat_map(|region| &region.cells)).copied()
    }

    pub fn bytes(&self) -> u64 {
        let others: usize = self.all.iter().map(|region| region.cells.capacity()).sum();
        bytes_of::<Word>(self.cells.capacity() + others) + bytes_of::<Region>(self.all.capacity())
    }
}
