//! The runtime, through compiled programs.

mod abandoning;
mod arithmetic;
mod calls;
mod collection;
mod errors;
mod fast_loops;
mod fuel;
mod heap;
mod io;
mod memory;
mod pausing;
mod shortcuts;
mod stored_listing;
