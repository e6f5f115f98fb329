//! Integers of up to 128 bits, which need no allocation.

use core::cmp::Ordering;

use super::Word;

/// A sign and 128 bits: enough for the product of any two 64-bit integers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(Rust, packed(8))]
pub(crate) struct Wide {
    /// Never set for zero.
    pub negative: bool,
    pub magnitude: u128,
}

impl From<i64> for Wide {
    #[inline(always)]
    fn from(value: i64) -> Self {
        Self::new(value < 0, value.unsigned_abs().into())
    }
}

impl Wide {
    #[inline(always)]
    pub fn new(negative: bool, magnitude: u128) -> Self {
        Self { negative: negative && magnitude != 0, magnitude }
    }

    #[inline(always)]
    pub fn to_small(self) -> Option<Word> {
        let magnitude = i64::try_from(self.magnitude).ok()?;
        Word::fitting(if self.negative { -magnitude } else { magnitude })
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self::new(!self.negative, self.magnitude)
    }

    #[inline(always)]
    pub fn checked_add(self, other: Self) -> Option<Self> {
        if self.negative == other.negative {
            return Some(Self::new(self.negative, self.magnitude.checked_add(other.magnitude)?));
        }
        let larger = if self.magnitude >= other.magnitude { self } else { other };
        Some(Self::new(larger.negative, self.magnitude.abs_diff(other.magnitude)))
    }

    #[inline(always)]
    pub fn checked_mul(self, other: Self) -> Option<Self> {
        let magnitude = match (u64::try_from(self.magnitude), u64::try_from(other.magnitude)) {
            (Ok(left), Ok(right)) => u128::from(left) * u128::from(right),
            _ => self.magnitude.checked_mul(other.magnitude)?,
        };
        Some(Self::new(self.negative != other.negative, magnitude))
    }

    /// The quotient rounded down, and the remainder, for a divisor that is not zero.
    #[inline(always)]
    pub fn div_mod_floor(self, divisor: Self) -> (Self, Self) {
        let (dividend, by) = (self.magnitude, divisor.magnitude);
        let (mut quotient, mut remainder) = match (u64::try_from(dividend), u64::try_from(by)) {
            _ if by & (by - 1) == 0 => (dividend >> by.trailing_zeros(), dividend & (by - 1)),
            (Ok(dividend), Ok(by)) => ((dividend / by).into(), (dividend % by).into()),
            _ => (dividend / by, dividend - dividend / by * by),
        };
        let signs_differ = self.negative != divisor.negative;
        if signs_differ && remainder != 0 {
            quotient += 1;
            remainder = divisor.magnitude - remainder;
        }
        (Self::new(signs_differ, quotient), Self::new(divisor.negative, remainder))
    }

    pub fn compare(self, other: Self) -> Ordering {
        match (self.negative, other.negative) {
            (false, false) => { self.magnitude }.cmp(&{ other.magnitude }),
            (true, true) => { other.magnitude }.cmp(&{ self.magnitude }),
            (left, right) => right.cmp(&left),
        }
    }
}
