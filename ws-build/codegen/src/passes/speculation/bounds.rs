//! Bounds on an integer of up to two words. `Interval` is quicker, and sees no further than a word.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use crate::ir::{Operator, WORD_BITS};

/// Bounds are exact up to this many bits. One more stands for any integer at all.
const HORIZON: i64 = 130;

/// From `low` to `high`, both included.
#[derive(Clone, PartialEq)]
pub struct Bounds {
    low: BigInt,
    high: BigInt,
}

impl Bounds {
    pub fn exactly(value: impl Into<BigInt>) -> Self {
        let value = value.into();
        Self { low: value.clone(), high: value }
    }

    /// `-2^bits..2^bits`
    pub fn signed(bits: i64) -> Self {
        Self { low: BigInt::from(-1) << bits, ..Self::unsigned(bits) }
    }

    /// `0..2^bits`
    pub fn unsigned(bits: i64) -> Self {
        Self { low: BigInt::ZERO, high: (BigInt::from(1) << bits) - 1 }
    }

    pub fn of_word() -> Self {
        Self::signed(WORD_BITS)
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn fits_word(&self) -> bool {
        Self::of_word().contains(self)
    }

    pub fn fits_two_words(&self) -> bool {
        Self::signed(127).contains(self)
    }

    pub fn is_positive(&self) -> bool {
        self.low.sign() == Sign::Plus
    }

    pub fn is_power_of_two(&self) -> bool {
        self.low == self.high && self.is_positive() && self.low.magnitude().count_ones() == 1
    }

    pub fn union(&self, other: &Self) -> Self {
        let (low, high) = ((&self.low).min(&other.low), (&self.high).max(&other.high));
        Self { low: low.clone(), high: high.clone() }
    }

    /// What it is, given that it fits a word.
    pub fn narrowed(&self) -> Self {
        let Self { low, high } = Self::of_word();
        let clamped = |bound: &BigInt| bound.clamp(&low, &high).clone();
        Self { low: clamped(&self.low), high: clamped(&self.high) }
    }

    /// Those of a result. A divisor is taken to be positive.
    pub fn apply(&self, operator: Operator, right: &Self) -> Self {
        let divisor = |bound: &BigInt| bound.clone().max(1.into());
        let operate = |left: &BigInt, right: &BigInt| match operator {
            Operator::Add => left + right,
            Operator::Sub => left - right,
            Operator::Mul => left * right,
            Operator::Div => left.div_floor(&divisor(right)),
            Operator::Mod => divisor(right) - 1,
        };
        let corners = [&self.low, &self.high]
            .map(|left| [&right.low, &right.high].map(|right| Self::exactly(operate(left, right))));
        let first =
            if operator == Operator::Mod { Self::exactly(0) } else { corners[0][0].clone() };
        let result = corners.as_flattened().iter().fold(first, |all, corner| all.union(corner));
        let is_known = |bounds: &Self| Self::signed(HORIZON).contains(bounds);
        let follows = is_known(right) && (is_known(self) || operator == Operator::Mod);
        if follows && is_known(&result) { result } else { Self::signed(HORIZON + 1) }
    }
}
