//! Exact arithmetic: a few instructions for small integers, and a cold call for the rest.

use core::cmp::Ordering;

use super::{Cpu, Step, Word, small};
use crate::integer::{Dying, Operator};

#[inline(always)]
fn both_small(left: Word, right: Word) -> bool {
    (left.0 | right.0) & 1 == 0
}

impl Cpu {
    /// `left + right`.
    #[inline(always)]
    pub fn add(&mut self, left: Word, right: Word, site: u32) -> Word {
        if both_small(left, right)
            && let (sum, false) = left.0.overflowing_add(right.0)
        {
            return Word(sum);
        }
        self.compute(left, right, site, Operator::Add)
    }

    /// `left - right`.
    #[inline(always)]
    pub fn sub(&mut self, left: Word, right: Word, site: u32) -> Word {
        if both_small(left, right)
            && let (difference, false) = left.0.overflowing_sub(right.0)
        {
            return Word(difference);
        }
        self.compute(left, right, site, Operator::Sub)
    }

    /// `left * right`.
    #[inline(always)]
    pub fn mul(&mut self, left: Word, right: Word, site: u32) -> Word {
        if both_small(left, right)
            && let (product, false) = left.0.overflowing_mul(right.value())
        {
            return Word(product);
        }
        self.compute(left, right, site, Operator::Mul)
    }

    /// `left div right`.
    #[inline(always)]
    pub fn div(&mut self, left: Word, right: Word, site: u32) -> Step<Word> {
        if both_small(left, right) && right.0 > 0 {
            return Ok(left.quotient(right));
        }
        self.divide(left, right, site, Operator::Div)
    }

    /// `left mod right`.
    #[inline(always)]
    pub fn modulo(&mut self, left: Word, right: Word, site: u32) -> Step<Word> {
        if both_small(left, right) && right.0 > 0 {
            return Ok(left.remainder(right));
        }
        self.divide(left, right, site, Operator::Mod)
    }

    /// `left div right`, where `right` is small and positive.
    #[inline(always)]
    pub fn quotient(&mut self, left: Word, right: Word, site: u32) -> Word {
        if left.is_small() {
            left.quotient(right)
        } else {
            self.compute(left, right, site, Operator::Div)
        }
    }

    /// `left mod right`, where `right` is small and positive.
    #[inline(always)]
    pub fn remainder(&mut self, left: Word, right: Word, site: u32) -> Word {
        if left.is_small() {
            left.remainder(right)
        } else {
            self.compute(left, right, site, Operator::Mod)
        }
    }

    /// `left div 2^bits`, for up to 61 bits.
    #[inline(always)]
    pub fn shift_right(&mut self, left: Word, bits: u32, site: u32) -> Word {
        if left.is_small() {
            return left.shift_right(bits);
        }
        self.compute(left, small(1 << bits), site, Operator::Div)
    }

    /// `left mod 2^bits`, for up to 61 bits.
    #[inline(always)]
    pub fn low_bits(&mut self, left: Word, bits: u32, site: u32) -> Word {
        let reduced = if left.is_small() {
            left
        } else {
            self.compute(left, small(1 << bits), site, Operator::Mod)
        };
        reduced.low_bits(bits)
    }

    /// `left == right`.
    #[inline(always)]
    pub fn equal(&mut self, left: Word, right: Word, _site: u32) -> bool {
        if left.is_small() { left.equal(right) } else { self.compare(left, right).is_eq() }
    }

    /// `left < right`.
    #[inline(always)]
    pub fn less(&mut self, left: Word, right: Word, _site: u32) -> bool {
        if both_small(left, right) { left.less(right) } else { self.compare(left, right).is_lt() }
    }

    #[cold]
    #[inline(never)]
    fn compare(&mut self, left: Word, right: Word) -> Ordering {
        self.state.compare(left, right)
    }

    #[cold]
    #[inline(never)]
    fn divide(&mut self, left: Word, right: Word, site: u32, operator: Operator) -> Step<Word> {
        self.attempt(site, |state| state.compute(operator, [left, right], Dying::Neither, None))
    }

    #[cold]
    #[inline(never)]
    fn compute(&mut self, left: Word, right: Word, site: u32, operator: Operator) -> Word {
        self.attempt_or(Word::ZERO, site, |state| {
            state.compute(operator, [left, right], Dying::Neither, None)
        })
    }
}
