//! Vectors of neighbouring cells, anywhere in the heap. The two busiest are at hand.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use crate::budget::{Budget, bytes_of};
use crate::integer::{Word, small};
use crate::limits::Exceeded;

/// A region moves up one place after this many accesses that missed it there. A quiet region then
/// loses the place again far sooner than a busy one.
const MISSES_PER_TURN: u32 = 2048;

#[derive(Clone)]
struct Region {
    span: Range<i64>,
    /// Empty while the region is at hand.
    cells: Vec<Word>,
}

/// A region at hand.
#[derive(Clone)]
pub(super) struct Window {
    /// Minus its first address: adding takes one instruction fewer than subtracting.
    shift: Word,
    cells: Vec<Word>,
    /// Its place among all regions.
    index: Option<usize>,
    misses: u32,
}

#[derive(Clone)]
pub(super) struct Regions {
    pub first: Window,
    pub second: Window,
    /// In rising order, and apart.
    all: Vec<Region>,
}

impl Window {
    const EMPTY: Self = Self { shift: Word::ZERO, cells: Vec::new(), index: None, misses: 0 };

    /// The cell, if it is here. Any word may be given.
    #[inline(always)]
    pub fn cell(&mut self, address: Word) -> Option<&mut Word> {
        let index = (address.0.wrapping_add(self.shift.0) as u64).rotate_right(1);
        let cells = self.cells.as_mut_slice();
        if index < cells.len() as u64 { Some(&mut cells[index as usize]) } else { None }
    }
}

impl Regions {
    pub fn new() -> Self {
        Self { first: Window::EMPTY, second: Window::EMPTY, all: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub fn span(&self, index: usize) -> Option<Range<i64>> {
        self.all.get(index).map(|region| region.span.clone())
    }

    pub fn cells_of(&self, index: usize) -> &[Word] {
        let window =
            [&self.first, &self.second].into_iter().find(|window| window.index == Some(index));
        window.map_or(&self.all[index].cells, |window| &window.cells)
    }

    pub fn cells_mut(&mut self, index: usize) -> &mut Vec<Word> {
        let window = [&mut self.first, &mut self.second]
            .into_iter()
            .find(|window| window.index == Some(index));
        window.map_or(&mut self.all[index].cells, |window| &mut window.cells)
    }

    /// The index of the first region that ends after `address`.
    #[inline]
    pub fn search(&self, address: i64) -> usize {
        self.all.partition_point(|region| region.span.end <= address)
    }

    /// Whether `address` is among the regions, or at most `margin` beyond the outermost.
    #[inline]
    pub fn is_near(&self, address: i64, margin: i64) -> bool {
        let ends = self.all.first().zip(self.all.last());
        ends.is_some_and(|(first, last)| {
            (first.span.start - margin..last.span.end + margin).contains(&address)
        })
    }

    pub fn get(&self, address: i64) -> Option<Word> {
        let index = self.search(address);
        let span = self.span(index).filter(|span| span.start <= address)?;
        Some(self.cells_of(index)[(address - span.start) as usize])
    }

    /// The cell, if the second window has it and is not due to move up.
    #[inline(always)]
    pub fn recent(&mut self, address: Word) -> Option<&mut Word> {
        let cell = self.second.cell(address).filter(|_| self.first.misses < MISSES_PER_TURN)?;
        self.first.misses += 1;
        Some(cell)
    }

    /// The cell, if any region has it.
    #[inline]
    pub fn find(&mut self, address: i64) -> Option<&mut Word> {
        let index = self.search(address);
        let start = self.span(index).filter(|span| span.start <= address)?.start;
        if self.second.index == Some(index) || self.first.index.is_none() {
            self.take_up(index);
        } else if self.first.index != Some(index) {
            self.second.misses += 1;
            if self.second.misses < MISSES_PER_TURN && self.second.index.is_some() {
                return self.all[index].cells.get_mut((address - start) as usize);
            }
            put_down(&mut self.second, &mut self.all);
            self.second = lend(&mut self.all, index);
            return self.second.cell(small(address));
        }
        self.first.cell(small(address))
    }

    /// Makes a region the first, and the first the second.
    fn take_up(&mut self, index: usize) {
        if self.first.index != Some(index) {
            put_down(&mut self.second, &mut self.all);
            self.second = mem::replace(&mut self.first, lend(&mut self.all, index));
            self.second.misses = 0;
        }
    }

    fn put_both_down(&mut self) {
        put_down(&mut self.first, &mut self.all);
        put_down(&mut self.second, &mut self.all);
    }

    /// Lengthens a region at hand by one cell, if `address` is next and nothing is in the way.
    #[inline]
    pub fn append(&mut self, address: i64, value: Word) -> bool {
        for Window { cells, index, .. } in [&mut self.first, &mut self.second] {
            if let &mut Some(index) = index
                && self.all[index].span.end == address
                && cells.len() < cells.capacity()
                && self.all.get(index + 1).is_none_or(|next| address + 1 < next.span.start)
            {
                self.all[index].span.end += 1;
                cells.push(value);
                return true;
            }
        }
        false
    }

    /// Makes one region of `span`, which replaces those at `inside`.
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
            self.put_both_down();
            self.all.insert(first, Region { span: span.start..span.start, cells });
        } else if inside.len() > 1 {
            self.put_both_down();
        }
        if self.first.index.is_none() {
            self.first = lend(&mut self.all, first);
        }
        let shift = (self.all[first].span.start - span.start) as usize;
        let cells = self.cells_mut(first);
        budget.reserve(cells, length)?;
        let kept = cells.len();
        cells.resize(length, Word::ZERO);
        if shift > 0 {
            cells.copy_within(..kept, shift);
            cells[..shift].fill(Word::ZERO);
        }
        for absorbed in self.all.drain(first + 1..inside.end.max(first + 1)) {
            let start = (absorbed.span.start - span.start) as usize;
            self.first.cells[start..][..absorbed.cells.len()].copy_from_slice(&absorbed.cells);
            budget.release(bytes_of::<Word>(absorbed.cells.capacity()));
        }
        for window in [&mut self.first, &mut self.second] {
            window.shift =
                if window.index == Some(first) { small(-span.start) } else { window.shift };
        }
        self.all[first].span = span;
        Ok((length - if shift > 0 { 0 } else { kept }) as u64)
    }

    /// Drops a region of one cell, if there is one, and gives its address and value.
    pub fn take_lone_cell(&mut self, budget: &mut Budget) -> Option<(i64, Word)> {
        let index = self.all.iter().position(|region| region.span.end - region.span.start == 1)?;
        self.put_both_down();
        let Region { span, cells } = self.all.remove(index);
        budget.release(bytes_of::<Word>(cells.capacity()));
        Some((span.start, cells[0]))
    }

    /// Gives back the cells at either end of each region that hold 0, and all spare capacity.
    pub fn trim(&mut self, budget: &mut Budget) {
        self.put_both_down();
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
    }

    fn vectors(&self) -> impl Iterator<Item = &Vec<Word>> {
        [&self.first.cells, &self.second.cells]
            .into_iter()
            .chain(self.all.iter().map(|region| &region.cells))
    }

    pub fn values(&self) -> impl Iterator<Item = Word> {
        self.vectors().flatten().copied()
    }

    pub fn bytes(&self) -> u64 {
        bytes_of::<Word>(self.vectors().map(Vec::capacity).sum())
            + bytes_of::<Region>(self.all.capacity())
    }
}

fn lend(all: &mut [Region], index: usize) -> Window {
    let Region { span, cells } = &mut all[index];
    Window { shift: small(-span.start), cells: mem::take(cells), index: Some(index), misses: 0 }
}

fn put_down(window: &mut Window, all: &mut [Region]) {
    if let Window { cells, index: Some(index), .. } = mem::replace(window, Window::EMPTY) {
        all[index].cells = cells;
    }
}
