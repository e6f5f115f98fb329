//! The heap.

mod clusters;
mod flat;
mod heap;
mod regions;
mod sparse;
mod traffic;
mod trim;

pub(crate) use heap::Heap;
