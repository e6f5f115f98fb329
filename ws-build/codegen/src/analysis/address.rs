//! Tells whether two addresses are the same cell, or cannot be.

use super::Interval;
use crate::id::Id;
use crate::ir::{Attempt, Function, Inst, Op, Operator, Type, Value};

/// The exact arithmetic that defines each variable, if any does.
pub struct Definitions(Vec<Option<(Operator, Value, Value)>>);

impl Definitions {
    pub fn empty(function: &Function) -> Self {
        Self(vec![None; function.vars])
    }

    pub fn new(function: &Function) -> Self {
        let mut definitions = Self::empty(function);
        function.insts().for_each(|inst| definitions.record(inst));
        definitions
    }

    pub fn record(&mut self, inst: &Inst) {
        if let Op::Arithmetic(operator, mode) = inst.op
            && matches!(mode.operand_type(), Type::Small | Type::Any)
        {
            self.0.resize(self.0.len().max(inst.results[0].index() + 1), None);
            self.0[inst.results[0].index()] = Some((operator, inst.args[0], inst.args[1]));
        }
    }

    pub fn of(&self, value: Value) -> Option<(Operator, Value, Value)> {
        *self.0.get(value.var()?.index())?
    }

    /// The value as another plus a constant, which may be 0.
    pub fn as_sum(&self, value: Value) -> (Value, i128) {
        match (value, self.of(value)) {
            (Value::Small(constant), _) => (Value::ZERO, constant.into()),
            (_, Some((Operator::Add, base, Value::Small(addend)))) => (base, addend.into()),
            _ => (value, 0),
        }
    }

    /// The value as another modulo a positive constant.
    pub fn as_remainder(&self, value: Value) -> Option<(Value, i64)> {
        match self.of(value)? {
            (Operator::Mod, dividend, Value::Small(modulus @ 1..)) => Some((dividend, modulus)),
            _ => None,
        }
    }
}

/// `(base + inner) mod modulus + outer`, or with no modulus, `base + outer`.
#[derive(Clone, Copy)]
pub struct Address {
    base: Value,
    inner: i128,
    modulus: Option<i64>,
    outer: i128,
    bounds: Interval,
}

impl Address {
    /// That of an instruction whose first argument, within `bounds`, is an address.
    pub fn of(inst: &Inst, bounds: Interval, definitions: &Definitions) -> Self {
        let offset = match inst.op {
            Op::Get { offset } | Op::Set { offset } | Op::TryGet(Attempt { offset, .. }) => {
                offset.into()
            }
            _ => 0,
        };
        let bounds = match inst.args[0] {
            Value::Small(address) => Interval::exactly(address),
            _ => bounds,
        };
        let bounds = bounds.apply(Operator::Add, Interval::exactly(offset));
        let (base, outer) = definitions.as_sum(inst.args[0]);
        let plain =
            Self { base, inner: 0, modulus: None, outer: outer + i128::from(offset), bounds };
        definitions.as_remainder(base).map_or(plain, |(dividend, modulus)| {
            let (mut base, mut inner) = definitions.as_sum(dividend);
            // `fold` leaves the first of a row of remainders in place, if its dividend may be large.
            if let Some((earlier, _)) =
                definitions.as_remainder(base).filter(|own| own.1 == modulus)
            {
                let (first, addend) = definitions.as_sum(earlier);
                (base, inner) = (first, inner + addend);
            }
            Self { base, inner: inner.rem_euclid(modulus.into()), modulus: Some(modulus), ..plain }
        })
    }

    pub fn is_constant(&self) -> bool {
        self.base == Value::ZERO && self.modulus.is_none()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.outer == other.outer
            && self.base == other.base
            && self.inner == other.inner
            && self.modulus == other.modulus
    }

    pub fn may_be(&self, other: &Self) -> bool {
        if !self.bounds.overlaps(other.bounds) {
            return false;
        }
        let distance = (self.inner + self.outer) - (other.inner + other.outer);
        match (self.modulus, other.modulus) {
            _ if self.base != other.base => true,
            (None, None) => distance == 0,
            (Some(one), Some(another)) if one != another => true,
            (Some(modulus), _) | (_, Some(modulus)) => distance % i128::from(modulus) == 0,
        }
    }

    /// The same address, as it is known where two ways meet.
    pub fn joined(self, other: &Self) -> Self {
        Self { bounds: self.bounds.union(other.bounds), ..self }
    }
}
