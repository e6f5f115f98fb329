//! Exact arithmetic: a few instructions for small integers, and a cold call for the rest.

use std::cmp::Ordering;

use super::{Cpu, Step, Word, small};
use crate::error::{ErrorKind, Fault};
use crate::integer::{Integer, Operator};
use crate::limits::Exceeded;

/// Fuel for an operation on integers of up to 128 bits.
const WIDE_FUEL: u64 = 8;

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
    pub fn equal(&mut self, left: Word, right: Word, site: u32) -> bool {
        if left.is_small() { left.equal(right) } else { self.compare(left, right, site).is_eq() }
    }

    /// `left < right`.
    #[inline(always)]
    pub fn less(&mut self, left: Word, right: Word, site: u32) -> bool {
        if both_small(left, right) {
            left.less(right)
        } else {
            self.compare(left, right, site).is_lt()
        }
    }

    #[cold]
    #[inline(never)]
    fn compare(&mut self, left: Word, right: Word, site: u32) -> Ordering {
        self.attempt_or(Ordering::Equal, site, |cpu| {
            let (left, right) = (cpu.arena.integer(left), cpu.arena.integer(right));
            cpu.fuel.charge(left.bits().min(right.bits()) / 64)?;
            Ok(left.compare(&right))
        })
    }

    #[cold]
    #[inline(never)]
    fn divide(&mut self, left: Word, right: Word, site: u32, operator: Operator) -> Step<Word> {
        if right == Word::ZERO {
            return Err(self.stop(Fault::of_kind(ErrorKind::DivisionByZero), site));
        }
        Ok(self.compute(left, right, site, operator))
    }

    #[cold]
    #[inline(never)]
    fn compute(&mut self, left: Word, right: Word, site: u32, operator: Operator) -> Word {
        self.attempt_or(Word::ZERO, site, |cpu| {
            if let (Some(left), Some(right)) = (cpu.arena.wide(left), cpu.arena.wide(right))
                && let Some(result) = operator.on_wide(left, right)
            {
                cpu.fuel.charge(WIDE_FUEL)?;
                return cpu.store(Integer::Wide(result));
            }
            cpu.compute_big(left, right, operator)
        })
    }

    #[inline(never)]
    fn compute_big(
        &mut self,
        left: Word,
        right: Word,
        operator: Operator,
    ) -> Result<Word, Exceeded> {
        let (left, right) = (self.arena.integer(left), self.arena.integer(right));
        let estimate = operator.estimate(left.bits(), right.bits());
        if estimate.least_bits > self.limits.integer_bits {
            return Err(Exceeded::IntegerBits);
        }
        self.budget.check(estimate.bytes)?;
        self.fuel.charge(estimate.fuel)?;
        let result = operator.on_any(&left, &right);
        self.store(result)
    }

    /// The word for an integer. One that fits is always small, so `jz` and `jn` never look further.
    #[inline(always)]
    pub(super) fn store(&mut self, value: Integer) -> Result<Word, Exceeded> {
        if let Some(word) = value.to_small() {
            return Ok(word);
        }
        if value.bits() > self.limits.integer_bits {
            return Err(Exceeded::IntegerBits);
        }
        let word = self.arena.insert(value, &mut self.budget)?;
        if self.arena.collection_is_due() {
            self.fuel.interrupt();
        }
        Ok(word)
    }
}
