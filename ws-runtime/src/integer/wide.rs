//! Integers of up to 128 bits, which need no allocation.

use core::cmp::Ordering;

use super::Word;

/// A sign and 128 bits: enough for the product of any two 64-bit integers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Wide {
    /// Never set for zero.
    pub negative: bool,
    pub magnitude: u128,
}

impl From<i64> for Wide {
    #[inline]
    fn from(value: i64) -> Self {
        Self::new(value < 0, value.unsigned_abs().into())
    }
}

impl Wide {
    #[inline]
    pub fn new(negative: bool, magnitude: u128) -> Self {
        Self { negative: negative && magnitude != 0, magnitude }
    }

    #[inline]
    pub fn to_small(self) -> Option<Word> {
        let magnitude = i64::try_from(self.magnitude).ok()?;
        Word::fitting(if self.negative { -magnitude } else { magnitude })
    }

    #[inline]
    pub fn negated(self) -> Self {
        Self::new(!self.negative, self.magnitude)
    }

    #[inline]
    pub fn checked_add(self, other: Self) -> Option<Self> {
        if self.negative == other.negative {
            return Some(Self::new(self.negative, self.magnitude.checked_add(other.magnitude)?));
        }
        let larger = if self.magnitude >= other.magnitude { self } else { other };
        Some(Self::new(larger.negative, self.magnitude.abs_diff(other.magnitude)))
    }

    #[inline]
    pub fn checked_mul(self, other: Self) -> Option<Self> {
        let magnitude = self.magnitude.checked_mul(other.magnitude)?;
        Some(Self::new(self.negative != other.negative, magnitude))
    }

    /// The quotient rounded down, and the remainder, for a divisor that is not zero.
    #[inline]
    pub fn div_mod_floor(self, divisor: Self) -> (Self, Self) {
        let mut quotient = if divisor.magnitude.is_power_of_two() {
            self.magnitude >> divisor.magnitude.trailing_zeros()
        } else {
            self.magnitude / divisor.magnitude
        };
        let mut remainder = self.magnitude - quotient * divisor.magnitude;
        let signs_differ = self.negative != divisor.negative;
        if signs_differ && remainder != 0 {
            quotient += 1;
            remainder = divisor.magnitude - remainder;
        }
        (Self::new(signs_differ, quotient), Self::new(divisor.negative, remainder))
    }

    pub fn compare(self, other: Self) -> Ordering {
        match (self.negative, other.negative) {
            (false, false) => self.magnitude.cmp(&other.magnitude),
            (true, true) => other.magnitude.cmp(&self.magnitude),
            (left, right) => right.cmp(&left),
        }
    }
}
