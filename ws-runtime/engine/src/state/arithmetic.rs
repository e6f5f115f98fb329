//! Exact arithmetic on any words.

use core::cmp::Ordering;

use super::{Roots, State};
use crate::error::{Attempt, ErrorKind};
use crate::integer::{Dying, Integer, Operator, Wide, Word};
use crate::limits::Exceeded;

/// Fuel for an operation on integers of up to 128 bits.
const WIDE_FUEL: u64 = 8;

impl State {
    #[inline(always)]
    pub fn compute(
        &mut self,
        operator: Operator,
        operands: [Word; 2],
        dying: Dying,
        roots: Roots,
    ) -> Attempt<Word> {
        match self.compute_quickly(operator, operands) {
            Some(result) => Ok(result),
            None => self.compute_carefully(operator, operands, dying, roots),
        }
    }

    /// The result, if all three have at most 128 bits, and no limit or collection is near.
    #[inline(always)]
    pub fn compute_quickly(
        &mut self,
        operator: Operator,
        [left, right]: [Word; 2],
    ) -> Option<Word> {
        if (right == Word::ZERO && operator.divides()) || self.fuel.balance() < WIDE_FUEL as i64 {
            return None;
        }
        let result = operator.on_wide(self.arena.wide(left)?, self.arena.wide(right)?)?;
        let word = match result.to_small() {
            Some(word) => word,
            None => self.store_quickly(result)?,
        };
        self.fuel.spend(WIDE_FUEL);
        Some(word)
    }

    /// The word for an integer that is not small, if no limit or collection is near.
    #[inline(always)]
    pub fn store_quickly(&mut self, value: Wide) -> Option<Word> {
        if self.limits.integer_bits < u128::BITS.into() {
            return None;
        }
        self.arena.insert_quickly(value)
    }

    #[inline(never)]
    pub fn compute_carefully(
        &mut self,
        operator: Operator,
        operands @ [left, right]: [Word; 2],
        dying: Dying,
        roots: Roots,
    ) -> Attempt<Word> {
        if right == Word::ZERO && operator.divides() {
            return Err(ErrorKind::DivisionByZero.into());
        }
        if let (Some(left), Some(right)) = (self.arena.wide(left), self.arena.wide(right))
            && let Some(result) = operator.on_wide(left, right)
        {
            self.fuel.charge(WIDE_FUEL)?;
            return self.store(Integer::Wide(result), roots);
        }
        let [left_bits, right_bits] = operands.map(|word| self.arena.integer(word).bits());
        let estimate = operator.estimate(left_bits, right_bits);
        if estimate.least_bits > self.limits.integer_bits {
            return Err(Exceeded::IntegerBits.into());
        }
        self.ensure_scratch(estimate.bytes, roots, &operands)?;
        self.fuel.charge_long(estimate.fuel)?;
        let is_far_from_limits = self.budget.is_roomy(estimate.bytes)
            && left_bits + right_bits < self.limits.integer_bits;
        // Work that is linear in the length does not recurse.
        let is_linear =
            matches!(operator, Operator::Add | Operator::Sub) || left_bits.min(right_bits) <= 128;
        let bits = if is_linear { 0 } else { left_bits.max(right_bits) };
        if is_far_from_limits {
            self.collect_if_due(roots, &operands);
            let Self { arena, budget, native_stack, .. } = self;
            return Ok(native_stack
                .run(bits, || arena.compute_reusing(operator, operands, dying, budget))?);
        }
        let [left, right] = operands.map(|word| self.arena.integer(word));
        let result = self.native_stack.run(bits, || operator.on_any(&left, &right));
        self.store(result, roots)
    }

    /// Checks that there is room for something short-lived.
    #[inline]
    pub(super) fn ensure_scratch(
        &mut self,
        bytes: u64,
        roots: Roots,
        operands: &[Word],
    ) -> Attempt {
        let bytes = bytes + self.output.excess();
        self.with_room(roots, operands, |state| Ok(state.budget.check(bytes)?))
    }

    pub fn compare(&mut self, left: Word, right: Word) -> Ordering {
        if let (Some(left), Some(right)) = (self.arena.wide(left), self.arena.wide(right)) {
            return left.compare(right);
        }
        let (left, right) = (self.arena.integer(left), self.arena.integer(right));
        self.fuel.spend(left.bits().min(right.bits()) / 64);
        left.compare(&right)
    }

    /// The word for an integer. One that fits is always small, so `jz` and `jn` never look further.
    #[inline(always)]
    pub fn store(&mut self, value: Integer, roots: Roots) -> Attempt<Word> {
        if let Some(word) = value.to_small() {
            return Ok(word);
        }
        if value.bits() > self.limits.integer_bits {
            return Err(Exceeded::IntegerBits.into());
        }
        if self.arena.collection_is_due() || !self.arena.has_room(&value, &self.budget) {
            return self.store_carefully(value, roots);
        }
        Ok(self.arena.insert(value, &mut self.budget)?)
    }

    #[cold]
    #[inline(never)]
    fn store_carefully(&mut self, value: Integer, roots: Roots) -> Attempt<Word> {
        self.collect_if_due(roots, &[]);
        let needed = value.owned_bytes();
        self.with_room(roots, &[], |state| {
            state.arena.find_slot(&mut state.budget)?;
            Ok(state.budget.check(needed)?)
        })?;
        Ok(self.arena.insert(value, &mut self.budget)?)
    }

    fn collect_if_due(&mut self, roots: Roots, operands: &[Word]) {
        match roots {
            _ if !self.arena.collection_is_due() => {}
            Some(roots) => self.collect(roots, operands),
            None => self.fuel.interrupt(),
        }
    }
}
