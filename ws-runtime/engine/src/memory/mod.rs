//! The heap.

mod clusters;
mod flat;
mod heap;
mod regions;
mod sparse;
mod traffic;

pub(crate) use heap::Heap;
