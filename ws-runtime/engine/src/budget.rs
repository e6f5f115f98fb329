//! The memory limit: the account that everything which grows is charged to.

use alloc::vec::Vec;

use crate::limits::Exceeded;

#[derive(Clone)]
pub(crate) struct Budget {
    limit: u64,
    used: u64,
    peak: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { limit, used: 0, peak: 0 }
    }

    pub fn set_limit(&mut self, limit: u64) {
        self.limit = limit;
    }

    /// Does work that frees memory, and for which a little more must exist for a moment.
    pub fn with_leeway(&mut self, work: impl FnOnce(&mut Self)) {
        let limit = self.limit;
        self.limit = limit.saturating_add(limit / 16);
        work(self);
        self.limit = limit;
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn used(&self) -> u64 {
        self.used
    }

    pub fn peak(&self) -> u64 {
        self.peak
    }

    #[inline]
    pub fn available(&self) -> u64 {
        self.limit.saturating_sub(self.used)
    }

    /// Whether so little is in use, with `bytes` more, that some can be spent on speed.
    #[inline]
    pub fn is_roomy(&self, bytes: u64) -> bool {
        self.used.saturating_add(bytes) < self.limit / 16
    }

    /// Checks that there is room for something short-lived.
    #[inline]
    pub fn check(&self, bytes: u64) -> Result<(), Exceeded> {
        if bytes <= self.available() { Ok(()) } else { Err(Exceeded::Memory) }
    }

    /// Checks something that the host gives or gets. That is not the run's, so it may be as large
    /// as the whole limit.
    pub fn check_copy(&self, bytes: u64) -> Result<(), Exceeded> {
        if bytes <= self.limit { Ok(()) } else { Err(Exceeded::Memory) }
    }

    #[inline]
    pub fn charge(&mut self, bytes: u64) -> Result<(), Exceeded> {
        self.check(bytes)?;
        self.record(bytes);
        Ok(())
    }

    /// Counts bytes that are in use already.
    #[inline]
    pub fn record(&mut self, bytes: u64) {
        self.used += bytes;
        self.peak = self.peak.max(self.used);
    }

    pub fn release(&mut self, bytes: u64) {
        self.used -= bytes;
    }

    /// Makes room for `length` items. The vector doubles, but takes no more than half of what is
    /// left, so that its slack does not starve the others.
    pub fn reserve<T>(&mut self, vector: &mut Vec<T>, length: usize) -> Result<(), Exceeded> {
        let capacity = vector.capacity();
        if length <= capacity {
            return Ok(());
        }
        let affordable = usize::try_from(self.available() / bytes_of::<T>(1)).unwrap_or(usize::MAX);
        if length - capacity > affordable {
            return Err(Exceeded::Memory);
        }
        let target = length.max(capacity + capacity.min(affordable / 2));
        vector.try_reserve_exact(target - vector.len()).map_err(|_| Exceeded::SystemMemory)?;
        self.record(bytes_of::<T>(vector.capacity() - capacity));
        Ok(())
    }

    /// Fills the vector with `filler` until `index` is in it, and a little further if that is free.
    pub fn extend_past<T: Copy>(
        &mut self,
        vector: &mut Vec<T>,
        index: usize,
        filler: T,
    ) -> Result<(), Exceeded> {
        // Slack that is never written is never resident.
        const AHEAD: usize = 1024;
        self.reserve(vector, index.saturating_add(1))?;
        vector.resize(vector.capacity().min(index.saturating_add(AHEAD)), filler);
        Ok(())
    }

    /// Gives back a vector's unused capacity.
    pub fn shrink<T>(&mut self, vector: &mut Vec<T>) {
        let capacity = vector.capacity();
        vector.shrink_to_fit();
        self.release(bytes_of::<T>(capacity - vector.capacity()));
    }

    /// Empties a vector, and frees it unless it is small enough to keep for the next run.
    #[inline]
    pub fn recycle<T>(&mut self, vector: &mut Vec<T>) {
        const KEPT_BYTES: u64 = 1024;
        vector.clear();
        if bytes_of::<T>(vector.capacity()) > KEPT_BYTES {
            self.shrink(vector);
        }
    }
}

/// A copy with the same capacity, which therefore meets a limit where the original would.
pub(crate) fn exact_copy<T: Clone>(vector: &Vec<T>) -> Vec<T> {
    let mut copy = Vec::with_capacity(vector.capacity());
    copy.extend_from_slice(vector);
    copy
}

pub(crate) fn bytes_of<T>(count: usize) -> u64 {
    count as u64 * size_of::<T>() as u64
}
