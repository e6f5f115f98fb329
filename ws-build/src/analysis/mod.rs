//! Facts about functions and graphs. Nothing here changes a program.

mod address;
mod calls;
mod cost;
mod dominators;
mod interval;
mod liveness;
mod loops;
mod ranges;

pub use address::{Address, Definitions};
pub use calls::CallGraph;
pub use cost::{cost, inst_cost, most_part_cost, total_cost};
pub use dominators::{Dominators, immediate_dominators};
pub use interval::Interval;
pub use liveness::live_in;
pub use loops::{enclosing_loops, innermost_loops};
pub use ranges::Ranges;
