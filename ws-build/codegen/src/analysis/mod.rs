//! Facts about functions and graphs. Nothing here changes a program.

mod address;
mod calls;
mod cost;
mod dominators;
mod fixed_cells;
mod interval;
mod liveness;
mod load;
mod loops;
mod ranges;

pub use address::{Address, Definitions};
pub use calls::{CallGraph, PerBlock};
pub use cost::{MOST_PART_COST, cost, total_cost};
pub use dominators::{Dominators, immediate_dominators};
pub use fixed_cells::fixed_cells;
pub use interval::Interval;
pub use liveness::Liveness;
pub use load::Load;
pub use loops::{enclosing_loops, simple_loops};
pub use ranges::Ranges;
