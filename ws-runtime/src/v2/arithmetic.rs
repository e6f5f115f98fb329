//! Exact arithmetic: a few instructions for small integers, and a cold call for the rest.

use core::cmp::Ordering;

use super::{Cpu, Live, Operand, Step, Stop, Word, small};
use crate::integer::Operator;

/// A handle to a slot that no arena can have.
const FAILED: Word = Word(1);

impl Cpu {
    /// `left + right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn add(
        &mut self,
        left: impl Operand,
        right: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0
            && let (sum, false) = left.0.overflowing_add(right.0)
        {
            return Ok(Word(sum));
        }
        self.compute(Operator::Add, left, right, live.words().as_ref(), site)
    }

    /// `left - right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn sub(
        &mut self,
        left: impl Operand,
        right: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0
            && let (difference, false) = left.0.overflowing_sub(right.0)
        {
            return Ok(Word(difference));
        }
        self.compute(Operator::Sub, left, right, live.words().as_ref(), site)
    }

    /// `left * right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn mul(
        &mut self,
        left: impl Operand,
        right: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0
            && let (product, false) = left.0.overflowing_mul(right.0 >> 1)
        {
            return Ok(Word(product));
        }
        self.compute(Operator::Mul, left, right, live.words().as_ref(), site)
    }

    /// `left div right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn div(
        &mut self,
        left: impl Operand,
        right: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0 && right.0 > 0 {
            return Ok(left.quotient(right));
        }
        self.compute(Operator::Div, left, right, live.words().as_ref(), site)
    }

    /// `left mod right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn modulo(
        &mut self,
        left: impl Operand,
        right: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0 && right.0 > 0 {
            return Ok(if left.0 >= 0 {
                left.natural_remainder(right)
            } else {
                left.remainder(right)
            });
        }
        self.compute(Operator::Mod, left, right, live.words().as_ref(), site)
    }

    /// `left div 2^bits`, for up to 61 bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn shift_right(
        &mut self,
        left: impl Operand,
        bits: u32,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let left = left.word();
        if left.is_small() {
            return Ok(left.shift_right(bits));
        }
        self.compute(Operator::Div, left, small(1 << bits), live.words().as_ref(), site)
    }

    /// `left mod 2^bits`, for up to 61 bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn low_bits(
        &mut self,
        left: impl Operand,
        bits: u32,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let left = left.word();
        if left.is_small() {
            return Ok(left.low_bits(bits));
        }
        self.compute(Operator::Mod, left, small(1 << bits), live.words().as_ref(), site)
    }

    /// `left == right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn equal(&mut self, left: impl Operand, right: impl Operand) -> bool {
        let (left, right) = (left.word(), right.word());
        if left.is_small() { left.equal(right) } else { self.compare(left, right).is_eq() }
    }

    /// `left < right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn less(&mut self, left: impl Operand, right: impl Operand) -> bool {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0 {
            left.less(right)
        } else {
            self.compare(left, right).is_lt()
        }
    }

    #[cold]
    #[inline(never)]
    fn compare(&mut self, left: Word, right: Word) -> Ordering {
        self.state.compare(left, right)
    }

    #[inline(always)]
    fn compute(
        &mut self,
        operator: Operator,
        left: Word,
        right: Word,
        live: &[Word],
        site: u32,
    ) -> Step<Word> {
        let result = self.compute_or_mark(operator, left, right, live, site);
        if result.equal(FAILED) { Err(Stop) } else { Ok(result) }
    }

    /// Were this to give a `Result`, LLVM would test its tag on the quick way too.
    #[cold]
    #[inline(never)]
    fn compute_or_mark(
        &mut self,
        operator: Operator,
        left: Word,
        right: Word,
        live: &[Word],
        site: u32,
    ) -> Word {
        let result = self.state.compute(operator, left, right, Some(live));
        self.blame(result, site).unwrap_or(FAILED)
    }
}
