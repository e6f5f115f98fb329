//! What crosses between Rust and a program: typed values, calls in both directions, and the heap.

mod heap;
mod host_call;
mod instance;
mod value;
mod write;

pub use heap::Heap;
pub(crate) use heap::Owner;
pub use host_call::{HostCall, HostError};
pub use instance::{Channel, Collected, Instance, Streams, call, instantiate};
pub use value::{IntoValue, Value, Values};
