//! Integers as people type them.

use alloc::vec::Vec;

use super::big::Big;
use super::{Integer, Wide};

/// A well-formed integer whose value has not been computed yet, so that its size can be refused.
pub(crate) struct Digits<'a> {
    negative: bool,
    radix: u32,
    /// Without leading zeros.
    digits: &'a [u8],
}

impl<'a> Digits<'a> {
    /// Takes a byte-order mark, blanks around the number, a sign, and `0x` or `0o`.
    pub fn recognize(line: &'a [u8]) -> Option<Self> {
        let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
        let (negative, unsigned) = match text {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            _ => (false, text),
        };
        let (radix, digits) = match unsigned {
            [b'0', b'x' | b'X', rest @ ..] => (16, rest),
            [b'0', b'o' | b'O', rest @ ..] => (8, rest),
            _ => (10, unsigned),
        };
        if digits.is_empty() || !digits.iter().all(|&digit| char::from(digit).is_digit(radix)) {
            return None;
        }
        let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
        Some(Self { negative, radix, digits: &digits[zeros..] })
    }

    /// Whether a text without digits is the start of a number.
    pub fn may_follow(start: &[u8]) -> bool {
        let text = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
        let unsigned = if let [b'-' | b'+', rest @ ..] = text { rest } else { text };
        matches!(unsigned, [] | [b'0', b'x' | b'X' | b'o' | b'O'])
    }

    /// The value has at least this many bits, and at most a few more.
    pub fn least_bits(&self) -> u64 {
        let millibits_per_digit = match self.radix {
            8 => 3000,
            10 => 3321,
            _ => 4000,
        };
        self.digits.len().saturating_sub(1) as u64 * millibits_per_digit / 1000
    }

    pub fn value(&self) -> Integer {
        if self.digits.len() <= DIGITS_IN_128_BITS {
            return Integer::Wide(Wide::new(self.negative, short_value(self.digits, self.radix)));
        }
        let magnitude = long_value(self.digits, self.radix);
        // A copy has no spare capacity.
        Integer::from_big(if self.negative { -&magnitude } else { magnitude.clone() })
    }
}

const DIGITS_IN_128_BITS: usize = 32;

fn short_value(digits: &[u8], radix: u32) -> u128 {
    let values = digits.iter().filter_map(|&digit| char::from(digit).to_digit(radix));
    values.fold(0, |high, low| high * u128::from(radix) + u128::from(low))
}

/// Joins neighbours pairwise, because taking one digit at a time is quadratic.
fn long_value(digits: &[u8], radix: u32) -> Big {
    let chunks = digits.rchunks(DIGITS_IN_128_BITS);
    let mut pieces: Vec<Big> = chunks.map(|chunk| short_value(chunk, radix).into()).collect();
    let mut scale = Big::from(u128::from(radix).pow(DIGITS_IN_128_BITS as u32 / 2));
    while pieces.len() > 1 {
        scale = &scale * &scale;
        let join = |pair: &[Big]| match pair {
            [low, high] => high * &scale + low,
            _ => pair[0].clone(),
        };
        pieces = pieces.chunks(2).map(join).collect();
    }
    pieces.pop().unwrap_or_default()
}
