//! The heap.

mod clusters;
mod flat;
mod heap;
mod regions;
mod sparse;
mod traffic;

pub(crate) use heap::Heap;
#[cfg(feature = "__command")]
pub(crate) use heap::{FIXED_ABOVE, FIXED_BELOW};
