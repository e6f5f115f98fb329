//! Fuel, and the one comparison that tells generated code to visit a safepoint.
//!
//! Generated code counts its fuel down in a local. Slow paths cannot reach that local, so they
//! record their own work here and raise the floor that it is compared with.

use crate::cancel::CancelHandle;
use crate::limits::Exceeded;

/// Units between two looks at the cancel handle: some tens of microseconds.
const SLICE: i64 = 1 << 17;

pub(crate) struct Fuel {
    /// The generated code's counter at its last poll.
    counter: i64,
    /// A counter below this needs a safepoint.
    floor: i64,
    /// What slow paths have spent that the counter does not show yet.
    owed: i64,
    limited: bool,
    pub cancel: CancelHandle,
}

impl Fuel {
    pub fn unlimited() -> Self {
        Self { counter: i64::MAX, floor: 0, owed: 0, limited: false, cancel: CancelHandle::new() }
    }

    pub fn refill(&mut self, units: Option<u64>) {
        self.limited = units.is_some();
        self.counter = units.and_then(|units| units.try_into().ok()).unwrap_or(i64::MAX);
        self.owed = 0;
    }

    pub fn left(&self) -> Option<u64> {
        self.limited.then(|| self.balance().max(0).cast_unsigned())
    }

    /// What is left; negative when overdrawn.
    pub fn balance(&self) -> i64 {
        self.counter - self.owed
    }

    #[inline(always)]
    pub fn poll(&mut self, counter: i64) -> bool {
        self.counter = counter;
        counter < self.floor
    }

    /// Makes the next poll ask for a safepoint.
    pub fn interrupt(&mut self) {
        self.floor = i64::MAX;
    }

    /// Pays for work that a slow path is about to do.
    pub fn charge(&mut self, units: u64) -> Result<(), Exceeded> {
        if self.cancel.take_request() {
            return Err(Exceeded::Cancelled);
        }
        let units = i64::try_from(units).unwrap_or(i64::MAX);
        if units > self.balance() {
            return Err(Exceeded::Fuel);
        }
        self.owed += units;
        self.floor = self.floor.saturating_add(units);
        Ok(())
    }

    /// Brings the counter up to date, and starts the next slice.
    pub fn settle(&mut self) -> Result<i64, Exceeded> {
        self.charge(0)?;
        // One below the maximum, so that an interrupt is always above the counter.
        self.counter = if self.limited { self.balance() } else { i64::MAX }.min(i64::MAX - 1);
        self.owed = 0;
        self.floor = (self.counter - SLICE).max(0);
        Ok(self.counter)
    }
}
