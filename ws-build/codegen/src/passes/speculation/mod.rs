//! Copies a region of a function for the case that its integers are short and its cells at hand.
//!
//! The copy tests what it supposes. When a test fails it *retreats*: it gives the original's
//! variables their values, and jumps into the original. So a wrong guess costs only time.
//!
//! [`region`] cuts the original into the segments that a retreat leads to, and [`doubles`] finds the
//! values that need two words. [`copier`] makes the copy's flow, and [`operations`] its arithmetic.

mod bounds;
mod copier;
mod doubles;
mod operations;
mod region;

pub use doubles::double_stretches;
pub use region::{Region, Roles};

use super::{check_elimination, edit, if_conversion, range_folding, tidy};
use crate::ir::{Context, FixedCells, Function, Types};
use crate::tuning::Threshold;
use copier::Surroundings;

/// The most weight that is copied in one function, as each copy costs compile time.
const MOST_COPIED: Threshold = Threshold::new(400, 16);
/// How deeply the branches of a copy may lie in each other, and still become selections.
const CONVERTED_DEPTH: usize = 2;

/// Copies the regions that `cut` makes. Says whether there was any that could be copied.
pub fn copy(
    function: &mut Function,
    context: &mut Context,
    fixed: FixedCells,
    cut: impl FnOnce(&mut Function, Roles) -> Vec<Region>,
) -> bool {
    let (roles, mut draft) = (Roles { constants: &context.constants, fixed }, function.clone());
    let mut regions = cut(&mut draft, roles);
    let mut allowance = context.tuning.of(MOST_COPIED);
    regions.retain(|region| {
        allowance.checked_sub(region.weight()).map(|left| allowance = left).is_some()
    });
    if regions.is_empty() {
        return false;
    }
    let mut is_inside = draft.var_table(false);
    for region in &regions {
        region.definitions(&draft).for_each(|var| is_inside[var] = true);
    }
    let (types, live_in) = (Types::new(&draft), edit::live_in(&draft, |var| is_inside[var]));
    let around = Surroundings { roles, types, live_in, cell_bounds: context.cell_bounds };
    let copied = regions.iter().filter(|region| copier::install(&mut draft, region, &around));
    if copied.count() == 0 {
        return false;
    }
    *function = draft;
    (context.fixed_cells, context.carries_cells) = (Some(fixed), true);
    edit::repair(function);
    tidy::run(function, context);
    range_folding::run(function, context);
    _ = (0..CONVERTED_DEPTH).all(|_| if_conversion::run(function, context));
    check_elimination::run(function, context);
    true
}
