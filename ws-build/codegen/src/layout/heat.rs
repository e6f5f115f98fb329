//! All blocks that may run many times have their operations inlined, as no guess at the hottest of
//! them holds for every program. The rest call out of line, which saves rustc its time.

use crate::analysis::{PerBlock, cost};
use crate::ir::Module;
use crate::tuning::Threshold;

/// With more inline code than this, each access to the heap gets less of it.
const MOST_HOT: Threshold = Threshold::new(6000, 8);

/// Whether there is so much inline code that it should be lean.
pub fn is_crowded(module: &Module, repeats: &PerBlock) -> bool {
    let blocks = module.functions.iter().flat_map(|function| &function.blocks);
    let repeating = blocks.zip(repeats.iter().flatten()).filter(|(_, repeats)| **repeats);
    let total: usize = repeating.map(|(block, _)| cost(block)).sum();
    total > module.context.tuning.of(MOST_HOT)
}
