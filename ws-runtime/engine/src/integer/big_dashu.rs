//! Integers past 128 bits, on `dashu-int`.

use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, Sign, UBig};
use num_bigint::BigInt;

pub type Big = IBig;

pub fn from_host(value: BigInt) -> Big {
    let (sign, bytes) = value.to_bytes_le();
    // Two copies at a time are enough.
    drop(value);
    let magnitude = IBig::from(UBig::from_le_bytes(&bytes));
    if sign == num_bigint::Sign::Minus { -magnitude } else { magnitude }
}

pub fn to_host(value: &Big) -> BigInt {
    let (sign, magnitude) = value.clone().into_parts();
    let magnitude = BigInt::from_bytes_le(num_bigint::Sign::Plus, &magnitude.to_le_bytes());
    if sign == Sign::Negative { -magnitude } else { magnitude }
}

pub fn bits(value: &Big) -> u64 {
    let (_, words) = value.as_sign_words();
    words.last().map_or(0, |top| {
        (words.len() as u64 - 1) * u64::from(dashu_int::Word::BITS) + top.bit_len() as u64
    })
}

pub fn is_negative(value: &Big) -> bool {
    value.sign() == Sign::Negative
}

/// The absolute value, if it fits.
pub fn magnitude(value: &Big) -> Option<u128> {
    let words = value.as_sign_words().1.iter().rev();
    let append = |high: u128, &low| high << dashu_int::Word::BITS | u128::from(low);
    (bits(value) <= 128).then(|| words.fold(0, append))
}

/// The low 64 bits of the absolute value.
pub fn low_magnitude(value: &Big) -> u64 {
    let words = value.as_sign_words().1.iter().take((u64::BITS / dashu_int::Word::BITS) as usize);
    words.rev().fold(0, |high: u128, &low| high << dashu_int::Word::BITS | u128::from(low)) as u64
}

pub fn trailing_zeros(value: &Big) -> Option<u64> {
    value.trailing_zeros().map(|zeros| zeros as u64)
}

pub fn div_mod_floor(dividend: &Big, divisor: &Big) -> (Big, Big) {
    let (quotient, remainder) = dividend.div_rem(divisor);
    if !remainder.is_zero() && remainder.sign() != divisor.sign() {
        (quotient - 1, remainder + divisor)
    } else {
        (quotient, remainder)
    }
}

/// This library does not pad.
pub fn padded_division_bytes(_longer_bits: u64, _shorter_bits: u64) -> u64 {
    0
}
