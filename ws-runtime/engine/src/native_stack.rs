//! Keeps the integer library within the 64 KiB of the thread's stack that a run may take.
//!
//! The library recurses on the length of an integer, and in a debug build its frames are so large
//! that one division can take most of that. Such work then gets a thread of its own. It is slow
//! enough there that starting one costs next to nothing.

/// Where on the native stack a run was entered, or 0 if nothing nests there.
#[derive(Clone, Copy, Default)]
pub(crate) struct NativeStack(pub usize);

impl NativeStack {
    /// Multiplies, divides or converts integers of up to `bits`, on a stack with room for that.
    #[cfg(all(feature = "std", debug_assertions))]
    pub fn run<T: Send>(self, bits: u64, mut work: impl FnMut() -> T + Send) -> T {
        /// What is left after the frames between the host and the driver.
        const MOST_BYTES: usize = 56 << 10;
        /// The library takes up to this for each doubling of a length past `LEAST_BITS`.
        const LEVEL_BYTES: usize = 5 << 10;
        const LEAST_BITS: u64 = 512;

        let marker = 0_u8;
        let used = self.0.saturating_sub(&raw const marker as usize);
        let needed = LEVEL_BYTES * (bits / LEAST_BITS).max(1).ilog2() as usize;
        if needed <= 2 * LEVEL_BYTES || used.saturating_add(needed) <= MOST_BYTES {
            return work();
        }
        let outcome = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(1 << 20);
            thread.spawn_scoped(scope, &mut work).map(|thread| thread.join())
        });
        match outcome {
            Ok(joined) => joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // The system has no threads, or none to spare.
            Err(_) => work(),
        }
    }

    #[cfg(not(all(feature = "std", debug_assertions)))]
    #[inline(always)]
    pub fn run<T>(self, _bits: u64, mut work: impl FnMut() -> T) -> T {
        work()
    }
}
