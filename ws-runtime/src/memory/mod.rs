//! The heap, and the account that everything which grows is charged to.

mod budget;
mod clusters;
mod heap;
mod regions;
mod sparse;

pub(crate) use budget::{Budget, bytes_of};
pub(crate) use heap::Heap;
