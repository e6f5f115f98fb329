//! The heap.

mod array;
mod at_hand;
mod clusters;
mod flat;
mod heap;
mod regions;
mod sparse;
mod traffic;
mod trim;

pub(crate) use at_hand::AtHand;
pub(crate) use heap::Heap;
