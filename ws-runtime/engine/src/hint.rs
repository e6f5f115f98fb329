//! Tells the compiler which way a branch usually goes.

/// The way that calls this is the rare one.
#[cold]
#[inline]
pub(crate) fn unlikely() {}

/// Gives `condition`, which usually holds.
#[inline(always)]
pub(crate) fn likely(condition: bool) -> bool {
    if condition {
        true
    } else {
        unlikely();
        false
    }
}
