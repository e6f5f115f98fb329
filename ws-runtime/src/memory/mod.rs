//! The heap.

mod clusters;
mod heap;
mod regions;
mod sparse;

pub(crate) use heap::Heap;
