//! Generated functions, as the driver calls them.

use super::{Cpu, START, Step, Word};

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
    (@word $argument:ident) => { Word };
    ($(($($argument:ident)*))*) => {$(
        impl<R: Results> Part for fn(&mut Cpu, u32, $(functions!(@word $argument)),*) -> Step<R> {
            fn run(&self, cpu: &mut Cpu, resume: u32) -> Step {
                // A function that stopped at its start has saved its arguments. One that goes on
                // further in takes its values from its frame.
                let [$($argument),*] = if resume == START { cpu.restore() } else { core::array::from_fn(|_| Word::ZERO) };
                let results = self(cpu, resume, $($argument),*)?;
                cpu.hold(results.as_words());
                Ok(())
            }
        }
    )*};
}

functions! { () (a) (a b) (a b c) (a b c d) (a b c d e) (a b c d e f) (a b c d e f g) (a b c d e f g h) }
const _: () = assert!(ws_code::sizes::MOST_ARGUMENTS == 8);
