//! The types that the translator has proved, so that rustc checks its use of them a second time.
//!
//! Arithmetic on them has no checks. Each has the bits of the [`Word`] that it stands for, so a
//! conversion costs nothing.

use core::cmp::Ordering;
use core::ops::{Add, BitAnd, Div, Mul, Rem, Shr, Sub};

use super::{Word, small};
use crate::hint::likely;

/// An integer in `-2^62..2^62`. The translator has proved that each result is one too.
#[derive(Clone, Copy, Debug)]
pub struct Small(pub(super) Word);

/// The low 62 bits of an integer. Only a mask makes a number of them again.
#[derive(Clone, Copy, Debug)]
pub struct Wrapped(pub(super) Word);

/// A result that is used just once, which rustc checks. A large one gives its buffer to the next.
#[derive(Debug)]
pub struct Fresh(Word);

/// What can stand for any integer. A literal must be in `-2^62..2^62`.
pub trait Operand {
    /// Whether nothing else refers to the integer.
    const DIES: bool = false;

    /// Its word.
    fn word(self) -> Word;
}

/// What is known to fit a word.
pub trait SmallOperand: Operand + Copy {}

/// What a wrapped operation takes.
pub trait WrappedOperand: Copy {
    /// Its low bits.
    fn bits(self) -> Word;
}

/// Forgets that an integer is small.
#[inline(always)]
pub fn word(value: impl Operand) -> Word {
    value.word()
}

impl Operand for Word {
    #[inline(always)]
    fn word(self) -> Word {
        self
    }
}

impl Operand for Fresh {
    const DIES: bool = true;

    #[inline(always)]
    fn word(self) -> Word {
        self.0
    }
}

impl Operand for Small {
    #[inline(always)]
    fn word(self) -> Word {
        self.0
    }
}

impl Operand for i64 {
    #[inline(always)]
    fn word(self) -> Word {
        Word(self << 1)
    }
}

impl SmallOperand for Small {}
impl SmallOperand for i64 {}

impl WrappedOperand for Wrapped {
    #[inline(always)]
    fn bits(self) -> Word {
        self.0
    }
}

impl<T: SmallOperand> WrappedOperand for T {
    #[inline(always)]
    fn bits(self) -> Word {
        self.word()
    }
}

impl Word {
    /// The same integer, which the translator has proved to be small.
    #[inline(always)]
    pub fn small(self) -> Small {
        Small(self)
    }

    /// The same integer, which checked arithmetic has just given.
    #[inline(always)]
    pub fn fresh(self) -> Fresh {
        Fresh(self)
    }

    /// Whether it is small.
    #[inline(always)]
    pub fn fits_word(self) -> bool {
        likely(self.0 & 1 == 0)
    }

    /// Whether it is in `-2^bits..2^bits`, for up to 60 bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn fits(self, bits: i64) -> bool {
        self.within(small(bits))
    }

    /// Whether it is in `0..2^bits`, for up to 60 bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn fits_unsigned(self, bits: i64) -> bool {
        self.natural(small(bits))
    }
}

impl Small {
    /// The integer 0.
    pub const ZERO: Self = Self(Word::ZERO);

    /// A constant.
    #[inline(always)]
    pub const fn new(value: i64) -> Self {
        Self(Word(value << 1))
    }

    /// The integer, to `match` on.
    #[inline(always)]
    pub fn key(self) -> i64 {
        self.0.key()
    }

    /// See [`Word::look_up`].
    #[inline(always)]
    pub fn look_up(self, first: i64, table: &[u32]) -> u32 {
        self.0.look_up(first, table)
    }

    /// Lets what follows overflow.
    #[inline(always)]
    pub fn wrapping(self) -> Wrapped {
        Wrapped(self.0)
    }

    /// Whether the sum is small too.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn can_add(self, other: impl SmallOperand) -> bool {
        likely(!self.0.0.overflowing_add(other.word().0).1)
    }

    /// Whether the difference is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn can_sub(self, other: impl SmallOperand) -> bool {
        likely(!self.0.0.overflowing_sub(other.word().0).1)
    }

    /// Whether the product is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn can_mul(self, other: impl SmallOperand) -> bool {
        likely(!self.0.0.overflowing_mul(other.word().0 >> 1).1)
    }

    /// `self div divisor`, for a positive divisor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn div_floor(self, divisor: impl SmallOperand) -> Self {
        Self(self.0.quotient(divisor.word()))
    }

    /// `self mod divisor`, for a positive divisor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn mod_floor(self, divisor: impl SmallOperand) -> Self {
        if likely(self.0.0 >= 0) { self % divisor } else { Self(self.0.remainder(divisor.word())) }
    }

    /// One of two, without a branch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn select(condition: bool, taken: impl SmallOperand, otherwise: impl SmallOperand) -> Self {
        Self(Word::select(condition, taken.word(), otherwise.word()))
    }
}

impl Wrapped {
    /// No bits set.
    pub const ZERO: Self = Self(Word::ZERO);

    /// Its bits, for a frame to keep.
    #[inline(always)]
    pub fn stash(self) -> Word {
        self.0
    }
}

macro_rules! operators {
    ($type:ident, $operand:ident::$bits:ident: $($trait:ident $name:ident $on_words:ident;)*) => {$(
        impl<Right: $operand> $trait<Right> for $type {
            type Output = Self;

            #[cfg_attr(not(debug_assertions), inline(always))]
            #[cfg_attr(debug_assertions, inline)]
            fn $name(self, right: Right) -> Self {
                Self(self.0.$on_words(right.$bits()))
            }
        }
    )*};
}

// `/` and `%` are for a dividend that is not negative, where Rust's rounding is Whitespace's.
operators! { Small, SmallOperand::word:
    Add add plus; Sub sub minus; Mul mul times; Div div natural_quotient; Rem rem natural_remainder;
}
operators! { Wrapped, WrappedOperand::bits: Add add plus; Sub sub minus; Mul mul times; }

impl Shr<u32> for Small {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0.shift_right(bits))
    }
}

macro_rules! masks {
    ($($type:ident)*) => {$(
        /// The mask is one less than a power of two.
        impl BitAnd<i64> for $type {
            type Output = Small;

            #[cfg_attr(not(debug_assertions), inline(always))]
            #[cfg_attr(debug_assertions, inline)]
            fn bitand(self, mask: i64) -> Small {
                Small(Word(self.0.0 & (mask << 1)))
            }
        }
    )*};
}

masks!(Small Wrapped);

/// Compares words. A large integer's is further out than that of any within ±2^61, so the
/// translator compares a `Word` by order only with one of those.
macro_rules! comparisons {
    ($($left:ident, $right:ident;)*) => {$(
        impl PartialEq<$right> for $left {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[cfg_attr(debug_assertions, inline)]
            fn eq(&self, other: &$right) -> bool {
                self.word().0 == other.word().0
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            #[cfg_attr(debug_assertions, inline)]
            #[allow(clippy::partialeq_ne_impl, reason = "a debug build would make two calls")]
            fn ne(&self, other: &$right) -> bool {
                self.word().0 != other.word().0
            }
        }

        impl PartialOrd<$right> for $left {
            fn partial_cmp(&self, other: &$right) -> Option<Ordering> {
                Some(self.word().0.cmp(&other.word().0))
            }

            comparisons!(@order $right: lt <, le <=, gt >, ge >=);
        }
    )*};
    (@order $right:ident: $($name:ident $sign:tt),*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        #[cfg_attr(debug_assertions, inline)]
        fn $name(&self, other: &$right) -> bool {
            self.word().0 $sign other.word().0
        }
    )*};
}

comparisons!(Word, i64; Word, Small; Small, i64; Small, Small; Small, Word;);
