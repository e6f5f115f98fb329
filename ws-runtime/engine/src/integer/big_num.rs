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

/// The low 64 bits of the absolute value.
pub fn low_magnitude(value: &Big) -> u64 {
    value.iter_u64_digits().next().unwrap_or(0)
}

pub fn trailing_zeros(value: &Big) -> Option<u64> {
    value.trailing_zeros()
}

pub fn div_mod_floor(dividend: &Big, divisor: &Big) -> (Big, Big) {
    dividend.div_mod_floor(divisor)
}

/// The scratch space of a division that pads its operands to a power of two limbs, as long ones do.
pub fn padded_division_bytes(longer_bits: u64, shorter_bits: u64) -> u64 {
    const PADDED_COPIES: u64 = 7;
    const LEAST_PADDED_BITS: u64 = 64 * usize::BITS as u64;
    if shorter_bits <= LEAST_PADDED_BITS {
        0
    } else {
        PADDED_COPIES * (longer_bits.next_power_of_two() / 8)
    }
}
