//! How much work on large integers a stretch of code may do.

use super::Interval;
use crate::ir::{Inst, Mode, Op, Operator};
use crate::tuning::{Threshold, Tuning};

/// So many quick operations may come between two chances to pause, and one slow one.
const MOST_QUICK: Threshold = Threshold::new(32, 1);
/// An operation on integers of this length takes no longer than some on words.
const SHORT_BITS: u32 = 64;

/// A count of the operations that may meet integers of any length.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Load {
    /// Those whose time is linear in that length.
    quick: usize,
    /// Products and quotients of two such integers, and the printing of one.
    slow: usize,
}

impl Load {
    pub const NONE: Self = Self { quick: 0, slow: 0 };
    const SLOW: Self = Self { quick: 0, slow: 1 };

    /// The most that a run can have done since it could last pause.
    pub fn full(tuning: Tuning) -> Self {
        Self { quick: tuning.of(MOST_QUICK), slow: 1 }
    }

    pub fn of(inst: &Inst, operands: [Interval; 2]) -> Self {
        let is_long = operands.map(|bounds| !bounds.is_within(SHORT_BITS));
        match (&inst.op, is_long) {
            (Op::Arithmetic(Operator::Add | Operator::Sub, Mode::Checked), [true, true])
            | (Op::Arithmetic(_, Mode::Checked), [true, false] | [false, true]) => {
                Self { quick: 1, slow: 0 }
            }
            (Op::Arithmetic(_, Mode::Checked), [true, true]) | (Op::PrintNumber, [true, _]) => {
                Self::SLOW
            }
            _ => Self::NONE,
        }
    }

    /// Whether `more` may follow this with no chance to pause between them.
    pub fn has_room_for(self, more: Self, tuning: Tuning) -> bool {
        let (total, most) = (self.plus(more), Self::full(tuning));
        (more.quick == 0 || total.quick <= most.quick)
            && (more.slow == 0 || total.slow <= most.slow)
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            quick: self.quick.saturating_add(other.quick),
            slow: self.slow.saturating_add(other.slow),
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self { quick: self.quick.max(other.quick), slow: self.slow.max(other.slow) }
    }
}
