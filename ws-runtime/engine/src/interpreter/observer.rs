//! What a profiler is told of a run.

/// Between two of these events, a run goes straight through its instructions. Each place is an
/// index into them.
#[allow(unused_variables)]
pub trait Observer {
    /// The instruction before `end` has jumped.
    #[inline(always)]
    fn jumped(&mut self, end: usize, target: usize) {}

    /// The instruction before `end` has called.
    #[inline(always)]
    fn called(&mut self, end: usize, target: usize) {}

    /// The instruction before `end` has returned.
    #[inline(always)]
    fn returned(&mut self, end: usize, target: usize) {}

    /// The cell at an address that fits a word has been written.
    #[inline(always)]
    fn wrote(&mut self, address: i64) {}

    /// The same for any other address.
    #[cfg(feature = "tools")]
    fn wrote_far(&mut self, address: num_bigint::BigInt) {}
}

/// Nobody watches.
impl Observer for () {}
