//! Stopping a run from another thread.

use alloc::sync::Arc;
use core::sync::atomic::{AtomicBool, Ordering};

/// Stops a machine or a [`Run`](crate::Run) from any thread.
#[derive(Clone, Debug)]
pub struct CancelHandle(Arc<AtomicBool>);

impl CancelHandle {
    pub(crate) fn new() -> Self {
        Self(Arc::default())
    }

    /// Ends the current run with [`Cancelled`](crate::ErrorKind::Cancelled), or the next run if
    /// the machine is idle. The run after that is not affected.
    ///
    /// A read or write that blocks, or one operation on large integers, finishes first.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether there is a request, which this call uses up.
    #[inline]
    pub(crate) fn take_request(&self) -> bool {
        self.0.load(Ordering::Relaxed) && self.0.swap(false, Ordering::Relaxed)
    }
}
