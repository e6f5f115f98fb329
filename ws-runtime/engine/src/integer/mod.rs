//! Exact integers in three sizes: a [`Word`], a [`Wide`] of up to 128 bits, and a [`Big`].

mod arena;
#[cfg_attr(feature = "dashu", path = "big_dashu.rs")]
#[cfg_attr(not(feature = "dashu"), path = "big_num.rs")]
pub(crate) mod big;
mod operator;
mod parse;
mod reuse;
mod wide;
mod word;

use alloc::borrow::Cow;
use core::cmp::Ordering;

use num_bigint::{BigInt, Sign};

pub(crate) use arena::Arena;
use big::Big;
pub(crate) use operator::{Operator, conversion_cost};
pub(crate) use parse::Digits;
pub(crate) use reuse::Dying;
pub(crate) use wide::Wide;
pub use word::{Word, small};

/// An integer of any size. Each value has one form: it is `Big` only past 128 bits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Integer {
    Wide(Wide),
    Big(Big),
}

impl Integer {
    pub const ZERO: Self = Self::Wide(Wide { negative: false, magnitude: 0 });

    pub fn from_big(value: Big) -> Self {
        match big::magnitude(&value) {
            Some(magnitude) => Self::Wide(Wide::new(big::is_negative(&value), magnitude)),
            None => Self::Big(value),
        }
    }

    pub fn from_host(value: BigInt) -> Self {
        match u128::try_from(value.magnitude()) {
            Ok(magnitude) => Self::Wide(Wide::new(value.sign() == Sign::Minus, magnitude)),
            // A copy has no spare capacity.
            Err(_) => Self::Big(big::from_host(value).clone()),
        }
    }

    pub fn to_host(&self) -> BigInt {
        big::to_host(&self.to_big())
    }

    pub fn to_big(&self) -> Cow<'_, Big> {
        match self {
            Self::Wide(wide) => {
                let magnitude = Big::from(wide.magnitude);
                Cow::Owned(if wide.negative { -magnitude } else { magnitude })
            }
            Self::Big(big) => Cow::Borrowed(big),
        }
    }

    fn into_big(self) -> Big {
        match self {
            Self::Wide(_) => self.to_big().into_owned(),
            Self::Big(big) => big,
        }
    }

    /// The word that holds this value by itself, if one can.
    #[inline]
    pub fn to_small(&self) -> Option<Word> {
        match self {
            Self::Wide(wide) => wide.to_small(),
            Self::Big(_) => None,
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match self {
            Self::Wide(wide) => wide.negative,
            Self::Big(big) => big::is_negative(big),
        }
    }

    /// The length of the magnitude.
    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Self::Wide(wide) => u64::from(u128::BITS - wide.magnitude.leading_zeros()),
            Self::Big(big) => big::bits(big),
        }
    }

    /// One more.
    pub fn next(&self) -> Self {
        let one = Wide::from(1);
        let quick = if let Self::Wide(wide) = self { wide.checked_add(one) } else { None };
        quick.map_or_else(|| Operator::Add.on_any(self, &Self::Wide(one)), Self::Wide)
    }

    /// Its remainder by 2^64, as the bits of an `i64`.
    #[inline]
    pub fn low_bits(&self) -> i64 {
        let magnitude = match self {
            Self::Wide(wide) => wide.magnitude as i64,
            Self::Big(big) => big::low_magnitude(big) as i64,
        };
        if self.is_negative() { magnitude.wrapping_neg() } else { magnitude }
    }

    /// An estimate of the bytes that it owns, which is the same with either library.
    #[inline]
    pub fn owned_bytes(&self) -> u64 {
        match self {
            Self::Wide(_) => 0,
            Self::Big(big) => Self::bytes_for(big::bits(big)),
        }
    }

    /// It allows for the eighth that `dashu` keeps spare.
    #[inline]
    fn bytes_for(bits: u64) -> u64 {
        const ALLOCATION_OVERHEAD: u64 = 32;
        bits * 9 / 64 + ALLOCATION_OVERHEAD
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Wide(left), Self::Wide(right)) => left.compare(*right),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}
