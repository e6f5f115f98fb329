//! The five operators on integers that are not small, and what each will cost.

use super::big::{self, Big};
use super::{Integer, Wide, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

/// What a piece of work needs, known before it is done.
pub(crate) struct Estimate {
    pub fuel: u64,
    /// The result and the scratch space.
    pub bytes: u64,
    /// The result has at least this many bits.
    pub least_bits: u64,
}

impl Operator {
    /// The result, if it and both operands are small and any divisor is positive.
    #[inline(always)]
    pub fn on_small(self, left: Word, right: Word) -> Option<Word> {
        if (left.0 | right.0) & 1 != 0 {
            return None;
        }
        match self {
            Self::Add => left.0.checked_add(right.0).map(Word),
            Self::Sub => left.0.checked_sub(right.0).map(Word),
            Self::Mul => left.0.checked_mul(right.0 >> 1).map(Word),
            Self::Div => (right.0 > 0).then(|| left.quotient(right)),
            Self::Mod => (right.0 > 0).then(|| Word(left.0.rem_euclid(right.0))),
        }
    }

    /// The result, unless it is too wide. A divisor must not be zero.
    #[inline(always)]
    pub fn on_wide(self, left: Wide, right: Wide) -> Option<Wide> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Sub => left.checked_add(right.negated()),
            Self::Mul => left.checked_mul(right),
            Self::Div => Some(left.div_mod_floor(right).0),
            Self::Mod => Some(left.div_mod_floor(right).1),
        }
    }

    /// The result, with no spare capacity. A divisor must not be zero.
    pub fn on_any(self, left: &Integer, right: &Integer) -> Integer {
        let (left, right) = (&*left.to_big(), &*right.to_big());
        let result = match self {
            Self::Add => left + right,
            Self::Sub => left - right,
            Self::Mul => left * right,
            Self::Div | Self::Mod => return snug(self.divide(left, right).0),
        };
        let limbs = |value: &Big| big::bits(value).div_ceil(usize::BITS.into());
        if limbs(&result) == limbs(left).max(limbs(right)) {
            Integer::from_big(result)
        } else {
            snug(result)
        }
    }

    /// The result of a division, and that of the other kind if it came for free.
    pub(super) fn divide(self, dividend: &Big, divisor: &Big) -> (Big, Option<Big>) {
        let zeros = big::trailing_zeros(divisor).filter(|zeros| zeros + 1 == big::bits(divisor));
        let shift = zeros.filter(|_| !big::is_negative(divisor)).map(|zeros| zeros as usize);
        let shortcut = match (self, shift) {
            (Self::Div, Some(shift)) => Some(dividend >> shift),
            (Self::Div, None) => short_quotient(dividend, divisor),
            (_, Some(_)) => Some(dividend & (divisor - 1)),
            (_, None) => None,
        };
        if let Some(result) = shortcut {
            return (result, None);
        }
        let (quotient, remainder) = big::div_mod_floor(dividend, divisor);
        if self == Self::Div { (quotient, Some(remainder)) } else { (remainder, Some(quotient)) }
    }

    #[inline(always)]
    pub fn divides(self) -> bool {
        matches!(self, Self::Div | Self::Mod)
    }

    pub fn estimate(self, left_bits: u64, right_bits: u64) -> Estimate {
        let (longer, shorter) = (left_bits.max(right_bits), left_bits.min(right_bits));
        let (fuel, bytes, least_bits) = match self {
            Self::Add | Self::Sub => (product_fuel(longer, 0), longer / 8 * 3, 0),
            Self::Mul if left_bits == 0 || right_bits == 0 => (1, 0, 0),
            Self::Mul => {
                let bits = left_bits + right_bits;
                let bytes = (bits / 8 * 3 + shorter * 2).min(bits / 8 * 7);
                (product_fuel(left_bits, right_bits), bytes, bits - 1)
            }
            Self::Div | Self::Mod => {
                let quotient_bits = left_bits.saturating_sub(right_bits);
                let bytes = (longer / 8 * 4 + shorter * 4).min(longer);
                let bytes = bytes.max(big::padded_division_bytes(longer, shorter));
                (4 * product_fuel(quotient_bits, right_bits), bytes, 0)
            }
        };
        Estimate { fuel, bytes, least_bits }
    }
}

/// Neither library tells a capacity, and a result that changed length may have twice what it needs,
/// or more. A copy has none to spare.
pub(super) fn snug(value: Big) -> Integer {
    match Integer::from_big(value) {
        Integer::Big(loose) => Integer::Big(loose.clone()),
        wide => wide,
    }
}

/// What it takes to turn an integer of this length into decimal digits, or back.
pub(crate) fn conversion_cost(bits: u64) -> Estimate {
    Estimate { fuel: 4 * product_fuel(bits, bits), bytes: 2 * bits, least_bits: 0 }
}

/// Both libraries multiply in about `long * sqrt(short)` steps.
fn product_fuel(left_bits: u64, right_bits: u64) -> u64 {
    const CALL: u64 = 16;
    let long = left_bits.max(right_bits) / 64 + 1;
    let short = left_bits.min(right_bits) / 64;
    CALL + long.saturating_mul(1 + 8 * short.isqrt())
}

/// A quotient of a few digits, if the leading bits of the operands settle it, as they nearly
/// always do. Long division would pass over both operands several times.
fn short_quotient(dividend: &Big, divisor: &Big) -> Option<Big> {
    const LEADING_BITS: u64 = 126;
    if big::is_negative(dividend) || big::is_negative(divisor) {
        return None;
    }
    let dropped = big::bits(dividend).checked_sub(LEADING_BITS)?;
    if big::bits(divisor) <= dropped + LEADING_BITS / 2 {
        return None;
    }
    let dropped = usize::try_from(dropped).ok()?;
    let above = big::magnitude(&(dividend >> dropped))?;
    let below = big::magnitude(&(divisor >> dropped))?;
    let (least, most) = (above / below.checked_add(1)?, above / below);
    (least == most).then(|| Big::from(least))
}
