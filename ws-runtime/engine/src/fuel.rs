//! Fuel, and the counter that tells running code to come back to its driver.

use crate::cancel::CancelHandle;
use crate::limits::Exceeded;

/// Units between two looks at the cancel handle: some tens of microseconds.
pub(crate) const LONGEST_SLICE: u64 = 1 << 17;
const _: () = assert!(LONGEST_SLICE < ws_code::sizes::MOST_SLICE_FUEL);
/// More than any run can use, with room to compute.
const PLENTY: i64 = i64::MAX / 2;

#[derive(Clone)]
pub(crate) struct Fuel {
    /// What is left of the current slice. Code that finds it negative yields.
    pub counter: i64,
    /// An operation on large integers has passed the end of the slice.
    pub is_overrun: bool,
    /// What is left besides.
    reserve: i64,
    /// The part of the limit that is kept from this call, or that the two above cannot hold. `None`
    /// for no limit.
    excess: Option<u64>,
    pub cancel: CancelHandle,
}

impl Fuel {
    pub fn unlimited() -> Self {
        Self {
            counter: 0,
            is_overrun: false,
            reserve: PLENTY,
            excess: None,
            cancel: CancelHandle::new(),
        }
    }

    /// Leaves `units` in all, of which the current call may use `per_call`.
    pub fn refill(&mut self, units: Option<u64>, per_call: Option<u64>) {
        let held = [units, per_call].into_iter().flatten().fold(PLENTY as u64, u64::min);
        (self.counter, self.reserve) = (0, held as i64);
        self.excess = units.map(|units| units - held);
    }

    /// What is left in all, if that is limited.
    pub fn left(&self) -> Option<u64> {
        self.excess.map(|excess| excess + self.balance().max(0) as u64)
    }

    /// What is left; negative when overdrawn.
    #[inline]
    pub fn balance(&self) -> i64 {
        self.counter + self.reserve
    }

    /// Whether the current slice, with all that may overrun it, could pass the limit.
    #[inline]
    pub fn is_near_limit(&self) -> bool {
        self.reserve < LONGEST_SLICE as i64
    }

    /// Ends the slice early.
    pub fn interrupt(&mut self) {
        (self.counter, self.reserve) = (-1, self.balance() + 1);
    }

    /// Pays for work that is about to be done, unless a limit forbids it.
    #[inline]
    pub fn charge(&mut self, units: u64) -> Result<(), Exceeded> {
        if self.cancel.take_request() {
            return Err(Exceeded::Cancelled);
        }
        match i64::try_from(units) {
            Ok(units) if units <= self.balance() => self.counter -= units,
            _ => return Err(Exceeded::Fuel),
        }
        Ok(())
    }

    /// The same for work on a large integer or a long line, after which code may take a breath.
    pub fn charge_long(&mut self, units: u64) -> Result<(), Exceeded> {
        self.charge(units)?;
        self.is_overrun = self.counter < 0;
        Ok(())
    }

    /// Whether to pause between two polls. An overdraft waits for the next poll, so that a run
    /// meets its limit at the same place whatever its slices are.
    pub fn take_breath(&mut self) -> bool {
        core::mem::take(&mut self.is_overrun) && self.balance() >= 0
    }

    /// Pays for work that cannot be refused. The next poll notices an overdraft.
    #[inline]
    pub fn spend(&mut self, units: u64) {
        self.counter -= units as i64;
    }

    /// Enforces the limit and the cancel handle, and starts a slice of at most `units`.
    pub fn start_slice(&mut self, units: u64) -> Result<(), Exceeded> {
        self.charge(0)?;
        let balance = self.balance();
        self.counter = balance.min(units.min(LONGEST_SLICE) as i64);
        (self.reserve, self.is_overrun) = (balance - self.counter, false);
        Ok(())
    }
}
