//! Numbers and characters, as assembly writes them.

use num_bigint::{BigInt, BigUint, Sign};

pub fn parse(text: &str) -> Option<BigInt> {
    if let Some(quoted) = text.strip_prefix('\'') {
        return character(quoted.strip_suffix('\'')?).map(|found| u32::from(found).into());
    }
    let sign = if text.starts_with('-') { Sign::Minus } else { Sign::Plus };
    let magnitude = match text.strip_prefix(['-', '+']).unwrap_or(text).as_bytes() {
        [b'0', b'x' | b'X', digits @ ..] if digits.iter().all(u8::is_ascii_hexdigit) => {
            BigUint::parse_bytes(digits, 16)?
        }
        digits if digits.iter().all(u8::is_ascii_digit) => decimal(digits)?,
        _ => return None,
    };
    Some(BigInt::from_biguint(sign, magnitude))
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

fn character(text: &str) -> Option<char> {
    let Some(escape) = text.strip_prefix('\\') else { return text.parse().ok() };
    match escape.to_ascii_lowercase().as_str() {
        "n" => Some('\n'),
        "r" => Some('\r'),
        "t" => Some('\t'),
        "0" => Some('\0'),
        "\\" | "'" | "\"" => escape.parse().ok(),
        other => {
            let braced = || other.strip_prefix("u{")?.strip_suffix('}');
            let digits = other.strip_prefix('x').or_else(braced)?;
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
    }
}

pub fn format(number: &BigInt) -> String {
    /// Longer numbers are in hexadecimal, which takes linear time.
    const DECIMAL_BITS: u64 = 1 << 16;
    if number.bits() <= DECIMAL_BITS { number.to_string() } else { format!("{number:#x}") }
}
