//! Ctrl-C, for the commands that answer it themselves.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A second Ctrl-C, before the first is answered, ends the process as usual. Without the
    /// handlers the first one does, which is no reason not to start.
    pub fn catch() -> Self {
        let is_raised = Arc::new(AtomicBool::new(false));
        let _ = flag::register_conditional_default(SIGINT, Arc::clone(&is_raised));
        let _ = flag::register(SIGINT, Arc::clone(&is_raised));
        Self(is_raised)
    }

    /// Whether there has been one since the last time.
    pub fn take(&self) -> bool {
        self.0.load(Ordering::Relaxed) && self.0.swap(false, Ordering::Relaxed)
    }
}
