//! Stopping at a point, and going on there.
//!
//! A function's points are numbered in the order in which they stand. It is called with the one to
//! go on at, as `from`, and skips each stretch that ends before that.

use super::{Cpu, Live, Reason, Small, Step, Stop, Word, Wrapped};
use crate::hint::{likely, unlikely};

/// A place where a function can go on.
pub type Point = u32;

/// The start of a function.
pub const START: Point = 0;

impl Cpu {
    /// Pays for a round of a loop, and stops if the slice of fuel is used up.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn tick(&mut self, units: i64, point: Point, saved: impl Live) -> Step {
        if self.poll(units) { Err(self.unwind(point, saved.words().as_ref())) } else { Ok(()) }
    }

    /// Pays for the start of a function, and stops if the slice or the native stack is used up.
    /// The driver then calls the function again with the same arguments.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn descend(&mut self, units: i64, point: Point, arguments: impl Live) -> Step {
        if self.enter(units) {
            return Err(self.stop_at_start(units, point, arguments.words().as_ref()));
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn stop_at_start(&mut self, units: i64, point: Point, arguments: &[Word]) -> Stop {
        // The margin covers the frames that lie between a function and its check.
        let marker = 0_u8;
        (self.prepaid, self.stopped_at) =
            (units, (&raw const marker as usize).saturating_sub(1024));
        self.unwind(point, arguments)
    }

    /// Stops if an operation on large integers has overrun the slice.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn take_breath(&mut self, point: Point, saved: impl Live) -> Step {
        if self.state.fuel.is_overrun {
            unlikely();
            self.reason = Reason::Breath;
            return Err(self.unwind(point, saved.words().as_ref()));
        }
        Ok(())
    }

    /// Makes a call while some values, which may be large, wait for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn call<T>(
        &mut self,
        point: Point,
        saved: impl Live,
        callee: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Step<T> {
        if !likely(saved.tags() & 1 == 0) {
            self.hold(saved.words().as_ref());
        }
        match callee(self) {
            Ok(results) => {
                if !likely(saved.tags() & 1 == 0) {
                    self.release(saved.words().as_ref().len());
                }
                Ok(results)
            }
            Err(Stop) => Err(self.unwind(point, saved.words().as_ref())),
        }
    }

    /// Takes the last values that a point has waiting: those that were saved there, and after them
    /// what its call or its read has given, or what [`Self::leave`] has passed.
    #[cold]
    #[inline(never)]
    pub fn resume<const N: usize>(&mut self) -> [Word; N] {
        let (mut words, state) = ([Word::ZERO; N], &mut self.state);
        for word in words.iter_mut().rev() {
            *word = state.held.pop().or_else(|| state.frames.pop()).unwrap_or(Word::ZERO);
        }
        words
    }

    /// The same for small values.
    #[inline]
    pub fn resume_small<const N: usize>(&mut self) -> [Small; N] {
        self.resume().map(Small)
    }

    /// The same for wrapped values.
    #[inline]
    pub fn resume_wrapped<const N: usize>(&mut self) -> [Wrapped; N] {
        self.resume().map(Wrapped)
    }
}

/// What a caller does with the outcome of a call or a read.
pub trait Unwind {
    /// If it has stopped, saves the caller's frame too.
    fn or_unwind(self, cpu: &mut Cpu, point: Point, saved: impl Live) -> Self;
}

impl<T> Unwind for Step<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    fn or_unwind(self, cpu: &mut Cpu, point: Point, saved: impl Live) -> Self {
        if self.is_err() {
            cpu.unwind(point, saved.words().as_ref());
        }
        self
    }
}

/// The key to `match` on: `key` itself, or the one that leads to the arm which holds `from`.
/// `arms` has the first point of each such arm, in rising order, with a key for it.
#[cfg_attr(not(debug_assertions), inline(always))]
#[cfg_attr(debug_assertions, inline)]
pub fn key_from(from: Point, key: i64, arms: &[(Point, i64)]) -> i64 {
    #[cold]
    #[inline(never)]
    fn search(from: Point, arms: &[(Point, i64)]) -> i64 {
        arms[arms.partition_point(|&(first, _)| first <= from) - 1].1
    }
    if from < arms[0].0 { key } else { search(from, arms) }
}
