//! Finds the stretches of addresses that are full enough to be worth a vector.

use alloc::vec::Vec;
use core::ops::Range;

/// A vector is worth having while one cell in this many is used.
pub(super) const SPARSEST_FILL: i64 = 12;
/// A hole of this size never parts two clusters.
const NARROW_GAP: i64 = 64;
/// How many clusters back a new one may reach. This bounds the memory of the search.
const MOST_OPEN: usize = 64;
const LEAST_CELLS: i64 = 16;

#[derive(Clone)]
pub(super) struct Cluster {
    pub span: Range<i64>,
    pub used: i64,
}

/// Joins `pieces`, which rise, and gives the `most` first results of any size.
/// No result reaches across `barrier`.
pub(super) fn join(
    pieces: impl Iterator<Item = Cluster>,
    barrier: i64,
    most: usize,
) -> Vec<Cluster> {
    let (mut open, mut found): (Vec<Cluster>, Vec<Cluster>) = (Vec::new(), Vec::new());
    let is_worthwhile = |cluster: &Cluster| {
        let length = cluster.span.end - cluster.span.start;
        cluster.used >= LEAST_CELLS && length <= 2 * SPARSEST_FILL * cluster.used
    };
    for mut piece in pieces {
        while let Some(earlier) = open.pop_if(|earlier| earlier.joins(&piece, barrier)) {
            piece.span.start = earlier.span.start;
            piece.used += earlier.used;
        }
        open.push(piece);
        if open.len() == 2 * MOST_OPEN {
            found.extend(open.drain(..MOST_OPEN).filter(is_worthwhile).take(most - found.len()));
        }
    }
    found.extend(open.into_iter().filter(is_worthwhile).take(most - found.len()));
    found
}

impl Cluster {
    fn joins(&self, later: &Self, barrier: i64) -> bool {
        let gap = later.span.start - self.span.end;
        let is_parted = (self.span.start < barrier) != (later.span.start < barrier);
        !is_parted && gap <= NARROW_GAP.max(SPARSEST_FILL * self.used.min(later.used))
    }
}
