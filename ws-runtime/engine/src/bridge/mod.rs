//! What crosses between Rust and a program: typed values, calls in both directions, and the heap.

mod arguments;
mod contract;
mod copier;
mod heap;
mod host_call;
mod instance;
mod value;
mod write;

pub use arguments::{fit_slice, fit_text, put_slice, put_text};
pub use contract::{Buffer, Contract};
pub use heap::Heap;
pub(crate) use heap::Owner;
pub use host_call::{HostCall, HostError, copy_and_answer};
pub use instance::{
    Answer, Channel, Collected, Instance, Streams, call, call_and_copy, instantiate,
};
pub use value::{IntoValue, Value, Values};
