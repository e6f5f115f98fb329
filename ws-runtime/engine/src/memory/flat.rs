//! Makes one flat vector of a busy stretch of the heap, so that each access there is one comparison.
//!
//! The vector is allocated as zeros, and the system gives a page of it only when that is touched.
//! It is charged in full all the same. So it stays a small share of the limit, and is taken apart
//! again when its empty stretches are in the way: of the limit, or of the collector's scan.

use alloc::vec::Vec;
use core::ops::Range;

use super::clusters::{self, Cluster};
use super::heap::{HORIZON, Heap, MOST_REGIONS};
use super::regions::used_cells;
use super::traffic::{MISSES_PER_SAMPLE, Traffic};
use super::trim::HASHED_WORDS;
use crate::budget::{Budget, bytes_of};
use crate::integer::Word;
use crate::limits::Exceeded;

/// The most cells that all flat vectors have together. Only a system with pages has them for free.
const MOST_CELLS: u64 = match (cfg!(target_family = "wasm"), cfg!(feature = "std")) {
    (true, _) => 1 << 22,
    (false, true) => 1 << 25,
    (false, false) => 1 << 14,
};
/// They take at most this share of the memory limit.
const SHARE_OF_LIMIT: u64 = 8;
/// An access that has missed the first window earns this many cells.
const CELLS_PER_MISS: u64 = 256;
/// A heap that is scanned often has no more cells in a flat vector than this for each that it uses,
/// unless the vector is short.
const SPARSEST_SCANNED: u64 = 8;
const SHORT: u64 = 4096;

impl Heap {
    /// Counts an access that the first window did not have.
    #[inline]
    pub(super) fn note_miss(&mut self, address: i64, budget: &mut Budget) {
        let misses = 1 + core::mem::take(&mut self.regions.unreported_misses);
        match self.traffic.countdown.checked_sub(misses) {
            Some(rest) => self.traffic.countdown = rest,
            None => self.sample(address, misses.max(MISSES_PER_SAMPLE).into(), budget),
        }
    }

    #[inline(never)]
    fn sample(&mut self, address: i64, misses: u64, budget: &mut Budget) {
        self.traffic.countdown = MISSES_PER_SAMPLE;
        if !self.traffic.watched.contains(&address) {
            self.traffic.outside += misses;
            if self.traffic.outside > 3 * self.traffic.inside {
                let watched = self.neighbourhood(address, budget);
                let is_scanned = self.traffic.is_scanned;
                self.traffic = Traffic { watched, is_scanned, ..Traffic::NONE };
            }
            return;
        }
        self.traffic.inside += misses;
        // An attempt reads the whole table, and may read the regions, so it waits to be paid for.
        let effort = (self.far.len() + self.regions.cell_count() / 64) as u64;
        if self.traffic.inside < self.traffic.patience.max(effort / 4) {
            return;
        }
        let span = self.span_to_flatten(address, budget);
        if span.is_some_and(|span| self.flatten(span, budget).is_ok()) {
            self.traffic.inside = 0;
        }
        let Traffic { inside, outside, patience, .. } = &mut self.traffic;
        (*outside, *patience) = (0, *inside + (*inside).min((8 * effort).max(1 << 20)));
    }

    /// The most that a flat vector with this address could cover. It never crosses the array.
    fn neighbourhood(&self, address: i64, budget: &Budget) -> Range<i64> {
        let (fixed, reach) = (self.array.span(), most_cells(budget) as i64);
        let address = address.clamp(-HORIZON + reach, HORIZON - reach);
        if (fixed.end..fixed.end + reach).contains(&address) {
            fixed.end..fixed.end + reach
        } else if (fixed.start - reach..fixed.start).contains(&address) {
            fixed.start - reach..fixed.start
        } else {
            address - reach / 2..address + reach / 2
        }
    }

    /// All that is used of the watched addresses and some room to grow, if the misses have earned it.
    fn span_to_flatten(&self, address: i64, budget: &Budget) -> Option<Range<i64>> {
        let watched = &self.traffic.watched;
        let regions = self.regions.overlapping(watched);
        let hashed = self.far.iter().map(|(address, _)| address.value());
        let hashed = hashed.filter(|address| watched.contains(address)).map(|at| at..at + 1);
        let (mut hull, mut pieces) = (address..address + 1, 0);
        for piece in regions.clone().filter_map(|index| self.regions.span(index)).chain(hashed) {
            (hull, pieces) = (hull.start.min(piece.start)..hull.end.max(piece.end), pieces + 1);
        }
        let length = (hull.end - hull.start) as u64;
        let is_dense_enough = || {
            let in_regions: i64 = regions.clone().map(|index| self.used_in(index)).sum();
            length <= SHORT.max(SPARSEST_SCANNED * (pieces + in_regions) as u64)
        };
        if pieces < 2
            || length > CELLS_PER_MISS * self.traffic.inside
            || (self.traffic.is_scanned && !is_dense_enough())
        {
            return None;
        }
        let room = length as i64 / 2;
        let start = (hull.start - room).max(watched.start).min(hull.start);
        let end = (hull.end + room).min(watched.end).max(hull.end);
        let elsewhere = self.regions.flat_cells_outside(&regions);
        let bytes = bytes_of::<Word>(usize::try_from(end - start).ok()?);
        let is_affordable = (end - start) as u64 + elsewhere <= most_cells(budget)
            && bytes <= budget.available() / 4;
        is_affordable.then_some(start..end)
    }

    fn flatten(&mut self, span: Range<i64>, budget: &mut Budget) -> Result<(), Exceeded> {
        let cells = self.regions.flatten(span.clone(), budget)?;
        self.debt += self.far.len() as u64;
        let stays_hashed = |address: &Word, value: Word| {
            let is_covered = span.contains(&address.value());
            if is_covered {
                cells[(address.value() - span.start) as usize] = value.0;
            }
            !is_covered
        };
        self.far.retain(stays_hashed, budget);
        Ok(())
    }

    /// Says that all cells will be read again and again, so that few of them should be empty.
    pub fn expect_scans(&mut self, budget: &mut Budget) {
        if !core::mem::replace(&mut self.traffic.is_scanned, true) {
            budget.with_leeway(|budget| self.take_flat_vectors_apart(2 * SHORT, budget));
        }
    }

    /// Replaces each flat vector longer than `least` with regions and hashed cells, if they take
    /// much less.
    pub(super) fn take_flat_vectors_apart(&mut self, least: u64, budget: &mut Budget) {
        for index in (0..self.regions.len()).rev() {
            let length = self.regions.cells_of(index).len() as u64;
            if self.regions.is_flat(index) && length > least {
                self.debt += length / 16;
                // The pieces exist beside the vector for a moment. If they cannot, it stays.
                let _ = self.keep_clusters(index, budget);
            }
        }
    }

    fn keep_clusters(&mut self, index: usize, budget: &mut Budget) -> Result<(), Exceeded> {
        let start = self.regions.span(index).map_or(0, |span| span.start);
        let cells = self.regions.cells_of(index);
        let lone = |(at, _): (i64, i64)| Cluster { span: at..at + 1, used: 1 };
        let clusters = clusters::join(used_cells(start, cells).map(lone), i64::MIN, MOST_REGIONS);
        let clustered: i64 = clusters.iter().map(|cluster| cluster.used).sum();
        let hashed = used_cells(start, cells).count() - clustered as usize;
        let covered: i64 = clusters.iter().map(|one| one.span.end - one.span.start).sum();
        if covered as usize + HASHED_WORDS * hashed > cells.len() / 2 {
            return Ok(());
        }
        let spans: Vec<Range<i64>> = clusters.into_iter().map(|cluster| cluster.span).collect();
        self.take_apart(index, &spans, hashed, budget)
    }
}

fn most_cells(budget: &Budget) -> u64 {
    MOST_CELLS.min(budget.limit() / SHARE_OF_LIMIT / size_of::<Word>() as u64)
}
