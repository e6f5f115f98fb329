//! Arithmetic on long integers that spends memory to save time, for a run that is far from its limit.
//!
//! A result takes the buffer of an operand that dies, or else one that a collection has freed. A
//! division keeps its other result, as `div` and `mod` often come as a pair.

use super::big::{self, Big};
use super::operator::snug;
use super::{Arena, Integer, Operator, Word};
use crate::budget::Budget;
use crate::limits::Exceeded;

/// The operand that nothing will refer to after an operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dying {
    Neither,
    Left,
    Right,
}

/// A result that nobody has asked for yet.
#[derive(Clone, Copy)]
pub(super) struct Division {
    pub operator: Operator,
    pub operands: [Word; 2],
    pub result: Word,
}

impl Arena {
    /// The result is no other word's integer. A divisor must not be zero.
    pub fn compute_reusing(
        &mut self,
        operator: Operator,
        operands: [Word; 2],
        dying: Dying,
        budget: &mut Budget,
    ) -> Result<Word, Exceeded> {
        if operator.divides() {
            return self.divide(operator, operands, budget);
        }
        let bits = operands.map(|word| self.integer(word).bits());
        let is_long_product =
            operator == Operator::Mul && bits[0].min(bits[1]) > usize::BITS.into();
        if is_long_product {
            let [left, right] = operands.map(|word| self.integer(word));
            let product = operator.on_any(&left, &right);
            return self.word_for(product, budget);
        }
        // The buffer goes with the longer operand, or with one that dies and is nearly as long.
        let longer = usize::from(bits[1] > bits[0]);
        let dead = [Dying::Left, Dying::Right].iter().position(|&side| side == dying);
        let dead = dead.filter(|&side| bits[side] > 128 && bits[side] + 64 >= bits[longer]);
        let side = dead.unwrap_or(longer);
        let (slot, own, charged) = if dead.is_some() {
            let slot = operands[side].slot();
            let (value, charged) = self.empty(slot, budget);
            (slot, value.into_big(), charged)
        } else {
            self.find_slot(budget)?;
            let (spare, charged) = self.empty(self.cursor, budget);
            let (own, charged) = copy_into(spare, charged, &self.integer(operands[side]));
            (self.cursor, own, charged)
        };
        let other = self.integer(operands[1 - side]);
        let other = &*other.to_big();
        let result = match operator {
            Operator::Add => own + other,
            Operator::Sub if side == 0 => own - other,
            Operator::Sub => other - own,
            _ => own * other,
        };
        // A buffer that has grown has at most doubled.
        let charged = charged.max(2 * Integer::bytes_for(big::bits(&result).max(bits[longer])));
        let result = Integer::from_big(result);
        Ok(match result {
            Integer::Big(_) if charged <= 4 * result.owned_bytes() => {
                self.fill(slot, result, charged, budget)
            }
            _ => self.word_for(result.clone(), budget)?,
        })
    }

    fn divide(
        &mut self,
        operator: Operator,
        operands: [Word; 2],
        budget: &mut Budget,
    ) -> Result<Word, Exceeded> {
        let is_wanted =
            |last: &mut Division| last.operator == operator && last.operands == operands;
        if let Some(last) = self.last_division.take_if(is_wanted) {
            return Ok(last.result);
        }
        let [dividend, divisor] = operands.map(|word| self.integer(word));
        let (result, other) = operator.divide(&dividend.to_big(), &divisor.to_big());
        if let Some(other) = other {
            let operator = if operator == Operator::Div { Operator::Mod } else { Operator::Div };
            let result = self.word_for(snug(other), budget)?;
            self.last_division = Some(Division { operator, operands, result });
        }
        self.word_for(snug(result), budget)
    }

    fn word_for(&mut self, value: Integer, budget: &mut Budget) -> Result<Word, Exceeded> {
        value.to_small().map_or_else(|| self.insert(value, budget), Ok)
    }
}

/// A copy of `value`, in the spare buffer unless that is far too long, and what it is charged.
fn copy_into(spare: Integer, charged: u64, value: &Integer) -> (Big, u64) {
    match (spare, value) {
        (Integer::Big(mut spare), Integer::Big(source)) if charged <= 4 * value.owned_bytes() => {
            spare.clone_from(source);
            (spare, charged)
        }
        _ => (value.to_big().into_owned(), 0),
    }
}
