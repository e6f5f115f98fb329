//! Integers of two words, which stay in registers.

use core::cmp::Ordering;
use core::ops::{Add, Mul, Sub};

use super::arithmetic::{FAILED, checked};
use super::typed::SmallOperand;
use super::{Cpu, Live, Operand, Small, Step, Word, small};
use crate::integer::{Integer, Wide};

/// The bits in each of the three words that a frame keeps for one.
const PIECE_BITS: u32 = 48;

/// An integer in `-2^127..2^127`, or the low 128 bits of one. Its arithmetic wraps around.
#[derive(Clone, Copy, Debug)]
pub struct Double(i128);

/// What an operation on two words takes.
pub trait DoubleOperand: Copy {
    /// The integer.
    fn exact(self) -> i128;
}

impl DoubleOperand for Double {
    #[inline(always)]
    fn exact(self) -> i128 {
        self.0
    }
}

impl<T: SmallOperand> DoubleOperand for T {
    #[inline(always)]
    fn exact(self) -> i128 {
        self.word().value().into()
    }
}

impl Small {
    /// The same integer, in two words.
    #[inline(always)]
    pub fn double(self) -> Double {
        Double(self.exact())
    }
}

impl Double {
    /// The integer 0.
    pub const ZERO: Self = Self(0);

    /// A constant.
    #[inline(always)]
    pub const fn new(value: i128) -> Self {
        Self(value)
    }

    /// The same integer, which the translator has proved to be small.
    #[inline(always)]
    pub fn small(self) -> Small {
        Small(small(self.0 as i64))
    }

    /// Whether it is in `-2^bits..2^bits`.
    #[inline]
    pub fn fits(self, bits: u32) -> bool {
        self.0.wrapping_add(1 << bits).cast_unsigned() < 2 << bits
    }

    /// Whether it is in `0..2^bits`.
    #[inline]
    pub fn fits_unsigned(self, bits: u32) -> bool {
        self.0.cast_unsigned() < 1 << bits
    }

    /// The quotient of its bits as a natural number, for a positive divisor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn unsigned_div(self, divisor: impl DoubleOperand) -> Self {
        let (dividend, divisor) = (self.0.cast_unsigned(), divisor.exact().cast_unsigned().max(1));
        let quotient = match (u64::try_from(dividend), u64::try_from(divisor)) {
            _ if divisor.is_power_of_two() => dividend >> divisor.trailing_zeros(),
            (Ok(dividend), Ok(divisor)) => (dividend / divisor).into(),
            _ => dividend / divisor,
        };
        Self(quotient.cast_signed())
    }

    /// The remainder of that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn unsigned_mod(self, divisor: impl DoubleOperand) -> Self {
        let (dividend, divisor) = (self.0.cast_unsigned(), divisor.exact().cast_unsigned().max(1));
        let remainder = match (u64::try_from(dividend), u64::try_from(divisor)) {
            _ if divisor.is_power_of_two() => dividend & (divisor - 1),
            (Ok(dividend), Ok(divisor)) => (dividend % divisor).into(),
            _ => dividend % divisor,
        };
        Self(remainder.cast_signed())
    }

    /// `self div divisor`, for a positive divisor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn div_floor(self, divisor: impl DoubleOperand) -> Self {
        // For negative x, floor(x / d) is !(!x / d).
        let sign = self.0 >> 127;
        Self(Self(self.0 ^ sign).unsigned_div(divisor).0 ^ sign)
    }

    /// `self mod divisor`, for a positive divisor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn mod_floor(self, divisor: impl DoubleOperand) -> Self {
        if self.0 < 0 { self.negative_mod(divisor.exact()) } else { self.unsigned_mod(divisor) }
    }

    /// Apart, so that the usual sign does not wait for a choice between two results.
    #[inline]
    fn negative_mod(self, divisor: i128) -> Self {
        crate::hint::unlikely();
        Self(divisor - 1) - Self(!self.0).unsigned_mod(Self(divisor))
    }

    /// One of two, without a branch.
    #[inline]
    pub fn select(
        condition: bool,
        taken: impl DoubleOperand,
        otherwise: impl DoubleOperand,
    ) -> Self {
        Self(core::hint::select_unpredictable(condition, taken.exact(), otherwise.exact()))
    }

    /// One of the three small words that a frame keeps for it.
    #[inline]
    pub fn piece(self, index: u32) -> Word {
        small((self.0 >> (PIECE_BITS * index)) as i64 & ((1 << PIECE_BITS) - 1))
    }
}

macro_rules! operators {
    ($($trait:ident $name:ident $wrapping:ident;)*) => {$(
        impl<Right: DoubleOperand> $trait<Right> for Double {
            type Output = Self;

            #[cfg_attr(not(debug_assertions), inline(always))]
            #[cfg_attr(debug_assertions, inline)]
            fn $name(self, right: Right) -> Self {
                Self(self.0.$wrapping(right.exact()))
            }
        }
    )*};
}

operators! { Add add wrapping_add; Sub sub wrapping_sub; Mul mul wrapping_mul; }

impl<Right: DoubleOperand> PartialEq<Right> for Double {
    #[inline]
    fn eq(&self, other: &Right) -> bool {
        self.0 == other.exact()
    }
}

impl<Right: DoubleOperand> PartialOrd<Right> for Double {
    #[inline]
    fn partial_cmp(&self, other: &Right) -> Option<Ordering> {
        Some(self.0.cmp(&other.exact()))
    }
}

impl Cpu {
    /// Whether the limit on an integer's length lets it have two words, which nothing then checks.
    #[inline(always)]
    pub fn allows_doubles(&self) -> bool {
        self.state.limits.integer_bits >= u128::BITS as u64
    }

    /// The integer in two words, or `-2^127` if it needs more.
    #[inline]
    pub fn unbox(&self, value: impl Operand) -> Double {
        Double(self.state.arena.in_two_words(value.word()))
    }

    /// The word for an integer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn boxed(&mut self, value: Double, live: impl Live, site: u32) -> Step<Word> {
        if value.fits(62) {
            return Ok(value.small().word());
        }
        checked(self.box_large(value.0, live.words().as_ref(), site))
    }

    #[inline(never)]
    fn box_large(&mut self, value: i128, live: &[Word], site: u32) -> Word {
        let wide = Wide::new(value < 0, value.unsigned_abs());
        // Cells that a loop fills with one value share it, as they would if it had stayed boxed.
        if self.state.arena.last_boxed.1 != wide {
            let stored = self.state.store_quickly(wide).map(Ok);
            let stored =
                stored.unwrap_or_else(|| self.state.store(Integer::Wide(wide), Some(live)));
            let Ok(word) = self.blame(stored, site) else { return FAILED };
            self.state.arena.last_boxed = (word, wide);
        }
        self.state.arena.last_boxed.0
    }

    /// [`Self::resume`], for values of two words.
    #[cold]
    #[inline(never)]
    pub fn resume_double<const N: usize>(&mut self) -> [Double; N] {
        let joined = |all: i128, piece: Word| all << PIECE_BITS | i128::from(piece.value());
        let mut values = [Double::ZERO; N];
        for value in values.iter_mut().rev() {
            value.0 = self.resume::<3>().into_iter().rfold(0, joined);
        }
        values
    }
}
