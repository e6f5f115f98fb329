//! Chooses the cells that the runtime keeps where one load reaches them.

use crate::ir::Inst;
use crate::layout::Layout;

/// The runtime keeps this many cells below the origin, and up to this many from it.
const BELOW: i64 = 64;
const MOST_ABOVE: i64 = 256;

#[derive(Clone, Copy)]
pub struct FixedCells {
    pub origin: i64,
    pub count: i64,
}

impl FixedCells {
    /// The stretch with the most constant addresses of code that repeats. It ends at the last of
    /// them, because a computed address finds a fixed cell only on its second try.
    pub fn choose(layout: &Layout) -> Self {
        let blocks = layout.parts.iter().flat_map(|part| &part.code.blocks);
        let insts = blocks.filter(|block| block.repeats).flat_map(|block| &block.insts);
        let mut addresses: Vec<i64> = insts
            .filter_map(Inst::constant_address)
            .filter(|address| address.abs() < 1 << 60)
            .collect();
        addresses.sort_unstable();
        let below = |bound: i64| addresses.partition_point(|&address| address < bound);
        let covered = |origin: i64| below(origin + MOST_ABOVE) - below(origin - BELOW);
        let best = addresses
            .iter()
            .rev()
            .map(|first| first + BELOW)
            .chain([0])
            .max_by_key(|&origin| covered(origin));
        let origin = best.unwrap_or(0);
        let last = addresses[..below(origin + MOST_ABOVE)].last();
        Self { origin, count: last.map_or(0, |last| (last + 1 - origin).max(0)) }
    }

    /// Where an instruction's cell is, if it is one of them.
    pub fn offset(self, inst: &Inst) -> Option<i64> {
        Some(inst.constant_address()? - self.origin)
            .filter(|offset| (-BELOW..self.count).contains(offset))
    }
}
