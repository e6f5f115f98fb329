//! Generated functions, as the driver calls them.

use super::{Cpu, Step, Word};

/// A generated function of up to eight arguments.
pub trait Part: Sync {
    /// Goes on at the point `resume`, or from the start if that is 0, and keeps the results.
    fn run(&self, cpu: &mut Cpu, resume: u32) -> Step;
}

/// What a generated function returns.
pub trait Results {
    /// The words, deepest first.
    fn as_words(&self) -> &[Word];
}

impl Results for () {
    fn as_words(&self) -> &[Word] {
        &[]
    }
}

impl Results for Word {
    fn as_words(&self) -> &[Word] {
        core::slice::from_ref(self)
    }
}

impl<const N: usize> Results for [Word; N] {
    fn as_words(&self) -> &[Word] {
        self
    }
}

macro_rules! functions {
    ($(($($argument:ty),*))*) => {$(
        impl<R: Results> Part for fn(&mut Cpu, u32, $($argument),*) -> Step<R> {
            fn run(&self, cpu: &mut Cpu, resume: u32) -> Step {
                // A function that goes on takes its values from its frame, not from these.
                let results = self(cpu, resume, $(<$argument>::ZERO),*)?;
                cpu.hold(results.as_words());
                Ok(())
            }
        }
    )*};
}

functions! {
    ()
    (Word)
    (Word, Word)
    (Word, Word, Word)
    (Word, Word, Word, Word)
    (Word, Word, Word, Word, Word)
    (Word, Word, Word, Word, Word, Word)
    (Word, Word, Word, Word, Word, Word, Word)
    (Word, Word, Word, Word, Word, Word, Word, Word)
}
