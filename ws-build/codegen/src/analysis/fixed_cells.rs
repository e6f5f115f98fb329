//! Chooses the cells that the runtime keeps where one load reaches them.

use ws_code::sizes::{FIXED_BELOW as BELOW, MOST_FIXED_ABOVE};

use super::calls::PerBlock;
use crate::ir::{FixedCells, Inst, Module};
use crate::tuning::Threshold;

const MOST_ABOVE: Threshold = Threshold::new(MOST_FIXED_ABOVE as usize, 1);

/// The stretch with the most constant addresses of code that repeats. It ends at the last of them,
/// because a computed address finds a fixed cell only on its second try.
pub fn fixed_cells(module: &Module, repeats: &PerBlock) -> FixedCells {
    if let Some(chosen) = module.context.fixed_cells {
        return chosen;
    }
    let most_above = module.context.tuning.of(MOST_ABOVE) as i64;
    let blocks =
        module.functions.iter().flat_map(|function| &function.blocks).zip(repeats.iter().flatten());
    let insts = blocks.filter(|(_, repeats)| **repeats).flat_map(|(block, _)| &block.insts);
    let mut addresses: Vec<i64> = insts
        .filter_map(Inst::constant_address)
        .filter(|address| address.abs() < 1 << 60)
        .collect();
    addresses.sort_unstable();
    let below = |bound: i64| addresses.partition_point(|&address| address < bound);
    let covered = |origin: i64| below(origin + most_above) - below(origin - BELOW);
    let origins = addresses.iter().rev().map(|first| first + BELOW).chain([0]);
    let origin = origins.max_by_key(|&origin| covered(origin)).unwrap_or(0);
    let last = addresses[..below(origin + most_above)].last();
    FixedCells { origin, count: last.map_or(0, |last| (last + 1 - origin).max(0)) }
}
