//! Integers past 128 bits, on `num-bigint`.

use num_bigint::{BigInt, Sign};
use num_integer::Integer as _;

pub type Big = BigInt;

pub fn from_host(value: BigInt) -> Big {
    value
}

pub fn to_host(value: &Big) -> BigInt {
    value.clone()
}

pub fn bits(value: &Big) -> u64 {
    value.bits()
}

pub fn is_negative(value: &Big) -> bool {
    value.sign() == Sign::Minus
}

/// The absolute value, if it fits.
pub fn magnitude(value: &Big) -> Option<u128> {
    u128::try_from(value.magnitude()).ok()
}

pub fn div_mod_floor(dividend: &Big, divisor: &Big) -> (Big, Big) {
    dividend.div_mod_floor(divisor)
}
