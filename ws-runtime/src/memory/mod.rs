//! The heap, and the account that everything which grows is charged to.

mod budget;
mod heap;
mod sparse;

pub(crate) use budget::Budget;
pub(crate) use heap::Heap;
