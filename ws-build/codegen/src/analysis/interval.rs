//! Bounds on an integer.

use num_bigint::{BigInt, Sign};

use crate::ir::{Operator, Relation};

/// Bounds are exact up to here. Any that is further out is infinite.
const HORIZON: i128 = 1 << 63;
const INFINITY: i128 = 1 << 100;

/// From `low` to `high`, both included.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const ANY: Self = Self { low: -INFINITY, high: INFINITY };
    /// All that fits a word.
    pub const SMALL: Self = Self { low: -(1 << 62), high: (1 << 62) - 1 };

    pub fn new(low: i128, high: i128) -> Self {
        Self {
            low: if low < -HORIZON { -INFINITY } else { low.min(HORIZON) },
            high: if high > HORIZON { INFINITY } else { high.max(-HORIZON) },
        }
    }

    pub fn exactly(value: i64) -> Self {
        Self::new(value.into(), value.into())
    }

    pub fn of_bounds(bounds: Option<(i64, i64)>) -> Self {
        bounds.map_or(Self::ANY, |(low, high)| Self::new(low.into(), high.into()))
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    pub fn of_large(value: &BigInt) -> Self {
        let far = if value.sign() == Sign::Minus { -INFINITY } else { INFINITY };
        let value = i128::try_from(value).unwrap_or(far);
        Self::new(value, value)
    }

    /// What is known of a result that would wrap around if it needed more than two words.
    pub fn in_two_words(self) -> Self {
        if self.is_within(64) { self } else { Self::ANY }
    }

    /// Whether it fits a word.
    pub fn is_small(self) -> bool {
        self.is_within(62)
    }

    pub fn is_within(self, bits: u32) -> bool {
        -(1 << bits) <= self.low && self.high < 1 << bits
    }

    pub fn is_positive(self) -> bool {
        self.low > 0
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Like [`Self::union`], but a bound that moves takes a long step, so that a loop settles.
    pub fn widened(self, other: Self) -> Self {
        const STEPS: [i128; 5] = [0, 1, 1 << 30, 1 << 60, INFINITY];
        let step = |bound: i128| STEPS.into_iter().find(|&step| step >= bound).unwrap_or(INFINITY);
        Self {
            low: if other.low < self.low { -step(-other.low) } else { self.low },
            high: if other.high > self.high { step(other.high) } else { self.high },
        }
    }

    pub fn apply(self, operator: Operator, right: Self) -> Self {
        match operator {
            Operator::Add => Self::new(self.low + right.low, self.high + right.high),
            Operator::Sub => Self::new(self.low - right.high, self.high - right.low),
            Operator::Mul => self.corners(right, i128::saturating_mul),
            Operator::Div if right.is_positive() => self.corners(right, |dividend, divisor| {
                if dividend.abs() == INFINITY { dividend } else { dividend.div_euclid(divisor) }
            }),
            Operator::Div => self.union(Self::new(-self.high, -self.low)).union(Self::exactly(0)),
            Operator::Mod => Self::new((right.low + 1).min(0), (right.high - 1).max(0)),
        }
    }

    /// For an operation that has its extremes where its operands do.
    fn corners(self, right: Self, operation: impl Fn(i128, i128) -> i128) -> Self {
        let [a, b] = [right.low, right.high].map(|right| operation(self.low, right));
        let [c, d] = [right.low, right.high].map(|right| operation(self.high, right));
        Self::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }

    /// What two operands can be once a test of them came out as `holds`, unless it cannot.
    pub fn given(relation: Relation, holds: bool, [left, right]: [Self; 2]) -> Option<[Self; 2]> {
        let narrowed = match (relation, holds) {
            (Relation::Less, true) => {
                [left.between(-INFINITY, right.high - 1), right.between(left.low + 1, INFINITY)]
            }
            (Relation::Less, false) => {
                [left.between(right.low, INFINITY), right.between(-INFINITY, left.high)]
            }
            (Relation::Equal, true) => [left.between(right.low, right.high); 2],
            (Relation::Equal, false) => [left.without(right), right.without(left)],
            (Relation::Within, true) => {
                [left.between(-(1 << right.low), (1 << right.low) - 1), right]
            }
            (Relation::WithinUnsigned, true) => [left.between(0, (1 << right.low) - 1), right],
            (Relation::Within, false) if left.is_within(right.low as u32) => return None,
            (Relation::WithinUnsigned, false)
                if left.is_within(right.low as u32) && left.low >= 0 =>
            {
                return None;
            }
            (Relation::Fits(operator), false)
                if Self::stays_small(operator, [left, right].map(Self::narrowed)) =>
            {
                return None;
            }
            (Relation::Within | Relation::WithinUnsigned, false)
            | (
                Relation::Fits(_)
                | Relation::AllowsDoubles
                | Relation::HasItems
                | Relation::HasFuel,
                _,
            ) => [left, right],
        };
        narrowed.iter().all(|interval| interval.low <= interval.high).then_some(narrowed)
    }

    /// What it is, given that it fits a word. That claim can be false in code that never runs.
    pub fn narrowed(self) -> Self {
        if self.overlaps(Self::SMALL) {
            self.between(Self::SMALL.low, Self::SMALL.high)
        } else {
            Self::SMALL
        }
    }

    /// Whether arithmetic on such operands can neither fail nor leave a word.
    pub fn stays_small(operator: Operator, [left, right]: [Self; 2]) -> bool {
        let cannot_fail = !operator.divides() || right.is_positive();
        cannot_fail && left.union(right).union(left.apply(operator, right)).is_small()
    }

    fn between(self, low: i128, high: i128) -> Self {
        Self::new(self.low.max(low), self.high.min(high))
    }

    fn without(self, other: Self) -> Self {
        let is_other = |bound| i128::from(other.low == bound && other.high == bound);
        Self::new(self.low + is_other(self.low), self.high - is_other(self.high))
    }
}
