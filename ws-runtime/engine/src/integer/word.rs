//! The 64-bit value that generated code computes with.

use crate::hint::likely;

/// An integer, or a handle to one in the arena.
///
/// An even word `2v` is the small integer `v`. An odd word is a handle: handles of positive
/// integers count down from `i64::MAX`, those of negative ones up from `-i64::MAX`. So a word's
/// own sign is its integer's, and any word compares rightly with a small one up to ±2^61.
///
/// The arithmetic here has no checks. The translator emits it only where it has proved that the
/// operands are small, and that the result is small too or counts only for its low bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word(pub(crate) i64);

/// The word for `value`, which must be in `-2^62..2^62`.
#[inline(always)]
pub const fn small(value: i64) -> Word {
    Word(value << 1)
}

impl Word {
    /// The integer 0.
    pub const ZERO: Self = Self(0);

    /// A handle to a slot that no arena can have. Like any other, it fails each test of a range.
    pub(crate) const ABSENT: Self = Self((1 << 62) + 1);

    /// The handle of slot `index` of the arena. A program's literals fill the first slots.
    #[inline(always)]
    pub const fn large(index: usize, negative: bool) -> Self {
        let positive = i64::MAX - 2 * index as i64;
        Self(if negative { -positive } else { positive })
    }

    #[inline(always)]
    pub(crate) fn fitting(value: i64) -> Option<Self> {
        value.checked_mul(2).map(Self)
    }

    #[inline(always)]
    pub(crate) fn is_small(self) -> bool {
        self.0 & 1 == 0
    }

    /// The integer of a small word.
    #[inline(always)]
    pub(crate) fn value(self) -> i64 {
        self.0 >> 1
    }

    /// The arena slot of a handle.
    #[inline(always)]
    pub(crate) fn slot(self) -> usize {
        ((i64::MAX - self.0.abs()) / 2) as usize
    }

    /// The integer if it is small and not negative; otherwise 2^62 or more. One comparison with a
    /// length then rules out negative, large and far values alike.
    #[inline(always)]
    pub(crate) fn index(self) -> u64 {
        (self.0 as u64).rotate_right(1)
    }

    /// `self + other`.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    /// `self - other`.
    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }

    /// `self * other`.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self(self.0.wrapping_mul(other.0 >> 1))
    }

    /// `self div divisor`, for a positive divisor.
    #[inline(always)]
    pub fn quotient(self, divisor: Self) -> Self {
        // For negative x, floor(x / d) is !(!x / d), which needs only an unsigned division.
        let sign = self.0 >> 63;
        let quotient = ((self.0 ^ sign) as u64).checked_div(divisor.0 as u64);
        match quotient {
            Some(quotient) => small(quotient as i64 ^ sign),
            None => Self::ZERO,
        }
    }

    /// `self mod divisor`, for a positive divisor.
    #[inline(always)]
    pub fn remainder(self, divisor: Self) -> Self {
        self.minus(divisor.times(self.quotient(divisor)))
    }

    /// `self div divisor`, where neither is negative and the divisor is not zero.
    #[inline(always)]
    pub fn natural_quotient(self, divisor: Self) -> Self {
        if divisor.0 == 0 { self } else { small((self.0 as u64 / divisor.0 as u64) as i64) }
    }

    /// `self mod divisor`, where neither is negative and the divisor is not zero.
    #[inline(always)]
    pub fn natural_remainder(self, divisor: Self) -> Self {
        if divisor.0 == 0 { self } else { Self((self.0 as u64 % divisor.0 as u64) as i64) }
    }

    /// `self div 2^bits`.
    #[inline(always)]
    pub fn shift_right(self, bits: u32) -> Self {
        Self((self.0 >> bits) & !1)
    }

    /// `self mod 2^bits`.
    #[inline(always)]
    pub fn low_bits(self, bits: u32) -> Self {
        Self(self.0 & (2_i64 << bits).wrapping_sub(2))
    }

    /// `self == other`, where at least one is small.
    #[inline(always)]
    pub fn equal(self, other: Self) -> bool {
        self.0 == other.0
    }

    /// `self < other`, where both are small or one is within ±2^61.
    #[inline(always)]
    pub fn less(self, other: Self) -> bool {
        self.0 < other.0
    }

    /// Whether any word is in `-2^bits..2^bits`, for up to 60 bits.
    #[inline(always)]
    pub fn within(self, bits: Self) -> bool {
        let half: i64 = 2 << bits.value();
        likely((self.0.wrapping_add(half) as u64) < 2 * half as u64)
    }

    /// Whether any word is in `0..2^bits`, for up to 60 bits.
    #[inline(always)]
    pub fn natural(self, bits: Self) -> bool {
        likely((self.0 as u64) < 2 << bits.value())
    }

    /// A number to `match` on: the integer, or for a large one a stand-in beyond ±2^61.
    #[inline(always)]
    pub fn key(self) -> i64 {
        self.0 >> 1
    }

    /// The entry of `table` for this integer less `first`, or the nearest one.
    #[inline(always)]
    pub fn look_up(self, first: i64, table: &[u32]) -> u32 {
        let index = self.key() - first;
        if (index as u64) < table.len() as u64 {
            table[index as usize]
        } else {
            table[if index < 0 { 0 } else { table.len() - 1 }]
        }
    }

    /// One of two words, without a branch.
    #[inline(always)]
    pub fn select(condition: bool, taken: Self, otherwise: Self) -> Self {
        core::hint::select_unpredictable(condition, taken, otherwise)
    }
}
