//! What the heap has seen of the accesses that its flat vector did not serve.

use core::ops::Range;

/// One miss in this many is looked at. It is a prime, so that a loop does not keep step with it.
pub(super) const MISSES_PER_SAMPLE: u32 = 61;

/// The accesses that have missed the first window, and where they went.
#[derive(Clone)]
pub(super) struct Traffic {
    /// The misses until the next sample.
    pub countdown: u32,
    /// The addresses that might become one vector, and the misses that went there and elsewhere.
    pub watched: Range<i64>,
    pub inside: u64,
    pub outside: u64,
    /// The next attempt waits for this many misses inside.
    pub patience: u64,
    /// The heap is collected or copied again and again, and each time all its cells are read.
    pub is_scanned: bool,
}

impl Traffic {
    pub const NONE: Self = Self {
        countdown: MISSES_PER_SAMPLE,
        watched: 0..0,
        inside: 0,
        outside: 0,
        patience: 0,
        is_scanned: false,
    };
}
