//! Exact arithmetic: a few instructions for small integers, and a cold call for the rest.

use core::cmp::Ordering;

use super::{Cpu, Live, Operand, Step, Stop, Word, Wrapped, small};
use crate::integer::{Dying, Operator};

/// What an operation gives when it has stopped the run.
pub(super) const FAILED: Word = Word::ABSENT;

/// An operation whose quick way is one instruction, which says whether it has overflowed.
macro_rules! overflowing {
    ($sign:literal, $name:ident, $large:ident, |$left:ident, $right:ident| $quick:expr) => {
        #[doc = concat!("`left ", $sign, " right`.")]
        #[cfg_attr(not(debug_assertions), inline(always))]
        #[cfg_attr(debug_assertions, inline)]
        pub fn $name(
            &mut self,
            $left: impl Operand,
            $right: impl Operand,
            live: impl Live,
            site: u32,
        ) -> Step<Word> {
            let dying = dying(&$left, &$right);
            let ($left, $right) = ($left.word(), $right.word());
            if ($left.0 | $right.0) & 1 == 0
                && let (result, false) = $quick
            {
                return Ok(Word(result));
            }
            checked(self.$large($left, $right, live.words().as_ref(), site, dying))
        }
    };
}

impl Cpu {
    overflowing!("+", add, add_large, |left, right| left.0.overflowing_add(right.0));
    overflowing!("-", sub, sub_large, |left, right| left.0.overflowing_sub(right.0));
    overflowing!("*", mul, mul_large, |left, right| left.0.overflowing_mul(right.0 >> 1));

    /// `left div right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn div(
        &mut self,
        left: impl Operand,
        right: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0 && right.0 > 0 {
            return Ok(left.quotient(right));
        }
        checked(self.div_large(left, right, live.words().as_ref(), site, Dying::Neither))
    }

    /// `left mod right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn modulo(
        &mut self,
        left: impl Operand,
        right: impl Operand,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0 && right.0 > 0 {
            return Ok(if left.0 >= 0 {
                left.natural_remainder(right)
            } else {
                left.remainder(right)
            });
        }
        checked(self.mod_large(left, right, live.words().as_ref(), site, Dying::Neither))
    }

    /// `left div 2^bits`, for up to 61 bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn shift_right(
        &mut self,
        left: impl Operand,
        bits: u32,
        live: impl Live,
        site: u32,
    ) -> Step<Word> {
        let left = left.word();
        if left.is_small() {
            return Ok(left.shift_right(bits));
        }
        checked(self.div_large(left, small(1 << bits), live.words().as_ref(), site, Dying::Neither))
    }

    /// `left mod 2^bits`, for up to 61 bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn low_bits(
        &mut self,
        left: impl Operand,
        bits: u32,
        _live: impl Live,
        _site: u32,
    ) -> Step<Word> {
        Ok(self.wrap(left).0.low_bits(bits))
    }

    /// The low bits of any integer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn wrap(&self, value: impl Operand) -> Wrapped {
        let value = value.word();
        Wrapped(if value.is_small() { value } else { self.wrap_large(value) })
    }

    #[cold]
    #[inline(never)]
    fn wrap_large(&self, value: Word) -> Word {
        small(self.state.arena.integer(value).low_bits())
    }

    /// `left == right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn equal(&mut self, left: impl Operand, right: impl Operand) -> bool {
        let (left, right) = (left.word(), right.word());
        if left.is_small() { left.equal(right) } else { self.compare(left, right).is_eq() }
    }

    /// `left < right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, inline)]
    pub fn less(&mut self, left: impl Operand, right: impl Operand) -> bool {
        let (left, right) = (left.word(), right.word());
        if (left.0 | right.0) & 1 == 0 {
            left.less(right)
        } else {
            self.compare(left, right).is_lt()
        }
    }

    #[cold]
    #[inline(never)]
    fn compare(&mut self, left: Word, right: Word) -> Ordering {
        self.state.compare(left, right)
    }

    #[inline(never)]
    fn compute_carefully(
        &mut self,
        operator: Operator,
        operands: [Word; 2],
        live: &[Word],
        site: u32,
        dying: Dying,
    ) -> Word {
        let result = self.state.compute_carefully(operator, operands, dying, Some(live));
        self.blame(result, site).unwrap_or(FAILED)
    }
}

/// Were these to give a `Result`, LLVM would test its tag on the quick way too.
macro_rules! large_operations {
    ($($name:ident: $operator:ident),*) => {
        impl Cpu {$(
            #[cold]
            #[inline(never)]
            fn $name(&mut self, left: Word, right: Word, live: &[Word], site: u32, dying: Dying) -> Word {
                let (operator, operands) = (Operator::$operator, [left, right]);
                match self.state.compute_quickly(operator, operands) {
                    Some(result) => result,
                    None => self.compute_carefully(operator, operands, live, site, dying),
                }
            }
        )*}
    };
}

large_operations!(add_large: Add, sub_large: Sub, mul_large: Mul, div_large: Div, mod_large: Mod);

#[inline(always)]
pub(super) fn checked(result: Word) -> Step<Word> {
    if result.equal(FAILED) { Err(Stop) } else { Ok(result) }
}

#[inline(always)]
fn dying<Left: Operand, Right: Operand>(_: &Left, _: &Right) -> Dying {
    const {
        match (Left::DIES, Right::DIES) {
            (true, _) => Dying::Left,
            (false, true) => Dying::Right,
            (false, false) => Dying::Neither,
        }
    }
}
