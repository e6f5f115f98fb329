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
use crate::analysis::{MOST_PART_COST, total_cost};
use crate::ir::{Context, FixedCells, Function, Types};
use crate::tuning::{Threshold, Tuning};
use copier::Surroundings;

/// The most that copies add to the cost of a function that is cut into parts anyway.
const MOST_ADDED: Threshold = Threshold::new(1200, 160);
/// Any other grows only so far that it stays whole, as a jump between two parts of a loop would cost
/// far more than a copy saves. A frame's size is what limits a subroutine.
const MOST_WHOLE: usize = 1000;
const MOST_WHOLE_IF_ROOT: usize = 1400;
/// How deeply the branches of a copy may lie in each other, and still become selections.
const CONVERTED_DEPTH: usize = 2;

/// Copies the regions that `cut` makes. Says whether there was any that could be copied.
pub fn copy(
    function: &mut Function,
    context: &mut Context,
    fixed: FixedCells,
    is_root: bool,
    cut: impl FnOnce(&mut Function, Roles) -> Vec<Region>,
) -> bool {
    let (roles, mut draft) = (Roles { constants: &context.constants, fixed }, function.clone());
    let mut regions = cut(&mut draft, roles);
    let mut allowance = allowance(function, context.tuning, is_root);
    regions.retain(|region| {
        let is_affordable = region.cost() <= allowance;
        allowance -= if is_affordable { region.cost() } else { 0 };
        is_affordable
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

fn allowance(function: &Function, tuning: Tuning, is_root: bool) -> usize {
    let cost = total_cost(function);
    if cost > tuning.of(MOST_PART_COST) {
        return tuning.of(MOST_ADDED);
    }
    (if is_root { MOST_WHOLE_IF_ROOT } else { MOST_WHOLE }).saturating_sub(cost)
}
