//! Numbers and characters, as assembly writes them.

use num_bigint::{BigInt, BigUint, Sign};

use super::quoted;

pub fn parse(text: &str) -> Option<BigInt> {
    if let Some(character) = character(text) {
        return Some(u32::from(character).into());
    }
    let (radix, digits) = integer(text)?;
    let digits: Vec<u8> = digits.bytes().filter(|&digit| digit != b'_').collect();
    let magnitude =
        if radix == 10 { decimal(&digits) } else { BigUint::parse_bytes(&digits, radix) }?;
    Some(BigInt::from_biguint(
        if text.starts_with('-') { Sign::Minus } else { Sign::Plus },
        magnitude,
    ))
}

pub fn is_integer(text: &str) -> bool {
    integer(text).is_some()
}

/// The radix and the digits.
fn integer(text: &str) -> Option<(u32, &str)> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (radix, digits) = match unsigned.get(..2) {
        Some("0x" | "0X") => (16, &unsigned[2..]),
        Some("0b" | "0B") => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    let is_digit = |digit: char| digit.is_digit(radix);
    (digits.starts_with(is_digit) && digits.chars().all(|digit| is_digit(digit) || digit == '_'))
        .then_some((radix, digits))
}

/// One character in single quotes.
pub fn character(text: &str) -> Option<char> {
    let [only] = text.starts_with('\'').then(|| quoted::characters(text))??[..] else {
        return None;
    };
    Some(only)
}

/// Halves a long number, because `num-bigint` takes quadratic time over it.
fn decimal(digits: &[u8]) -> Option<BigUint> {
    const SHORT: usize = 2000;
    if digits.len() <= SHORT {
        return BigUint::parse_bytes(digits, 10);
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    Some(decimal(high)? * BigUint::from(10_u8).pow(low.len().try_into().ok()?) + decimal(low)?)
}

pub fn format(number: &BigInt) -> String {
    /// Longer numbers are in hexadecimal, which takes linear time.
    const DECIMAL_BITS: u64 = 1 << 16;
    if number.bits() <= DECIMAL_BITS { number.to_string() } else { format!("{number:#x}") }
}
