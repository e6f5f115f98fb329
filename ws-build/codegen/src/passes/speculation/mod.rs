//! Copies a region of a function for the case that its integers are short and its cells at hand.
//!
//! The copy tests what it supposes. When a test fails it *retreats*: it gives the original's
//! variables their values, and jumps into the original. So a wrong guess costs only time.
//!
//! [`region`] cuts the original into the segments that a retreat leads to. [`doubles`] finds the
//! values that need two words, and [`counters`] those that cannot overflow. [`copier`] makes the
//! copy's flow, and [`operations`] its arithmetic.

mod bounds;
mod copier;
mod counters;
mod doubles;
mod holder;
mod operations;
mod region;

pub use doubles::double_stretches;
pub use region::{Region, Roles};

use super::{check_elimination, edit, if_conversion, range_folding, tidy};
use crate::ir::{Context, FixedCells, Function, Types};
use copier::Surroundings;
use doubles::Doubles;

/// How deeply the branches of a copy may lie in each other, and still become selections.
const CONVERTED_DEPTH: usize = 2;

/// Copies the regions that `cut` makes, as far as `allowance` covers their cost. Says whether there
/// was any that could be copied.
pub fn copy(
    function: &mut Function,
    context: &mut Context,
    fixed: FixedCells,
    mut allowance: usize,
    cut: impl FnOnce(&mut Function, Roles) -> Vec<Region>,
) -> bool {
    let (roles, mut draft) = (Roles { constants: &context.constants, fixed }, function.clone());
    let regions = cut(&mut draft, roles);
    // Nothing in a loop may show that its values have 64 bits, but any large constant of about that
    // length suggests it.
    let expects_doubles = context.constants.all().iter().any(|large| large.bits() <= 65);
    let mut plans = Vec::new();
    for region in &regions {
        let cost = region.cost();
        if cost > allowance {
            continue;
        }
        let doubles = Doubles::of(region, &draft);
        let may_widen = 2 * cost <= allowance;
        let wider = may_widen.then(|| doubles.wider(region, &draft, expects_doubles)).flatten();
        for doubles in [doubles].into_iter().chain(wider) {
            allowance -= cost;
            plans.push((region, doubles));
        }
    }
    if plans.is_empty() {
        return false;
    }
    let mut is_inside = draft.var_table(false);
    for (region, _) in &plans {
        region.definitions(&draft).for_each(|var| is_inside[var] = true);
    }
    let (types, live_in) = (Types::new(&draft), edit::live_in(&draft, |var| is_inside[var]));
    let around = Surroundings { roles, types, live_in, cell_bounds: context.cell_bounds };
    // Of two copies of a loop, the one that is installed last is tried first.
    let mut has_copied = false;
    for (region, doubles) in plans.iter().rev() {
        has_copied |= copier::install(&mut draft, region, doubles, &around);
    }
    if !has_copied {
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
