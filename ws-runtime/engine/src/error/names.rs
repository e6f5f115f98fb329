//! The names of a loaded program, as the `&'static str` that the public types hold.
//!
//! A `Listing` owns its names, and an error owns its message. Only a name in a `Position` or a
//! `Call` is kept for good, in a table of 128 KiB. Once that is full, a new name reads `<unknown>`.

use ws_code::Name;

/// What stands for a name once the table is full. An error's message is still whole.
const PLACEHOLDER: &str = "<unknown>";

/// A name that lasts as long as the process. That of generated code does so by itself.
pub(crate) fn lasting(name: &Name) -> &'static str {
    match name {
        Name::Borrowed(constant) => constant,
        Name::Owned(owned) => intern(owned).unwrap_or(PLACEHOLDER),
    }
}

/// Keeps each name once, in a table of bounded size, so that loading in a loop does not leak.
#[cfg(feature = "std")]
fn intern(name: &str) -> Option<&'static str> {
    use alloc::boxed::Box;
    use alloc::collections::BTreeSet;
    use std::sync::{Mutex, PoisonError};

    const MOST_BYTES: usize = 128 << 10;
    /// About what the table and the allocator spend on a name, besides its text.
    const ENTRY_BYTES: usize = 48;
    /// The names, and the bytes that they take.
    static TABLE: Mutex<(BTreeSet<&str>, usize)> = Mutex::new((BTreeSet::new(), 0));

    let (names, used) = &mut *TABLE.lock().unwrap_or_else(PoisonError::into_inner);
    if !names.contains(name) {
        *used = Some(*used + name.len() + ENTRY_BYTES).filter(|&bytes| bytes <= MOST_BYTES)?;
        names.insert(Box::leak(name.into()));
    }
    names.get(name).copied()
}

/// Without `std` there is no lock for a table, and no front end to load a program with.
#[cfg(not(feature = "std"))]
fn intern(_: &str) -> Option<&'static str> {
    None
}
