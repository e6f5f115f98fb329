//! Vectors of neighbouring cells, anywhere in the heap. The two busiest are at hand.
//!
//! A cell holds the bits of a word, as only plain integers can be allocated as zeros.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use crate::budget::{Budget, bytes_of};
use crate::integer::{Word, small};
use crate::limits::Exceeded;

/// A region moves up one place after this many accesses that missed it there. A quiet region then
/// loses the place again far sooner than a busy one.
pub(super) const MISSES_PER_TURN: u32 = 2048;

/// The cells in a page of memory.
const PAGE: usize = 512;

struct Region {
    span: Range<i64>,
    /// It was made as one flat vector, so most of it may never have been written.
    is_flat: bool,
    /// Empty while the region is at hand.
    cells: Vec<i64>,
}

/// A region at hand.
pub(super) struct Window {
    /// Minus its first address: adding takes one instruction fewer than subtracting.
    pub shift: Word,
    pub cells: Vec<i64>,
    /// Its place among all regions.
    index: Option<usize>,
    pub misses: u32,
}

pub(super) struct Regions {
    pub first: Window,
    pub second: Window,
    /// In rising order, and apart.
    all: Vec<Region>,
    /// The accesses that the second window has served, until the heap takes note of them.
    pub unreported_misses: u32,
}

impl Window {
    const EMPTY: Self = Self { shift: Word::ZERO, cells: Vec::new(), index: None, misses: 0 };

    /// The cell, if it is here. Any word may be given.
    #[inline(always)]
    pub fn cell(&mut self, address: Word) -> Option<&mut i64> {
        let index = address.plus(self.shift).index();
        let cells = self.cells.as_mut_slice();
        if index < cells.len() as u64 { Some(&mut cells[index as usize]) } else { None }
    }
}

impl Regions {
    pub fn new() -> Self {
        Self { first: Window::EMPTY, second: Window::EMPTY, all: Vec::new(), unreported_misses: 0 }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub fn span(&self, index: usize) -> Option<Range<i64>> {
        self.all.get(index).map(|region| region.span.clone())
    }

    pub fn cells_of(&self, index: usize) -> &[i64] {
        let window =
            [&self.first, &self.second].into_iter().find(|window| window.index == Some(index));
        window.map_or(&self.all[index].cells, |window| &window.cells)
    }

    pub fn cells_mut(&mut self, index: usize) -> &mut Vec<i64> {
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
        let ([first, .., last] | [first @ last]) = &self.all[..] else { return false };
        (first.span.start - margin..last.span.end + margin).contains(&address)
    }

    pub fn get(&self, address: i64) -> Option<Word> {
        let index = self.search(address);
        let span = self.span(index).filter(|span| span.start <= address)?;
        Some(Word(self.cells_of(index)[(address - span.start) as usize]))
    }

    /// The cell, if the second window has it and is not due to move up.
    #[inline(always)]
    pub fn recent(&mut self, address: Word) -> Option<&mut i64> {
        let cell = self.second.cell(address).filter(|_| self.first.misses < MISSES_PER_TURN)?;
        self.first.misses += 1;
        Some(cell)
    }

    /// The cell, if any region has it.
    #[inline]
    pub fn find(&mut self, address: i64) -> Option<&mut i64> {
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
            self.unreported_misses = self.first.misses;
            put_down(&mut self.second, &mut self.all);
            self.second = mem::replace(&mut self.first, lend(&mut self.all, index));
            self.second.misses = 0;
        }
    }

    fn put_both_down(&mut self) {
        put_down(&mut self.first, &mut self.all);
        put_down(&mut self.second, &mut self.all);
    }

    /// Lengthens a region at hand by up to a page, if `address` is next and its vector has the room.
    /// It stops short of `ceiling`, and leaves the joining of two regions to [`Self::cover`].
    #[inline]
    pub fn append(&mut self, address: i64, value: Word, ceiling: i64) -> bool {
        for Window { cells, index, .. } in [&mut self.first, &mut self.second] {
            let Some(index) = index.filter(|&index| self.all[index].span.end == address) else {
                continue;
            };
            let end =
                self.all.get(index + 1).map_or(ceiling, |next| ceiling.min(next.span.start - 1));
            let added = (end - address).min((cells.capacity() - cells.len()).min(PAGE) as i64);
            if added > 0 {
                self.all[index].span.end += added;
                cells.push(value.0);
                cells.resize(cells.len() + added as usize - 1, 0);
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
            self.all.insert(first, Region { span: span.start..span.start, is_flat: false, cells });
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
        cells.resize(length, 0);
        if shift > 0 {
            cells.copy_within(..kept, shift);
            cells[..shift].fill(0);
        }
        self.all[first].is_flat =
            self.all[first..inside.end.max(first + 1)].iter().any(|one| one.is_flat);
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

    /// The indices of the regions that have an address in `span`.
    pub fn overlapping(&self, span: &Range<i64>) -> Range<usize> {
        self.search(span.start)..self.all.partition_point(|region| region.span.start < span.end)
    }

    pub fn is_flat(&self, index: usize) -> bool {
        self.all[index].is_flat
    }

    pub fn flat_cells_outside(&self, indices: &Range<usize>) -> u64 {
        let others = self.all[..indices.start].iter().chain(&self.all[indices.end..]);
        others.filter(|one| one.is_flat).map(|one| (one.span.end - one.span.start) as u64).sum()
    }

    /// Makes the first window of `span`, in place of the regions inside it, and gives its cells.
    /// It touches no page that holds only zeros.
    pub fn flatten(
        &mut self,
        span: Range<i64>,
        budget: &mut Budget,
    ) -> Result<&mut [i64], Exceeded> {
        let (length, inside) = ((span.end - span.start) as usize, self.overlapping(&span));
        let count = self.all.len() + 1;
        budget.reserve(&mut self.all, count)?;
        budget.check(bytes_of::<Word>(length))?;
        let mut cells = bytemuck::try_zeroed_vec(length).map_err(|()| Exceeded::SystemMemory)?;
        budget.record(bytes_of::<Word>(cells.capacity()));
        self.put_both_down();
        for absorbed in self.all.drain(inside.clone()) {
            copy_written(
                &absorbed.cells,
                &mut cells[(absorbed.span.start - span.start) as usize..],
            );
            budget.release(bytes_of::<Word>(absorbed.cells.capacity()));
        }
        self.all.insert(inside.start, Region { span, is_flat: true, cells });
        self.first = lend(&mut self.all, inside.start);
        Ok(&mut self.first.cells)
    }

    /// Replaces a region with those of `spans`, which are inside it and rise. Gives its vector,
    /// which is no longer charged for, with only the cells that have gone to none of them.
    pub fn carve(
        &mut self,
        index: usize,
        spans: &[Range<i64>],
        budget: &mut Budget,
    ) -> Result<Vec<i64>, Exceeded> {
        let count = self.all.len() + spans.len();
        budget.reserve(&mut self.all, count)?;
        budget.check(
            spans.iter().map(|span| bytes_of::<Word>((span.end - span.start) as usize)).sum(),
        )?;
        let mut pieces = Vec::new();
        for span in spans {
            let cells = bytemuck::try_zeroed_vec((span.end - span.start) as usize);
            let cells = cells.map_err(|()| Exceeded::SystemMemory)?;
            pieces.push(Region { span: span.clone(), is_flat: false, cells });
        }
        self.put_both_down();
        let mut whole = self.all.remove(index);
        budget.release(bytes_of::<Word>(whole.cells.capacity()));
        for Region { span, cells, .. } in &mut pieces {
            let (start, length) = ((span.start - whole.span.start) as usize, cells.len());
            cells.swap_with_slice(&mut whole.cells[start..][..length]);
            budget.record(bytes_of::<Word>(cells.capacity()));
        }
        self.all.splice(index..index, pieces);
        Ok(whole.cells)
    }

    /// Leaves a region `length` cells, and makes the others a region after it.
    pub fn split(
        &mut self,
        index: usize,
        length: usize,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        let (mut cells, count) = (Vec::new(), self.all.len() + 1);
        budget.reserve(&mut self.all, count)?;
        self.put_both_down();
        let lower = &mut self.all[index];
        budget.reserve(&mut cells, lower.cells.len() - length)?;
        cells.extend(lower.cells.drain(length..));
        budget.shrink(&mut lower.cells);
        let span = lower.span.start + length as i64..lower.span.end;
        lower.span.end = span.start;
        self.all.insert(index + 1, Region { span, is_flat: false, cells });
        Ok(())
    }

    /// Drops a region of one cell, if there is one, and gives its address and value.
    pub fn take_lone_cell(&mut self, budget: &mut Budget) -> Option<(i64, Word)> {
        let index = self.all.iter().position(|region| region.span.end - region.span.start == 1)?;
        self.put_both_down();
        let Region { span, cells, .. } = self.all.remove(index);
        budget.release(bytes_of::<Word>(cells.capacity()));
        Some((span.start, Word(cells[0])))
    }

    /// Gives back the cells at either end of each region that hold 0, and all spare capacity.
    pub fn trim(&mut self, budget: &mut Budget) {
        self.put_both_down();
        self.all.retain_mut(|Region { span, cells, .. }| {
            let is_set = |cell: &i64| *cell != 0;
            cells.truncate(cells.iter().rposition(is_set).map_or(0, |last| last + 1));
            let leading = cells.iter().position(is_set).unwrap_or(0);
            cells.drain(..leading);
            budget.shrink(cells);
            span.start += leading as i64;
            span.end = span.start + cells.len() as i64;
            !cells.is_empty()
        });
    }

    pub fn vectors(&self) -> impl Iterator<Item = &Vec<i64>> {
        [&self.first.cells, &self.second.cells]
            .into_iter()
            .chain(self.all.iter().map(|region| &region.cells))
    }

    pub fn cell_count(&self) -> usize {
        self.vectors().map(Vec::len).sum()
    }

    pub fn bytes(&self) -> u64 {
        bytes_of::<Word>(self.vectors().map(Vec::capacity).sum())
            + bytes_of::<Region>(self.all.capacity())
    }
}

/// A copy leaves untouched the pages that hold only zeros.
impl Clone for Regions {
    fn clone(&self) -> Self {
        let copied = |cells: &Vec<i64>| {
            let mut copy = alloc::vec![0; cells.capacity()];
            copy.truncate(cells.len());
            copy_written(cells, &mut copy);
            copy
        };
        let window = |window: &Window| Window { cells: copied(&window.cells), ..*window };
        let region = |region: &Region| Region {
            span: region.span.clone(),
            is_flat: region.is_flat,
            cells: copied(&region.cells),
        };
        let mut all = Vec::with_capacity(self.all.capacity());
        all.extend(self.all.iter().map(region));
        Self {
            first: window(&self.first),
            second: window(&self.second),
            all,
            unreported_misses: self.unreported_misses,
        }
    }
}

fn is_blank(cells: &[i64]) -> bool {
    cells.iter().fold(0, |all, bits| all | bits) == 0
}

/// Copies to the start of `zeros`.
fn copy_written(cells: &[i64], zeros: &mut [i64]) {
    for (page, copy) in cells.chunks(PAGE).zip(zeros.chunks_mut(PAGE)) {
        if !is_blank(page) {
            copy[..page.len()].copy_from_slice(page);
        }
    }
}

/// The address and the bits of each cell that is not 0, where the first has the address `start`.
pub(super) fn used_cells(start: i64, cells: &[i64]) -> impl Iterator<Item = (i64, i64)> {
    let pages = (start..).step_by(PAGE).zip(cells.chunks(PAGE)).filter(|(_, page)| !is_blank(page));
    pages.flat_map(|(first, page)| (first..).zip(page.iter().copied())).filter(|cell| cell.1 != 0)
}

fn lend(all: &mut [Region], index: usize) -> Window {
    let Region { span, cells, .. } = &mut all[index];
    Window { shift: small(-span.start), cells: mem::take(cells), index: Some(index), misses: 0 }
}

fn put_down(window: &mut Window, all: &mut [Region]) {
    if let Window { cells, index: Some(index), .. } = mem::replace(window, Window::EMPTY) {
        all[index].cells = cells;
    }
}
