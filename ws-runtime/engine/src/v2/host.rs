//! Calls to the host. Each stops the run, as a read that must wait does.

use super::{Cpu, Reason, Step, Stop, Word};

/// The name of a host call, and how many items it takes and leaves.
pub type Import = (&'static str, usize, usize);

/// A call that the host has not answered.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub import: u32,
    /// The results go to the stack in memory.
    pub uses_stack: bool,
}

impl Cpu {
    /// Stops, for the host to answer. The results are there when the function goes on.
    #[inline]
    pub fn call_host<const N: usize>(
        &mut self,
        import: u32,
        arguments: &[Word],
    ) -> Step<[Word; N]> {
        self.state.held.clear();
        self.state.held.extend_from_slice(arguments);
        self.reason = Reason::Host(Request { import, uses_stack: false });
        Err(Stop)
    }
}
